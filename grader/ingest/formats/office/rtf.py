"""A Rich Text file as it looks. No library keeps its tables, its pictures and what is struck out."""

from collections import defaultdict

from grader.files.encoding import decode
from grader.ingest.formats.flow.blocks import LINKED, Block, Mark, lowered, raised, text_of
from grader.ingest.formats.office import rtf_parts
from grader.ingest.formats.office.rtf_groups import Group, Word, groups, kind_of, parse
from grader.ingest.formats.office.rtf_tables import Tables
from grader.ingest.formats.office.symbols import from_symbol_font

_CHARACTERS = {"tab": "\t", "line": "\n", "~": " ", "_": "-", "emdash": "—", "endash": "–", "bullet": "•"}
_CHARACTERS |= {"lquote": "‘", "rquote": "’", "ldblquote": "“", "rdblquote": "”"}
_CHARACTERS |= dict.fromkeys(("emspace", "enspace", "qmspace"), " ")
_UNSEEN = {"fonttbl", "colortbl", "stylesheet", "info", "listtable", "nonshppict", "nonesttables", "fldinst"}
_UNSEEN |= {f"{part}{page}" for part in ("header", "footer") for page in ("", "l", "r", "f")}
_UNSEEN |= {"shprslt", "sn", "objdata", "xe", "tc", "pntext", "listtext", "annotation"}
_KNOWN = {"shppict", "shpinst", "nesttableprops", "ud", "do"}
_OF_CHARACTERS = ("strike", "striked", "v", "deleted", "super", "sub", "cf", "cb", "chcbpat", "highlight")
_OF_PARAGRAPHS = ("intbl", "itap", "cbpat")
_SETTINGS = {*_OF_CHARACTERS, *_OF_PARAGRAPHS, "f", "uc"}
_RESETS = {"plain": _OF_CHARACTERS, "pard": _OF_PARAGRAPHS, "nosupersub": ("super", "sub")}
_BEHIND = ("cb", "chcbpat", "highlight", "cbpat")

State = defaultdict[str, int]


def blocks(data: bytes) -> list[Block]:
    document = parse(decode(data).encode("cp1252", "replace") if b"\0" in data[:4] else data)
    return _Reader(_Header(document)).read(document, defaultdict(int, uc=1))


class _Header:
    def __init__(self, document: Group) -> None:
        self.code_page = rtf_parts.code_page(document)
        self.fonts = rtf_parts.font_code_pages(document)
        self.whites = rtf_parts.whites(document)


class _Reader:
    def __init__(self, header: _Header) -> None:
        self._header, self._tables = header, Tables()
        self._paragraph: list[Block] = []
        self._notes: list[Block] = []
        self._edges: list[int] = []
        self._is_row_deleted = self._is_row_shaded = False
        self._half = ""
        """The first of a pair of surrogates."""

    def read(self, group: Group, state: State) -> list[Block]:
        self._walk(group, state)
        self._end_paragraph(0, "")
        return self._tables.page() + self._notes

    def _walk(self, group: Group, outer: State) -> None:
        state, skip = outer.copy(), 0
        for item in group:
            if isinstance(item, list):
                self._enter(item, state)
            elif isinstance(item, bytes):
                self._write(self._decoded(item[skip:], state), state)
            elif item.name == "u":
                self._write(self._character(item.value or 0), state)
            else:
                self._obey(item, state)
            # A Unicode character is followed by its likeness for older programs.
            skip = max(0, state["uc"]) if isinstance(item, Word) and item.name == "u" else 0

    def _enter(self, group: Group, state: State) -> None:
        kind, is_optional = kind_of(group)
        is_shown = not (state["v"] or state["deleted"])
        if kind == "pict":
            self._paragraph += rtf_parts.picture(group) if is_shown else []
        elif kind in ("mmath", "moMath", "moMathPara"):
            found = rtf_parts.equation(group, lambda run: text_of(self._apart(run, state)))
            self._paragraph += found if is_shown else []
        elif kind == "NeXTGraphic":
            self._paragraph.append(LINKED)
        elif kind in ("shptxt", "dptxbxtext"):
            self._paragraph += [Mark.BREAK, *self._apart(group, state | {"cbpat": -1}), Mark.BREAK]
        elif kind == "footnote":
            self._notes += [Mark.BREAK, *self._apart(group, state | {"super": 0})]
        elif kind in ("sv", "upr"):  # Their own text is a setting, or a likeness of their last group.
            self._walk([*groups(group)[-1:]], state)
        elif kind not in _UNSEEN and (kind in _KNOWN or not is_optional):
            self._walk(group, state)

    def _apart(self, group: Group, state: State) -> list[Block]:
        return _Reader(self._header).read(group, state | {"intbl": 0, "itap": 0})

    def _obey(self, word: Word, state: State) -> None:
        level = max(state["itap"], 1 if state["intbl"] else 0)
        match word.name:
            case name if name in _SETTINGS:
                state[name] = 1 if word.value is None else word.value
            case name if name in _RESETS:
                state.update(dict.fromkeys(_RESETS[name], 0))
            case name if name in _CHARACTERS:
                self._write(_CHARACTERS[name], state)
            case "par" | "sect" | "page" if not (state["v"] or state["deleted"]):
                self._end_paragraph(level, "\n")
            case "cell" | "nestcell":
                self._end_paragraph(level := 1 if word.name == "cell" else max(level, 2), "\n")
                self._tables.end_cell(level)
                self._is_row_deleted = bool(state["deleted"] or state["v"])
            case "row" | "nestrow":
                level = 1 if word.name == "row" else max(level, 2)
                self._tables.end_row(level, self._edges, self._is_row_deleted)
            case "trowd":
                self._edges, self._is_row_shaded = [], False
            case "cellx":
                self._edges.append(word.value or 0)
            case "clcbpat" if word.value and word.value not in self._header.whites:
                self._is_row_shaded = True

    def _end_paragraph(self, level: int, ending: str) -> None:
        self._tables.add([*self._paragraph, ending], level)
        self._paragraph = []

    def _write(self, text: str, state: State) -> None:
        if not text or state["v"] or state["deleted"]:
            return
        if state["strike"] or state["striked"]:
            self._paragraph += [Mark.STRUCK, "".join(letter for letter in text if letter in "\t\n")]
        elif self._is_white_on_white(state):
            self._paragraph.append("".join(letter for letter in text if letter in "\t\n"))
        else:
            self._paragraph.append(
                raised(text) if state["super"] else lowered(text) if state["sub"] else text
            )

    def _is_white_on_white(self, state: State) -> bool:
        whites = self._header.whites
        if state["cf"] not in whites or (state["intbl"] and self._is_row_shaded):
            return False
        return all(not state[layer] or state[layer] in whites for layer in _BEHIND)

    def _decoded(self, text: bytes, state: State) -> str:
        page = self._header.fonts.get(state["f"], self._header.code_page)
        if page == rtf_parts.SYMBOL:
            return from_symbol_font("".join(chr(0xF000 + code) for code in text))
        return text.decode(page, errors="replace")

    def _character(self, code: int) -> str:
        pair, self._half = self._half + chr(code % 0x10000), ""
        if "\ud800" <= pair[-1] < "\udc00":
            self._half = pair[-1]
            return ""
        text = pair.encode("utf-16", "surrogatepass").decode("utf-16", "replace")
        return from_symbol_font(text).replace("\u2028", "\n")
