"""Puts a student's tables on the rubric's grid. Only whole placements are compared; no value moves alone."""

from grader.compare.placement.merge import Placed, place

__all__ = ["Placed", "place"]
