"""Reads the pictures of a PDF: each different one once, and past the limit those with the most writing."""

import hashlib
from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np

from grader.ingest.formats.pdf.opening import opened_at
from grader.ingest.formats.pdf.page import SeenPage
from grader.ingest.formats.pdf.pictures import Picture
from grader.ingest.model import Document, Ocr, Place
from grader.ingest.picture.arrays import Image
from grader.ingest.picture.decoding import MAX_PICTURES

_BLANK = 8  # Of 255. A picture whose shades differ by less shows nothing.
_INK = 25  # Of 255, between a stroke and what is around it.
_AROUND = 31  # Pixels.
_CHARACTER = (5, 80)  # The least and most pixels in its height.
_LEAST_CHARACTERS = 3


class PictureReader:
    def __init__(self, data: bytes, pages: Sequence[SeenPage]) -> None:
        self._data, self._pages = data, pages
        self._read: set[bytes] = set()
        self._on_page: Counter[int] = Counter()
        self._passed_over: set[bytes] = set()
        self._unread_pages: list[int] = []
        found = [(n, p) for n, page in enumerate(pages, 1) for p in page.parts if isinstance(p, Picture)]
        if len(found) > MAX_PICTURES:
            self._keep_to_the_limit(found)

    def read(self, page: int, picture: Picture, file: str, ocr: Ocr) -> Document:
        pixels = self._pixels(page, picture)
        digest = _digest(pixels)
        self._on_page[page] += 1
        if digest in self._read or digest in self._passed_over or int(np.ptp(pixels[..., 1])) < _BLANK:
            return Document(())
        from grader.ingest.picture.page import read_page

        self._read.add(digest)
        sheet = None if picture.is_page else f"picture {self._on_page[page]}"
        return read_page(pixels, Place(file, page=page, sheet=sheet), ocr)

    def unread(self) -> Iterator[str]:
        if count := len(self._unread_pages):
            pictures = "a picture" if count == 1 else f"{count} pictures"
            yield f"{pictures} past the limit of {MAX_PICTURES}, from page {min(self._unread_pages)} on"

    def _keep_to_the_limit(self, found: list[tuple[int, Picture]]) -> None:
        counts: dict[bytes, tuple[int, int]] = {}
        for page, picture in found:
            pixels = self._pixels(page, picture)
            if (digest := _digest(pixels)) not in counts:
                counts[digest] = _characters(pixels), page
        for digest in sorted(counts, key=lambda digest: -counts[digest][0])[MAX_PICTURES:]:
            self._passed_over.add(digest)
            if counts[digest][0] >= _LEAST_CHARACTERS:
                self._unread_pages.append(counts[digest][1])

    def _pixels(self, page: int, picture: Picture) -> Image:
        """As drawn, but without what is read elsewhere."""
        seen = self._pages[page - 1]
        others = [
            p.box for p in seen.parts if isinstance(p, Picture) and picture.is_writing and not p.is_writing
        ]
        with opened_at(self._data, page) as canvas:
            pasted = [image for image in canvas.images if any(box.holds(image.box) for box in others)]
            with canvas.without([canvas.texts[n] for n in seen.typed] + pasted):
                if picture.is_page:
                    return canvas.whole()
                return canvas.pixels(picture.box, picture.across, picture.down)


def _digest(pixels: Image) -> bytes:
    return hashlib.sha256(pixels.data).digest()


def _characters(pixels: Image) -> int:
    """About how many it shows, dark on light or light on dark."""
    import cv2

    grey = cv2.cvtColor(pixels, cv2.COLOR_RGB2GRAY)
    around = cv2.blur(grey, (_AROUND, _AROUND))
    counts = []
    for contrast in (cv2.subtract(around, grey), cv2.subtract(grey, around)):
        stats = cv2.connectedComponentsWithStats((contrast > _INK).astype(np.uint8))[2][1:]
        width, height = stats[:, cv2.CC_STAT_WIDTH], stats[:, cv2.CC_STAT_HEIGHT]
        counts.append(
            int(((height >= _CHARACTER[0]) & (height <= _CHARACTER[1]) & (width < 6 * height)).sum())
        )
    return max(counts)
