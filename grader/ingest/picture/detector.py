"""The PP-OCRv6 text detector, which marks the core of each line of text."""

from functools import cache
from typing import Any

import cv2
import numpy as np

from grader.ingest.picture.arrays import Box, Image
from grader.ingest.picture.runtime import model_input, session_of

IS_TEXT = 0.3

_MODEL = "PP-OCRv6_det_small.onnx"
_DIGIT_HEIGHT = 6.5  # The cost goes with the area. Below this, the rows of a tight terminal run together.
_MAX_PIXELS = 2.5e6
_STRIDE = 32


@cache
def _session() -> Any:
    return session_of(_MODEL)


def chances_of_text(grey: Image, scale: float) -> Image:
    """For each pixel of the picture at that scale, the chance that it lies along the middle of a line."""
    height, width = (max(1, round(side * scale)) for side in grey.shape)
    small = cv2.resize(grey, (width, height), interpolation=cv2.INTER_AREA)
    sheet = np.pad(small, ((0, -height % _STRIDE), (0, -width % _STRIDE)), "median")
    chances = _session().run(None, {"x": np.stack([model_input(sheet)] * 3)[None]})[0][0, 0]
    return np.asarray(chances[:height, :width])


def cores_in(grey: Image, size: float) -> list[Box]:
    """A strip along the middle of each line, in a picture whose printed digits are `size` pixels high."""
    chances = chances_of_text(grey, min(1, _DIGIT_HEIGHT / size, (_MAX_PIXELS / grey.size) ** 0.5))
    stats = cv2.connectedComponentsWithStats((chances > IS_TEXT).astype(np.uint8))[2]
    across, down = grey.shape[1] / chances.shape[1], grey.shape[0] / chances.shape[0]
    return [
        (int(x * across), int(y * down), int((x + w) * across), int((y + h) * down))
        for x, y, w, h, _ in stats[1:].tolist()
    ]
