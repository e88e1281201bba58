"""Print on a screen or on paper: where its text is, what it says, and how it is laid out.

The thresholds in this folder were tuned by trial on real screenshots, and on the drawn screens of
docs/benchmarks.md.
"""
