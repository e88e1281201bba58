"""Decodes picture files into upright RGB frames of a workable size."""

import io
import warnings
from collections.abc import Iterator

import numpy as np
from PIL import ExifTags, ImageOps
from PIL import Image as Pillow

from grader.errors import UnreadableError
from grader.ingest.picture.arrays import Image

MAX_PICTURES = 40
MAX_PIXELS = 120_000_000
_MAX_UNEVEN = 4.5
LONG_SIDE = 2600
"""An A4 page at this size has digits about 30 pixels high, which is all that the recogniser uses."""
ASPECT = 1.33
"""Of a photo. A picture of another shape gets the same area."""

_UNEVEN = 0.1  # Resolutions across and down that differ by a larger share are evened out.
_DRAFT = 0.75  # Of the size wanted. JPEG decodes much faster at half its size, which is worth a small loss.
_WORTH_SHRINKING = 0.95  # A scale nearer to 1 would only blur.


def frames(data: bytes) -> Iterator[tuple[int | None, Image]]:
    """Each page, with its number if there are several."""
    if data[4:8] == b"ftyp":
        import pillow_heif

        pillow_heif.register_heif_opener()
    too_large = f"the picture has more than {MAX_PIXELS // 10**6} million pixels"
    try:
        with warnings.catch_warnings(action="ignore"):
            file = Pillow.open(io.BytesIO(data))
        # Further frames of a phone's JPEG or HEIC are previews and depth maps, not pages.
        count = getattr(file, "n_frames", 1) if file.format == "TIFF" else 1
        if count > MAX_PICTURES:
            raise UnreadableError(f"it has {count} pages, and the limit is {MAX_PICTURES}")
        for number in range(count):
            if count > 1:
                file.seek(number)
            if file.width * file.height > MAX_PIXELS:
                raise UnreadableError(too_large)
            yield number + 1 if count > 1 else None, _rgb(file)
    except Pillow.DecompressionBombError:
        raise UnreadableError(too_large) from None
    except (OSError, ValueError, SyntaxError, EOFError, RuntimeError):
        raise UnreadableError("the picture is damaged or cut off, and cannot be opened") from None


def _rgb(file: Pillow.Image) -> Image:
    scale = min(1, _fitting_scale(file))
    file.draft("RGB", (int(file.width * scale * _DRAFT), int(file.height * scale * _DRAFT)))
    across, down = _resolution(file)
    ImageOps.exif_transpose(file, in_place=True)
    image = file
    if abs(across / down - 1) > _UNEVEN:  # A fax has half as many rows to the inch as columns.
        image = image.convert("L") if image.mode == "1" else image
        finest = max(across, down)
        size = round(image.width * finest / across), round(image.height * finest / down)
        image = image.resize(size, Pillow.Resampling.BILINEAR)
    if image.mode.startswith(("I", "F")):
        deep = np.asarray(image, np.float32)
        image = Pillow.fromarray((deep * (255 / max(float(deep.max()), 1))).astype(np.uint8))
    elif image.mode == "1":
        image = image.convert("L")
    if image.has_transparency_data:
        layer = image.convert("RGBA")
        pixels = np.asarray(layer)[::4, ::4]
        ink = pixels[pixels[..., 3] > 127]
        light_ink = 0 < len(ink) < pixels[..., 3].size / 2 and ink[:, :3].mean() > 170
        image = Pillow.alpha_composite(
            Pillow.new("RGBA", image.size, "black" if light_ink else "white"), layer
        )
    image = image if image.mode == "RGB" else image.convert("RGB")
    scale = _fitting_scale(image)
    if scale < _WORTH_SHRINKING:
        size = max(1, round(image.width * scale)), max(1, round(image.height * scale))
        image = image.resize(size, Pillow.Resampling.HAMMING, reducing_gap=2)
    return np.asarray(image)


def _fitting_scale(image: Pillow.Image) -> float:
    """A long, narrow picture is several pages in one, so it is the area that is limited."""
    return float(LONG_SIDE / (ASPECT * image.width * image.height) ** 0.5)


def _resolution(file: Pillow.Image) -> tuple[float, float]:
    """Across and down the picture as it is to be seen. One that no scanner has is taken to be even."""
    across, down = map(float, file.info.get("dpi") or file.info.get("resolution") or (1, 1))
    if not (across > 0 and 1 / _MAX_UNEVEN < down / across < _MAX_UNEVEN):
        return 1, 1
    return (down, across) if file.getexif().get(ExifTags.Base.Orientation, 1) > 4 else (across, down)
