"""Pictures that a text holds in base64, as Markdown, HTML and notebooks do."""

import base64
import binascii
import re
from urllib.parse import unquote

INLINE_PICTURE = (
    r"data:image/[\w.+-]{1,20}(?:;[\w=-]{1,30}){0,2};base64,"
    r"""([\w+/=%-]*+(?:\r?\n[\w+/=%-]{60,}+)*+(?:\r?\n[\w+/=%-]++(?=\s*["')>]))?)"""
)


def without_pictures(text: str) -> tuple[str, dict[str, bytes]]:
    """The text with a short address for each `data:` picture, and the pictures by those addresses."""
    pictures: dict[str, bytes] = {}

    def taken(found: re.Match[str]) -> str:
        is_drawing = found[0].startswith("data:image/svg")
        pictures[address := f"inline:{len(pictures)}"] = b"" if is_drawing else from_base64(unquote(found[1]))
        return address

    return re.sub(INLINE_PICTURE, taken, text) if "data:image/" in text else text, pictures


def from_base64(text: str) -> bytes:
    try:
        return base64.urlsafe_b64decode(text.encode() + b"==")
    except binascii.Error:
        return b"damaged"  # Opening it gives the note.
