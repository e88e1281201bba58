"""Opens a model from the rapidocr wheel on onnxruntime."""

from importlib.metadata import distribution
from typing import Any

import numpy as np
import onnxruntime

from grader.ingest.picture.arrays import Image


def model_input(grey: Image) -> Image:
    """-1 for black and 1 for white."""
    return np.asarray(grey / np.float32(255 / 2) - 1)


def session_of(model: str) -> Any:
    """rapidocr itself is never imported: it is slow to load, and downloads models when asked for another."""
    onnxruntime.disable_telemetry_events()
    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads = options.inter_op_num_threads = 1  # Each worker has a core of its own.
    options.log_severity_level = 3
    path = str(distribution("rapidocr").locate_file(f"rapidocr/models/{model}"))
    return onnxruntime.InferenceSession(path, options, providers=["CPUExecutionProvider"])
