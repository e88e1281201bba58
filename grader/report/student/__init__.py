"""What one student is told, as a page and as a PDF."""
