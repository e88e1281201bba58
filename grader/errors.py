"""The faults that a user can mend. Each message names the cause and, where there is one, the remedy."""


class GraderError(Exception):
    """A wrong call or a wrong input: shown as a message, never as a traceback."""

    exit_code = 2


class RubricError(GraderError):
    """The rubric cannot be used."""

    def in_file(self, path: object) -> "RubricError":
        return RubricError(f"{path}: {self}".replace("\n", "\n  "))


class UnreadableError(GraderError):
    """A submitted file cannot be read. While grading, it holds that one student for review."""


def fault_of(error: BaseException) -> str:
    """The reason for review when the grader itself has failed on a student's work."""
    import logging

    logging.getLogger(__name__).debug("A submission could not be graded", exc_info=error)
    fault = f"{type(error).__name__}: {error}"[:200]
    return f"a fault in the grader stopped the marking ({fault})"
