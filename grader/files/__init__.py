"""Text files and CSV files as people really save them, for rubrics, submissions and sheets alike."""
