"""Values placed on the grid, and their verdicts, causes and score. Pure functions throughout."""

from grader.compare.agreement import Precision
from grader.compare.assess import Assessment, assess
from grader.compare.methods import MethodError
from grader.compare.shared import SharedSlips, shared_slips
from grader.compare.verdicts import Cause, Cell, Diagnosis, Equation, Position, Term, Verdict
from grader.compare.working import Problem, StepFault, Working

__all__ = [
    "Assessment",
    "Cause",
    "Cell",
    "Diagnosis",
    "Equation",
    "MethodError",
    "Position",
    "Precision",
    "Problem",
    "SharedSlips",
    "StepFault",
    "Term",
    "Verdict",
    "Working",
    "assess",
    "shared_slips",
]
