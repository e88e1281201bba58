"""TOML to a validated Rubric."""

from grader.rubric.formula import Formula, FormulaError
from grader.rubric.load import parse_rubric, rubric_text
from grader.rubric.model import End, HeatProblem, MarkingRules, OdeProblem, Rubric

__all__ = [
    "End",
    "Formula",
    "FormulaError",
    "HeatProblem",
    "MarkingRules",
    "OdeProblem",
    "Rubric",
    "parse_rubric",
    "rubric_text",
]
