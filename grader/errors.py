"""The faults that a user can mend. Each message names the cause and, where there is one, the remedy."""


class GraderError(Exception):
    """A wrong call or a wrong input: shown as a message, never as a traceback."""

    exit_code = 2


class RubricError(GraderError):
    """The rubric cannot be used."""


class UnreadableError(GraderError):
    """A submitted file cannot be read. While grading, it holds that one student for review."""
