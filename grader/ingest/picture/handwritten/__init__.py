"""Reads a photo or a scan of paper: the detector finds the writing, and each number is then read alone.

The thresholds in this folder were tuned by trial on the real pages and the composed pages of
docs/benchmarks.md.
"""
