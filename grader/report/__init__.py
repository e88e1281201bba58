"""Results as pages, sheets and terminal output."""
