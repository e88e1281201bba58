"""Learning systems: their bulk downloads and rosters in, and their grade sheets and feedback archives out."""
