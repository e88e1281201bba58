"""Plain text or Markdown, which may hold pictures, struck-out words and pieces of HTML."""

import re
from collections.abc import Iterator, Mapping
from html import escape

from grader.ingest.formats.flow.blocks import Block
from grader.ingest.formats.inline_pictures import without_pictures

_TAGS = (
    "html|head|title|meta|link|body|script|style|table|caption|colgroup|col|thead|tbody|tfoot|tr|td|th|pre|p|div"
    "|span|font|center|h[1-6]|ul|ol|li|br|hr|img|a|b|i|u|s|em|strong|code|mark|sub|sup|del|ins|strike|small"
    "|details|summary|figure|figcaption|blockquote|section"
)
_TAG = re.compile(
    rf"(<!--.*?(?:-->|\Z)|</?(?:{_TAGS})(?:\s+(?:[\w:-]+\s*=|hidden|open|nowrap)[^<>]*)?\s*/?>)", re.I | re.S
)
_PAGE = re.compile(
    r"\s*(?:<\?xml[^<>]*>\s*)?(?:<!--.*?-->\s*)*+<(?:!doctype html|html|head|body|meta)\b", re.I | re.S
)
_MARKED_UP = re.compile(
    r"<(?:!--|(?:table|html|body|pre|p|div|span|font|h[1-6]|s|del|strike|su[bp]|br)\b[^<>]*>"
    r"""|img\s[^<>]*src=(?:["']|inline:))""",
    re.I,
)
_STRUCK = re.compile(r"(?<![\w~}$])~~(?=[^\s~])[^~\n&]*(?<=\S)~~(?!~)")
_PICTURE = re.compile(
    r"!\[[^\[\]\n]*\](?:\(<?([^()<>\"\n]*(?:\([^()\n]*\)[^()<>\"\n]*)?)>?(?:\"[^\"\n]*\")?\)|\[([^\[\]\n]*)\])"
)
_DEFINITION = re.compile(r"^ {0,3}\[([^\[\]\n]+)\]: *<?((?:inline|attachment):[^\s>]+).*", re.MULTILINE)


def blocks(text: str, attachments: Mapping[str, bytes] | None = None) -> Iterator[Block]:
    if _PAGE.match(text):
        from grader.ingest.formats import html

        return html.blocks(text)
    text, pictures = without_pictures(text)
    if "~~" in text and "\\begin{document}" not in text:
        text = _STRUCK.sub("", text)
    if "![" in text:
        defined = {name.lower(): address for name, address in _DEFINITION.findall(text)}
        text = _PICTURE.sub(
            lambda found: (
                f'<img src="{escape((found[1] or defined.get((found[2] or "").lower(), "")).strip())}">'
            ),
            _DEFINITION.sub("", text),
        )
    if not _MARKED_UP.search(text):
        return iter([text])
    from grader.ingest.formats import html

    # What is not a tag, such as 0<x<1, must not be taken for one.
    parts = (part if k % 2 else part.replace("<", "&lt;") for k, part in enumerate(_TAG.split(text)))
    return html.blocks("".join(parts), {**pictures, **(attachments or {})}, keeps_lines=True)
