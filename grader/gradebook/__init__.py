"""`gradebook.sqlite`: the submitted files, what was read from them, and what people decided."""

from grader.gradebook.assignments import Assignment, Setting
from grader.gradebook.cases import Case
from grader.gradebook.files import KeptFile
from grader.gradebook.results import Record
from grader.gradebook.store import GRADEBOOK, open_gradebook, writing

__all__ = ["GRADEBOOK", "Assignment", "Case", "KeptFile", "Record", "Setting", "open_gradebook", "writing"]
