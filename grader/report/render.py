"""The Jinja environment of our pages, with the filters that set cell names and powers."""

import re
from functools import cache, lru_cache

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup, escape

from grader.compare import Verdict
from grader.report import wording

_CELL_NAME = re.compile(r"\b([A-Za-z])\((\d+(?:,\d+)?)\)")
_IN_A_SWEEP = re.compile(r"\b([A-Za-z])(?:(\d+)|\((\d+,\d+)\))\((\d+)\)")
_SCRIPT = re.compile(r"([_^])(?:\{([^{}]+)\}|(\w))")
_POWER = re.compile(r"\^(\d+(?:\.\d+)?)")


def render(template: str, **context: object) -> str:
    return environment().get_template(template).render(context)


@lru_cache(maxsize=1024)
def _typeset(text: str) -> Markup:
    """Escapes the text, then sets the indices of cells as subscripts and powers as superscripts."""
    named = _IN_A_SWEEP.sub(r"<var>\1</var><sub>\2\3</sub><sup>(\4)</sup>", str(escape(text)))
    return Markup(_POWER.sub(r"<sup>\1</sup>", _CELL_NAME.sub(r"<var>\1</var><sub>\2</sub>", named)))


def _scripted(text: str) -> Markup:
    """Escapes a piece of working, then sets its `_` and `^` as subscripts and superscripts."""
    tags = {"_": "sub", "^": "sup"}
    return Markup(_SCRIPT.sub(lambda m: f"<{tags[m[1]]}>{m[2] or m[3]}</{tags[m[1]]}>", str(escape(text))))


@cache
def environment() -> Environment:
    pages = Environment(
        loader=PackageLoader("grader.report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )
    pages.filters.update(
        typeset=_typeset,
        scripted=_scripted,
        number=wording.number,
        marks=wording.marks,
        cost=wording.cost,
        counted=wording.counted,
    )
    pages.globals.update(
        MARKS=wording.MARKS,
        MEANINGS=wording.MEANINGS,
        Verdict=Verdict,
    )
    return pages
