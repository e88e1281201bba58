"""What a Jupyter notebook shows apart from its code: Markdown cells and saved outputs. It is never run."""

import json
import re
from collections.abc import Iterator
from itertools import groupby
from typing import Any
from urllib.parse import quote

from grader.errors import UnreadableError
from grader.files.encoding import decode
from grader.ingest.formats import inline_pictures, markdown
from grader.ingest.formats.flow.blocks import Block, Grid, Mark, Picture, Unread, text_of
from grader.ingest.formats.plain import MAX_LINE_LENGTH

_ESCAPE = re.compile(
    r"\x1b(?:\[[0-?]*[ -/]*[@-~]|\][^\x07\x1b]*(?:\x07|\x1b\\))|[\x00-\x07\x0b\x0c\x0e-\x1f]"
)
_OLD_NAMES = {"text": "text/plain", "png": "image/png", "jpeg": "image/jpeg", "svg": "image/svg+xml"}
_OLD_NAMES |= {name: f"text/{name}" for name in ("html", "latex", "markdown")}
_PICTURES = ("image/png", "image/jpeg", "image/gif", "image/webp", "image/bmp")
_OBJECT = re.compile(r"\[?<[A-Za-z][^<>\n]*>(?:,\s*<[^<>\n]*>)*\]?|Text\([^\n]*\)")
_SHORTENED = re.compile(r"\.\.\.|[⋮…⋯]")
_TOO_LONG = Unread(f"a printed line of more than {MAX_LINE_LENGTH:,} characters")

Json = dict[str, Any]


def blocks(data: bytes) -> Iterator[Block]:
    try:
        notebook = json.loads(decode(data), strict=False)
    except ValueError:
        raise UnreadableError("the notebook is damaged or cut off, and cannot be opened") from None
    sheets = _objects(notebook.get("worksheets")) or [notebook]
    cells = [cell for sheet in sheets for cell in _objects(sheet.get("cells"))]
    for cell in cells:
        if _is_code(cell):
            yield from _outputs(_objects(cell.get("outputs")))
        else:
            yield from markdown.blocks(_text(cell.get("source")), _attachments(cell))
        yield Mark.BREAK
    code = [cell for cell in cells if _is_code(cell)]
    if any(cell.get("source") or cell.get("input") for cell in code) and not any(map(_was_run, code)):
        yield Unread("the results of a notebook that was saved without its outputs")


def _is_code(cell: Json) -> bool:
    return "outputs" in cell or cell.get("cell_type") == "code"


def _was_run(cell: Json) -> bool:
    return any(cell.get(key) for key in ("outputs", "execution_count", "prompt_number"))


def _outputs(outputs: list[Json]) -> Iterator[Block]:
    # A warning can land in the middle of a printed row, so it is set after what was printed.
    warnings = [output for output in outputs if _stream(output) == "stderr"]
    for stream, run in groupby([o for o in outputs if _stream(o) != "stderr"] + warnings, _stream):
        if stream:
            printed = _as_printed("".join(_text(output.get("text")) for output in run))
            if stream == "stderr":
                yield Mark.BREAK
            yield from printed
        else:
            for output in run:
                bundle = output.get("data")
                old = {_OLD_NAMES.get(name, name): value for name, value in output.items()}
                yield from _richest(bundle if isinstance(bundle, dict) else old)


def _stream(output: Json) -> str:
    is_stream = output.get("output_type") == "stream"
    return str(output.get("name") or output.get("stream") or "stdout") if is_stream else ""


def _richest(bundle: Json) -> list[Block]:
    """An output holds one thing in several forms, of which one shows."""
    if page := _text(bundle.get("text/html")):
        from grader.ingest.formats import html

        found = list(html.blocks(page))
        if text_of(found).strip() or any(isinstance(block, Grid | Picture) for block in found):
            grids = (block for block in found if isinstance(block, Grid))
            if any(_SHORTENED.fullmatch(text) for grid in grids for row in grid.rows for text in row):
                found.append(Unread('printed output that was cut short with "..."'))
            return [*found, "\n"]
    for kind in ("text/markdown", "text/latex"):
        if text := _text(bundle.get(kind)):
            return [*markdown.blocks(text.replace("\\displaystyle", "")), "\n"]
    for kind in _PICTURES:
        if text := _text(bundle.get(kind)):
            return [Picture(inline_pictures.from_base64(text))]
    text = _text(bundle.get("text/plain"))
    return [] if _OBJECT.fullmatch(text.strip()) else _as_printed(text)


def _as_printed(text: str) -> list[Block]:
    """As a terminal leaves it: without colours, and with what follows a carriage return written over."""
    lines: list[Block] = []
    for line in _ESCAPE.sub("", text).removesuffix("\n").split("\n"):
        shown = ""
        for part in line.split("\r"):
            typed = _backspaced(part) if "\b" in part else part
            shown = typed + shown[len(typed) :]
        lines.append(shown + "\n" if len(shown) <= MAX_LINE_LENGTH else _TOO_LONG)
    return lines


def _backspaced(text: str) -> str:
    kept: list[str] = []
    for letter in text:
        if letter == "\b":
            del kept[-1:]
        else:
            kept.append(letter)
    return "".join(kept)


def _attachments(cell: Json) -> dict[str, bytes]:
    attached = cell.get("attachments")
    return {
        f"attachment:{spelling}": inline_pictures.from_base64(_text(bundle[kind]))
        for name, bundle in (attached.items() if isinstance(attached, dict) else ())
        for kind in _PICTURES
        if isinstance(bundle, dict) and kind in bundle
        for spelling in (name, quote(name, errors="replace"))
    }


def _objects(value: object) -> list[Json]:
    return [one for one in value if isinstance(one, dict)] if isinstance(value, list) else []


def _text(value: object) -> str:
    """A long string may be stored as a list of its lines. JSON can hold half of a surrogate pair."""
    parts = value if isinstance(value, list) else [value]
    return "".join(part for part in parts if isinstance(part, str)).encode(errors="replace").decode()
