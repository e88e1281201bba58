"""A class being graded: its roll, its workers, its folder, the desk's actions and the export."""
