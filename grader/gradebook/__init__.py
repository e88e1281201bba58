"""`gradebook.sqlite`: the submitted files, what was read from them, and what people decided."""

from grader.gradebook.assignments import Assignment, RunOptions
from grader.gradebook.cases import Case
from grader.gradebook.connection import GRADEBOOK, open_gradebook, writing
from grader.gradebook.files import KeptFile
from grader.gradebook.results import Record

__all__ = ["GRADEBOOK", "Assignment", "Case", "KeptFile", "Record", "RunOptions", "open_gradebook", "writing"]
