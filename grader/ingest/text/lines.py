"""Splits one line of text into fields, by whichever separator the line itself uses."""

import csv
import re

from grader.frozen import frozen
from grader.ingest.text.numbers import parse_number

SPACES = " "

_BARS = re.compile(r"(?<!\\)[|│┃║]")
_RULE = re.compile(r"[-=+|:_~ \t\u2500-\u257f]*")
_UNQUOTED = re.compile(r'"[^"]*"')
_BRACKETED = re.compile(r"\([^()]{0,40}\)|\{[^{}]{0,40}\}|(?<=[\w\]])\[[^\[\]]{0,40}\]")
_DECIMAL_COMMA = re.compile(r"(?<![\d.,])\d+,\d+(?![\d.,])")
_HIDDEN_COMMA = "\x00"
_TOKEN = re.compile(
    r"""(?:[^\s=]{1,30}\ {0,2}=\ {0,8})?                     # a name, as in "X = 0.25"
    (?:\$[^$]{1,80}\$[\d.]*|"[^"]{1,80}"|(?:[^\s,]|,(?=\S))+)
    (?:\ ?(?:[x×*·]|\\times|\\cdot)\ ?10(?:\^|\*\*|(?=[⁻⁰¹²³]))\S+)?
    (?:\ (?:°\ ?[CFK]?|[CKsm]|[cm]m|sec|min|days?):?(?=\s|$)(?!\ ?=))?""",
    re.VERBOSE,
)
_HALVES = re.compile(r"[-−–] [\d.,]+|-?\d+ \d+/\d+")  # One number, where columns are further apart than this.
_DITTO = re.compile(r'(?:^|(?<=[,;\t]))"(?=[,;\t]|$)')
_COUNTED = re.compile(r"(?i)(?:time )?(?:step|level|node|iter\w*|row|time)")


@frozen
class Field:
    text: str
    start: int = 0
    end: int = 0
    """The columns of the line that the field covers; known only where spaces separate the fields."""


def is_rule(line: str) -> bool:
    """Whether the line only draws a border, like the second line of a Markdown table."""
    return _RULE.fullmatch(line) is not None and re.search("--|==|__|:-|-:|[─━═]", line) is not None


def without_dittos(line: str) -> str:
    """A quotation mark alone in a field means "as above", and must not open a quoted field."""
    return _DITTO.sub("〃", line) if '"' in line else line


def separator_of(line: str) -> str:
    bare = _UNQUOTED.sub("q", line) if '"' in line else line
    if _BARS.search(bare):
        return "|"
    if "\t" in bare.strip():
        return "\t"
    if ";" in bare.rstrip("; ") or bare.count(";") > 1:
        return ";"
    bare = _BRACKETED.sub("b", bare)
    if "," not in bare:
        return SPACES
    words = bare.split()
    decimal_commas = len(words) > 1 and "," not in _DECIMAL_COMMA.sub("", bare)
    listed = ", " in bare and "." not in bare and "," not in _DECIMAL_COMMA.sub("", bare.replace(", ", " "))
    return SPACES if decimal_commas or (listed and _DECIMAL_COMMA.search(bare.replace(", ", " "))) else ","


def split(line: str, separator: str) -> list[Field]:
    if separator == SPACES:
        return _words(line)
    if separator == "|":
        texts = _BARS.split(line.strip())
        texts = texts[not texts[0] : len(texts) - (not texts[-1])]
    else:
        if separator == ",":  # The comma in U(1,2) or 0{,}174 separates nothing.
            line = _BRACKETED.sub(lambda found: found[0].replace(",", _HIDDEN_COMMA), line)
        fields = next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
        texts = [text.replace(_HIDDEN_COMMA, ",") for text in fields]
    return [Field(part) for text in texts for part in _values_within(text.strip())]


def _values_within(text: str) -> list[str]:
    """A bar or a tab may only set the labels apart, with spaces between the values that follow."""
    if " " not in text:
        return [text]
    words = [word.text for word in _words(text)]
    several = len(words) > 2 or (len(words) == 2 and words[0].endswith(":"))
    return words if several and all(parse_number(word) for word in words[1:]) else [text]


def _words(line: str) -> list[Field]:
    line = line.expandtabs().rstrip("; \\")  # pandas ends a wrapped header with a backslash.
    line = re.sub(r"(?<=\d):(?=[-\d])", " ", line)
    padded = "  " in line.strip()
    fields: list[Field] = []
    for token in _TOKEN.finditer(line):
        text = token[0].strip('"')
        if text in (":", "->", "→", "=", "#"):
            continue
        last = fields[-1] if fields else None
        if (
            last
            and token.start() - last.end == 1
            and (_continues(last.text, text) or (padded and _HALVES.fullmatch(f"{last.text} {text}")))
        ):
            fields[-1] = Field(f"{last.text} {text}", last.start, token.end())
        else:
            fields.append(Field(text, *token.span()))
    return fields


def _continues(before: str, word: str) -> bool:
    """Whether two words one space apart are one label, as in `Step 3`, `Paso 3:` or `Time (s)`."""
    if not before[-1:].isalpha() or parse_number(before):
        return False
    if parse_number(word):
        return word.endswith(":") or (word.isdigit() and _COUNTED.fullmatch(before) is not None)
    return word.startswith(("(", "[")) or (len(before) > 1 and word.isalpha() and len(word) > 1)
