"""`gradebook.sqlite`: what was read from each file, so that nothing is read twice."""

from grader.gradebook.readings import Readings, StoredReading, reader_version
from grader.gradebook.store import GRADEBOOK, open_gradebook

__all__ = ["GRADEBOOK", "Readings", "StoredReading", "open_gradebook", "reader_version"]
