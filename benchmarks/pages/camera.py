"""Scans or photographs a sheet."""

import cv2
import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from benchmarks.pages.paper import Picture

CAMERAS = ("scan", "desk", "close")


def capture(sheet: Picture, camera: str, random: Generator) -> Picture:
    """A "desk" photo shows the whole sheet and what it lies on; a "close" one runs off its edges."""
    height, width = sheet.shape[:2]
    corners = np.array([[0, 0], [width, 0], [width, height], [0, height]], np.float64)
    tilt, keystone, zoom = {"scan": (2, 0, 1), "desk": (6, 0.035, 0.8), "close": (2, 0.012, 0.99)}[camera]
    angle = np.radians(random.uniform(-tilt, tilt))
    turn = np.array([[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]])
    centre = np.array([width, height]) / 2
    seen = (
        (corners - centre) @ turn * zoom
        + centre
        + random.uniform(-keystone, keystone, (4, 2)) * [width, height]
    )
    scale = random.uniform(0.7, 1.1) if camera == "scan" else random.uniform(0.85, 1.5)
    size = int(width * scale), int(height * scale)
    warp = cv2.getPerspectiveTransform(corners.astype(np.float32), (seen * scale).astype(np.float32))
    image = np.full((size[1], size[0], 3), 248, np.uint8) if camera == "scan" else _desk(size, random)
    cv2.warpPerspective(sheet, warp, size, image, borderMode=cv2.BORDER_TRANSPARENT)
    shot = image.astype(np.float32)
    if camera != "scan":
        shot *= _light(size, random)[..., None] * np.array(
            [1, random.uniform(0.93, 1), random.uniform(0.8, 1)], np.float32
        )
    blurred = cv2.GaussianBlur(shot, (0, 0), scale * random.uniform(0.4, 0.8 if camera == "scan" else 1.2))
    noise = random.standard_normal((size[1], size[0], 1), np.float32) * random.uniform(1, 5)
    return np.clip(blurred + noise, 0, 255).astype(np.uint8)


def _blotches(cells: tuple[int, int], size: tuple[int, int], random: Generator) -> NDArray[np.float32]:
    return np.asarray(
        cv2.resize(random.random(cells, np.float32), size, interpolation=cv2.INTER_CUBIC), np.float32
    )


def _desk(size: tuple[int, int], random: Generator) -> Picture:
    colour = np.array(
        [(110, 80, 50), (40, 40, 45), (190, 160, 120), (205, 205, 210)][random.integers(4)], np.float32
    )
    grain = 0.85 + 0.25 * _blotches((160, 7), size, random)
    return np.clip(grain[..., None] * colour, 0, 255).astype(np.uint8)


def _light(size: tuple[int, int], random: Generator) -> NDArray[np.float32]:
    light = 1 - random.uniform(0.1, 0.45) * _blotches((4, 3), size, random).clip(0, 1)
    if random.random() < 0.4:  # The shadow of a hand or a phone, with a fairly sharp edge.
        shadow = np.zeros((size[1] // 8, size[0] // 8), np.float32)
        place = random.uniform(0, 1, 2) * shadow.shape[::-1]
        cv2.ellipse(
            shadow, (place.tolist(), random.uniform(60, 220, 2).tolist(), random.uniform(0, 180)), (1,), -1
        )
        light *= 1 - random.uniform(0.2, 0.45) * cv2.resize(
            cv2.GaussianBlur(shadow, (0, 0), random.uniform(0.7, 4)), size
        )
    return np.asarray(light, np.float32)
