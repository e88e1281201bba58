"""The copy of a picture that the desk and the report show."""

import cv2

from grader.ingest.model import Page, Place
from grader.ingest.picture.arrays import Image

CUT_OFF = "the edge of the picture may cut it off"

_PIXELS = 2e6
_QUALITY = 62


def shown_scale(picture: Image) -> float:
    return float(min(1, (_PIXELS / (picture.shape[0] * picture.shape[1])) ** 0.5))


def page_of(picture: Image, place: Place) -> Page:
    scale = shown_scale(picture)
    small = cv2.resize(picture, None, fx=scale, fy=scale, interpolation=cv2.INTER_AREA)
    jpeg = cv2.imencode(".jpg", cv2.cvtColor(small, cv2.COLOR_RGB2BGR), [cv2.IMWRITE_JPEG_QUALITY, _QUALITY])
    return Page(place, small.shape[1], small.shape[0], jpeg[1].tobytes())
