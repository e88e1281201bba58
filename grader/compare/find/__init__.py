"""Which run is the answer? Only whole runs are compared; no value is ever chosen alone.

The thresholds here were set by trial, on real typed submissions, on real handwritten pages and on the
simulated classes of `benchmarks/finding.py` and `marking.py`. Run those after changing one.
"""

from grader.compare.find.answer import Answer, find
from grader.compare.find.candidates import Candidate

__all__ = ["Answer", "Candidate", "find"]
