"""One student's result, and the decisions of staff that go into it."""
