"""Values placed on the grid, and their verdicts, causes and score. Pure functions throughout."""

from grader.compare.agreement import Precision
from grader.compare.assess import Assessment, assess
from grader.compare.verdicts import Cause, Cell, Diagnosis, Equation, Position, Term, Verdict

__all__ = [
    "Assessment",
    "Cause",
    "Cell",
    "Diagnosis",
    "Equation",
    "Position",
    "Precision",
    "Term",
    "Verdict",
    "assess",
]
