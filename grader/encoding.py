"""Bytes to text, for rubrics and submissions alike."""

import codecs
import re

from grader.errors import UnreadableError

# UTF-32 comes first because its little-endian mark starts with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19\x1c-\x1f]")
_LINE_END = re.compile("\r\r\n|\r\n|[\r\x0b\x0c\x85\u2028\u2029]")
_TERMINAL_COLOUR = re.compile(r"\x1b\[[0-9;]*m")
_INVISIBLE = re.compile("[\ufeff\u200b-\u200f\u202a-\u202e\u2060\x1a]")
_WIDE_SPACE = re.compile("[\xa0\u2000-\u200a\u202f\u3000]")
_SAMPLE = 4096


def decode(data: bytes) -> str:
    """The text of a file, with plain spaces and with `\\n` for every kind of line end."""
    text = _characters(data).rstrip("\x00")
    if len(_CONTROL.findall(text)) > len(text) // 100:
        raise UnreadableError("it is damaged, or is not a kind of file that can be read")
    return plain(_LINE_END.sub("\n", _TERMINAL_COLOUR.sub("", text)))


def is_a_guess(data: bytes) -> bool:
    """Whether the file is text in a legacy code page, which nothing in it names."""
    if b"\0" in data[:_SAMPLE] or data.startswith(b"PK"):
        return False
    return "\ufffd" in data.decode(errors="replace")


def plain(text: str) -> str:
    """The text without the invisible characters that copying and pasting leave behind."""
    return text if text.isascii() and "\x1a" not in text else _WIDE_SPACE.sub(" ", _INVISIBLE.sub("", text))


def _characters(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return data.decode(encoding, errors="replace")
    # Unmarked UTF-16 of mostly ASCII text has a zero in every other byte.
    even, odd = data[:_SAMPLE:2].count(0), data[1:_SAMPLE:2].count(0)
    if max(even, odd) > min(len(data), _SAMPLE) / 4 > 4 * min(even, odd):
        return data.decode("utf-16-be" if even > odd else "utf-16-le", errors="replace")
    text = data.decode(errors="replace")
    # Legacy text hardly ever makes sound UTF-8 by chance, so a stray byte among sound ones is only damage.
    damaged = text.count("\ufffd")
    return text if not damaged or len(re.findall("[^\0-\x7f\ufffd]", text)) > damaged else _legacy(data)


def _legacy(data: bytes) -> str:
    # A table of numbers gives a detector too few letters to go on. Where the bytes beyond ASCII stand
    # alone or in pairs, as accents, dashes and degree signs do, the Western code page is the best guess.
    if not re.search(rb"[\x80-\xff]{3}|[\x81-\x83\x86-\x90\x9d]", data):
        return data.decode("cp1252")
    from charset_normalizer import from_bytes

    best = from_bytes(data).best()
    return str(best) if best else data.decode("cp1252", errors="replace")
