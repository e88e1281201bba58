"""TOML to a validated Rubric."""

from grader.rubric.formula import Formula, FormulaError
from grader.rubric.load import parse_rubric, rubric_text
from grader.rubric.model import Rubric
from grader.rubric.problems import End, HeatProblem, OdeProblem, ProblemInSpace, Profile, WaveProblem

__all__ = [
    "End",
    "Formula",
    "FormulaError",
    "HeatProblem",
    "OdeProblem",
    "ProblemInSpace",
    "Profile",
    "Rubric",
    "WaveProblem",
    "parse_rubric",
    "rubric_text",
]
