"""Photos and scans to tables. This package loads OpenCV, so it is imported only when a picture turns up."""
