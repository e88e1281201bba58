"""Reads the part of a page that a person has pointed out."""

import cv2
import numpy as np

from grader.ingest.model import Document, Ocr, Place
from grader.ingest.picture.decoding import frames
from grader.ingest.picture.handwritten.document import HandwrittenPage
from grader.ingest.picture.handwritten.upright import set_upright

Region = tuple[float, float, float, float]
"""Left, top, right and bottom, as shares of the page's width and height."""

_MARGIN = 40


def read_region(page: bytes, region: Region, place: Place, ocr: Ocr) -> Document:
    """Its boxes are in the pixels of the whole page."""
    _, picture = next(frames(page))
    left, top, right, bottom = (np.clip(region, 0, 1) * (picture.shape[1::-1] * 2)).astype(int).tolist()
    part = picture[top:bottom, left:right]
    if not part.size:
        return Document(())
    paper = np.median(part.reshape(-1, 3), axis=0).tolist()
    upright = set_upright(cv2.copyMakeBorder(part, *(_MARGIN,) * 4, cv2.BORDER_CONSTANT, value=paper))
    if upright is None:
        return Document(())
    back = cv2.invertAffineTransform(upright.warp) + np.array([[0, 0, left - _MARGIN], [0, 0, top - _MARGIN]])
    return HandwrittenPage(upright, place, back).read(ocr)
