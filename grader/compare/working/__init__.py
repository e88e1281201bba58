"""Do the steps hold? What is found here is feedback; it never costs a mark.

The weights here were set by trial, on two real students' transcripts and the cases in the tests.
"""

from grader.compare.working.faults import Problem, StepFault, Working, check_working
from grader.compare.working.steps import Step, result_of, tie_steps

__all__ = ["Problem", "Step", "StepFault", "Working", "check_working", "result_of", "tie_steps"]
