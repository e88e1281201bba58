import cv2
import numpy as np
import pytest

from grader.ingest.picture.ink import components, percentile


@pytest.mark.parametrize("share", [0, 0.3, 1])
def test_marks_are_measured_as_opencv_measures_them(share):
    ink = (np.random.default_rng(1).random((40, 70)) < share).astype(np.uint8)
    _, labels, stats, _ = cv2.connectedComponentsWithStats(ink)
    found, measures = components(ink)
    assert (found == labels).all()
    assert measures.tolist() == [[0] * 5, *stats[1:].tolist()]


@pytest.mark.parametrize("count", [1, 2, 7, 1000])
@pytest.mark.parametrize("percent", [0, 50, 97, 100])
def test_a_percentile_of_shades_is_numpys(count, percent):
    shades = np.random.default_rng(count).integers(0, 256, count, np.uint8)
    assert percentile(shades, percent) == pytest.approx(np.percentile(shades, percent))
