"""Presses form fields and annotations into their page, so that they are read like anything else on it."""

import ctypes
import re
import textwrap
from collections.abc import Iterator
from typing import Any, NamedTuple

import pypdfium2 as pdfium
import pypdfium2.raw as raw

# These add nothing to read, and some would cover what they point at.
_ORNAMENTS = {
    raw.FPDF_ANNOT_LINK,
    raw.FPDF_ANNOT_POPUP,
    raw.FPDF_ANNOT_TEXT,
    raw.FPDF_ANNOT_HIGHLIGHT,
    raw.FPDF_ANNOT_UNDERLINE,
    raw.FPDF_ANNOT_SQUIGGLY,
    raw.FPDF_ANNOT_FILEATTACHMENT,
}
_UNSEEN = raw.FPDF_ANNOT_FLAG_HIDDEN | raw.FPDF_ANNOT_FLAG_NOVIEW
_TYPED_FIELDS = (raw.FPDF_FORMFIELD_TEXTFIELD, raw.FPDF_FORMFIELD_COMBOBOX)
_FONT_SIZE = re.compile(r"(\d+(?:\.\d*)?)\s+Tf")
_USUAL_SIZE = 10.0
_LEADING = 1.15
_DIGIT_WIDTH = 0.556  # Of an em, in Helvetica.
_OVERFULL = 1.2  # Times the digits that fit a line, since most characters are narrower.
_THUMBNAIL = 300  # Pixels.
_EMPTY_STRING = 2  # The bytes of a terminator in UTF-16.


class _Note(NamedTuple):
    """Text whose drawing the file leaves to the viewer."""

    text: str
    size: float
    box: tuple[float, float, float, float]
    is_field: bool


def flattened(pdf: pdfium.PdfDocument, index: int) -> pdfium.PdfPage:
    page = pdf[index]
    notes, shown = [], 0
    for annotation in _annotations(page):
        if not _is_shown(annotation):
            raw.FPDFAnnot_SetFlags(annotation, raw.FPDF_ANNOT_FLAG_HIDDEN)
            continue
        shown += 1
        if note := _undrawn(pdf, annotation):
            notes.append(note)
            raw.FPDFAnnot_SetFlags(annotation, raw.FPDF_ANNOT_FLAG_HIDDEN)
    if not shown:
        return page
    page.render(scale=8 / max(page.get_size()))  # Drawing gives ink and strikes the appearance they lack.
    # Flattening takes a page that inherits its size for a letter sheet.
    box = page.get_bbox()
    page.set_mediabox(*box)
    page.set_cropbox(*box)
    count, look = raw.FPDFPage_CountObjects(page), _look(page)
    spare = pdfium.PdfDocument.new()
    spare.import_pages(pdf, [index])
    page = _pressed(page, index)
    # It also cuts a page off from fonts and pictures that it inherits. A copy owns them, but has no layers.
    if _look(page, count) != look:
        page = _pressed(spare[0], 0)
    for note in notes:
        _write(page.pdf, page, note)
    return page


def _pressed(page: pdfium.PdfPage, index: int) -> pdfium.PdfPage:
    pdf = page.pdf
    raw.FPDFPage_Flatten(page, raw.FLAT_NORMALDISPLAY)
    page.close()
    return pdf[index]


def _look(page: pdfium.PdfPage, count: int | None = None) -> bytes:
    """A small picture of the page's own content, or of its first `count` objects."""
    total = raw.FPDFPage_CountObjects(page)
    later = [raw.FPDFPage_GetObject(page, n) for n in range(total if count is None else count, total)]
    for found in later:
        raw.FPDFPageObj_SetIsActive(found, False)
    scale = _THUMBNAIL / max(page.get_size())
    look = bytes(page.render(scale=scale, draw_annots=False, may_draw_forms=False).buffer)
    for found in later:
        raw.FPDFPageObj_SetIsActive(found, True)
    return look


def _annotations(page: pdfium.PdfPage) -> Iterator[Any]:
    for n in range(raw.FPDFPage_GetAnnotCount(page)):
        if annotation := raw.FPDFPage_GetAnnot(page, n):
            yield annotation
            raw.FPDFPage_CloseAnnot(annotation)


def _is_shown(annotation: Any) -> bool:
    is_hidden = raw.FPDFAnnot_GetFlags(annotation) & _UNSEEN
    return not is_hidden and raw.FPDFAnnot_GetSubtype(annotation) not in _ORNAMENTS


def _undrawn(pdf: pdfium.PdfDocument, annotation: Any) -> _Note | None:
    kind = raw.FPDFAnnot_GetSubtype(annotation)
    if raw.FPDFAnnot_GetAP(annotation, raw.FPDF_ANNOT_APPEARANCEMODE_NORMAL, None, 0) > _EMPTY_STRING:
        return None
    if kind == raw.FPDF_ANNOT_FREETEXT:
        text = _string(raw.FPDFAnnot_GetStringValue, annotation, b"Contents")
    elif kind != raw.FPDF_ANNOT_WIDGET:
        return None
    elif pdf.formenv and raw.FPDFAnnot_GetFormFieldType(pdf.formenv, annotation) in _TYPED_FIELDS:
        text = _string(raw.FPDFAnnot_GetFormFieldValue, pdf.formenv, annotation)
    elif _string(raw.FPDFAnnot_GetStringValue, annotation, b"FT") == "Tx":
        text = _string(raw.FPDFAnnot_GetStringValue, annotation, b"V")
    else:
        return None
    raw.FPDFAnnot_GetRect(annotation, rect := raw.FS_RECTF())
    (left, right), (bottom, top) = sorted((rect.left, rect.right)), sorted((rect.bottom, rect.top))
    stated = _FONT_SIZE.search(_string(raw.FPDFAnnot_GetStringValue, annotation, b"DA"))
    size = min((stated and float(stated[1])) or _USUAL_SIZE, top - bottom)
    return _Note(text, size, (left, bottom, right, top), kind == raw.FPDF_ANNOT_WIDGET) if size else None


def _string(getter: Any, *arguments: Any) -> str:
    length = getter(*arguments, None, 0)
    buffer = ctypes.create_string_buffer(length)
    getter(*arguments, ctypes.cast(buffer, ctypes.POINTER(raw.FPDF_WCHAR)), length)
    return buffer.raw[:-_EMPTY_STRING].decode("utf-16-le", "replace")


def _write(pdf: pdfium.PdfDocument, page: pdfium.PdfPage, note: _Note) -> None:
    left, bottom, right, top = note.box
    room = max(1, round(_OVERFULL * (right - left) / (_DIGIT_WIDTH * note.size)))
    lines = [
        part
        for line in note.text.replace("−", "-").splitlines()
        for part in textwrap.wrap(line, room, break_long_words=False, break_on_hyphens=False)
    ]
    is_centred = note.is_field and len(lines) == 1
    first = (top + bottom) / 2 - note.size / 3 if is_centred else top - note.size
    for n, line in enumerate(lines):
        text = raw.FPDFPageObj_NewTextObj(pdf, b"Helvetica", note.size)
        encoded = ctypes.create_string_buffer((line + "\0").encode("utf-16-le"))
        raw.FPDFText_SetText(text, ctypes.cast(encoded, raw.FPDF_WIDESTRING))
        raw.FPDFPageObj_Transform(text, 1, 0, 0, 1, left + 2, first - n * _LEADING * note.size)
        raw.FPDFPage_InsertObject(page, text)
