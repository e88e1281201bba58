"""Bytes to text, for rubrics, submissions and sheets alike."""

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
_WESTERN = "cp1252"
_NOT_WESTERN = re.compile(rb"[\x80-\xff]{3}|[\x81-\x83\x86-\x90\x9d]")
# What spreadsheet programs save in. Among all that the detector knows, a short list fits too many.
_LATIN = {"cp1250", _WESTERN, "cp1254", "cp1257", "mac_roman"}
_CODE_PAGES = _LATIN | {"cp1251", "koi8-r", "cp1253", "cp1255", "cp1256", "cp874"}
_CODE_PAGES |= {"gb18030", "big5", "cp932", "cp949"}
# Names from several Western languages fit no one of them well. Measured on made-up lists of 3 to 40 names.
_WESTERN_FAVOUR = 1.1


def decode(data: bytes) -> str:
    """The text of a file, with plain spaces and with `\\n` for every kind of line end."""
    # A table of numbers gives a detector too few letters to go on. Where the bytes beyond ASCII stand
    # alone or in pairs, as accents, dashes and degree signs do, the Western code page is the best guess.
    text = verbatim(data, None if _NOT_WESTERN.search(data) else _WESTERN)
    return plain(_LINE_END.sub("\n", _TERMINAL_COLOUR.sub("", text)))


def verbatim(data: bytes, code_page: str | None = None) -> str:
    """Every character as it was saved. The `code_page` is for text that turns out not to be Unicode."""
    encoding = _unicode_form(data) or code_page or _likeliest_code_page(data)
    text = data.decode(encoding, errors="replace").rstrip("\x00")
    if len(_CONTROL.findall(text)) > len(text) // 100:
        raise UnreadableError("it is damaged, or is not a kind of file that can be read")
    return text


def guessed_code_page(data: bytes) -> str | None:
    """What `verbatim` takes text to be in, where nothing in it says."""
    return None if _unicode_form(data) else _likeliest_code_page(data)


def plain(text: str) -> str:
    """The text without the invisible characters that copying and pasting leave behind."""
    return text if text.isascii() and "\x1a" not in text else _WIDE_SPACE.sub(" ", _INVISIBLE.sub("", text))


def _unicode_form(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Unmarked UTF-16 of mostly ASCII text has a zero in every other byte.
    even, odd = data[:_SAMPLE:2].count(0), data[1:_SAMPLE:2].count(0)
    if max(even, odd) > min(len(data), _SAMPLE) / 4 > 4 * min(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    text = data.decode(errors="replace")
    # Legacy text hardly ever makes sound UTF-8 by chance, so a stray byte among sound ones is only damage.
    damaged = text.count("\ufffd")
    return "utf-8" if not damaged or len(re.findall("[^\0-\x7f\ufffd]", text)) > damaged else None


def _likeliest_code_page(data: bytes) -> str:
    from chardet import detect_all

    pages = sorted(_CODE_PAGES - _ruled_out(data))
    guesses = detect_all(data, ignore_threshold=True, include_encodings=pages, compat_names=False)
    odds = {guess["encoding"] or _WESTERN: guess["confidence"] for guess in guesses}
    return max(odds, key=lambda page: odds[page] * (_WESTERN_FAVOUR if page == _WESTERN else 1))


def _ruled_out(data: bytes) -> set[str]:
    """The detector knows prose, and a few names give it too little to go on without these."""
    runs, pages = re.findall(rb"[\x80-\xff]+", data), set()
    if 2 * sum(len(run) > 3 and len(set(run)) > 2 for run in runs) > len(runs):
        pages |= _LATIN  # Accents stand among plain letters.
    if "\ufffd" not in data.decode("gb2312", errors="replace"):
        pages.add("big5")  # A good third of its characters lie outside GB2312's range.
        if re.search("[\u4e00-\u9fff]", data.decode("cp949", errors="replace")):
            pages.add("cp949")  # Korean names are written in Hangul alone.
    return pages
