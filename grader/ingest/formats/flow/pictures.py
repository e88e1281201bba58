"""Reads the pictures of a document as it shows them: cropped, mirrored and turned."""

import io
import math
import warnings

from PIL import Image, ImageOps

from grader.errors import UnreadableError
from grader.ingest.formats.flow.blocks import Picture
from grader.ingest.model import Document, Ocr, Place
from grader.ingest.picture.decoding import MAX_PICTURES, MAX_PIXELS

_LEAST_SIDES = 8, 50
"""In pixels. Anything smaller is a rule, a bullet or an icon."""
_DAMAGE = (OSError, ValueError, SyntaxError, EOFError, RuntimeError, Image.DecompressionBombError)


def read_pictures(pictures: dict[Place, Picture], ocr: Ocr) -> dict[Place, Document]:
    """Past the limit, it is the smallest that go unread."""
    areas = {place: area for place, picture in pictures.items() if (area := _area(picture))}
    order = sorted(areas, key=lambda place: -areas[place])
    documents = dict.fromkeys(pictures, Document(()))
    documents |= {place: _read(pictures[place], place, ocr) for place in order[:MAX_PICTURES]}
    note = f"{len(order) - MAX_PICTURES} of its {len(order)} pictures (the limit is {MAX_PICTURES})"
    return documents | dict.fromkeys(order[MAX_PICTURES:], Document((), unread=(note,)))


def _opened(data: bytes) -> Image.Image:
    if data[4:8] == b"ftyp":
        import pillow_heif

        pillow_heif.register_heif_opener()
    with warnings.catch_warnings(action="ignore"):
        return Image.open(io.BytesIO(data))


def _area(picture: Picture) -> int:
    """Nought if it is too small to hold an answer."""
    try:
        left, top, right, bottom = _window(_opened(picture.data), picture)
    except _DAMAGE:
        return 1  # Reading it gives the reason.
    short, long = sorted((right - left, bottom - top))
    return short * long if short >= _LEAST_SIDES[0] and long >= _LEAST_SIDES[1] else 0


def _window(image: Image.Image, picture: Picture) -> tuple[int, int, int, int]:
    left, top, right, bottom = (min(max(share, 0), 1) for share in picture.crop)
    width, height = image.size
    return round(left * width), round(top * height), round((1 - right) * width), round((1 - bottom) * height)


def _read(picture: Picture, place: Place, ocr: Ocr) -> Document:
    from grader.ingest.picture.page import read_picture

    try:
        return read_picture(_as_shown(picture), place, ocr)
    except UnreadableError as error:
        return Document((), unread=(f"{place.sheet} ({error})",))


def _as_shown(picture: Picture) -> bytes:
    if picture == Picture(picture.data):
        return picture.data
    try:
        image = _opened(picture.data)
        if math.prod(image.size) > MAX_PIXELS:
            return picture.data
        image = ImageOps.exif_transpose(image)
        image = image.crop(_window(image, picture)).convert("RGBA" if image.has_transparency_data else "RGB")
        image = ImageOps.mirror(image) if picture.mirrored else image
        image = image.rotate(
            -picture.degrees, Image.Resampling.BICUBIC, True, None, None, image.getpixel((0, 0))
        )
        image.save(file := io.BytesIO(), "PNG", compress_level=1)
    except _DAMAGE:
        raise UnreadableError("the picture is damaged or cut off, and cannot be opened") from None
    return file.getvalue()
