"""What the instructor gets for the whole class: its page, and its data files."""
