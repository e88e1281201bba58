"""Values placed on the grid, and their verdicts, causes and score. Pure functions throughout."""

from grader.compare.assess import Assessment, assess
from grader.compare.corrections import ILLEGIBLE, NO_CORRECTIONS, TYPED, Corrections, Entry, entries_for
from grader.compare.diagnose.misconceptions import MethodError
from grader.compare.diagnose.shared_slips import SharedSlips, WrongValue, shared_slips, wrong_values
from grader.compare.doubt.prompts import Prompt, prompts
from grader.compare.find import Candidate
from grader.compare.precision import Precision
from grader.compare.reasons import Reason, Why
from grader.compare.trace import Trace, trace
from grader.compare.verdicts import Cause, Cell, Diagnosis, Equation, Term, Verdict
from grader.compare.working import Problem, StepFault, Working
from grader.solve import Position

__all__ = [
    "ILLEGIBLE",
    "NO_CORRECTIONS",
    "TYPED",
    "Assessment",
    "Candidate",
    "Cause",
    "Cell",
    "Corrections",
    "Diagnosis",
    "Entry",
    "Equation",
    "MethodError",
    "Position",
    "Precision",
    "Problem",
    "Prompt",
    "Reason",
    "SharedSlips",
    "StepFault",
    "Term",
    "Trace",
    "Verdict",
    "Why",
    "Working",
    "WrongValue",
    "assess",
    "entries_for",
    "prompts",
    "shared_slips",
    "trace",
    "wrong_values",
]
