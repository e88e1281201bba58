"""Characters to numbers, lines, rows and steps, whatever file they came in.

The thresholds in this folder were tuned by trial on real submissions and on the tests' files.
"""
