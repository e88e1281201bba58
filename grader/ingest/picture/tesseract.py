"""Tesseract, for print. Starting it costs more than reading, so a page's cells go in as one tall picture."""

import re
from collections.abc import Sequence

import cv2
import numpy as np
import pytesseract

from grader.ingest.picture.arrays import Image
from grader.ingest.picture.recognition import Recognition

_HEIGHT, _PITCH, _MARGIN = 44, 64, 20
_MAX_LINES = 480  # Tesseract takes no picture over 32,767 pixels high.
_LOWERED = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻", "0123456789-")
_POWER = re.compile(r"(?<=[x×X*]10)\s?(?=-\d$)")
_SPACE_FOR_POINT = re.compile(r"(?<=^0) (?=\d+$)")


def read_by_tesseract(crops: Sequence[Image]) -> list[Recognition]:
    batches = (crops[start : start + _MAX_LINES] for start in range(0, len(crops), _MAX_LINES))
    return [recognition for batch in batches for recognition in _read(batch)]


def _read(crops: Sequence[Image]) -> list[Recognition]:
    strips = [cv2.resize(crop, (max(1, crop.shape[1] * _HEIGHT // len(crop)), _HEIGHT)) for crop in crops]
    sheet = np.full(
        (_PITCH * len(strips), max(strip.shape[1] for strip in strips) + 2 * _MARGIN), 255, np.uint8
    )
    for n, strip in enumerate(strips):
        top = n * _PITCH + (_PITCH - _HEIGHT) // 2
        sheet[top : top + _HEIGHT, _MARGIN : _MARGIN + strip.shape[1]] = strip
    found = pytesseract.image_to_data(sheet, config="--psm 6", output_type=pytesseract.Output.DICT)
    words: list[list[tuple[str, float]]] = [[] for _ in crops]
    for text, top, height, confidence in zip(
        *(found[key] for key in ("text", "top", "height", "conf")), strict=True
    ):
        if str(text).strip():
            words[min((top + height // 2) // _PITCH, len(words) - 1)].append(
                (str(text), float(confidence) / 100)
            )
    return [
        Recognition(
            _tidied("".join(text for text, _ in line)),
            min((confidence for _, confidence in line), default=0),
        )
        for line in words
    ]


def _tidied(text: str) -> str:
    """Without the brackets and commas of console output or a tick, and with a power of ten raised again."""
    text = text.rpartition("[")[2].lstrip(", ").rstrip("],;√✓✔ ").removesuffix("])").translate(_LOWERED)
    return _POWER.sub("^", _SPACE_FOR_POINT.sub(".", text))
