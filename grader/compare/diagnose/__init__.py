"""Why is it wrong? Causes, misconceptions and hollow work.

The thresholds here were set by trial on simulated students: `benchmarks/methods.py` and `tricks.py`.
"""
