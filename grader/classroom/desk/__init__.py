"""Where people's decisions are made. The command line and the web app are thin callers of it."""

from grader.classroom.desk.desk import Desk, StaleError

__all__ = ["Desk", "StaleError"]
