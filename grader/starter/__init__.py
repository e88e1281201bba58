"""The commented rubric and the sample class that `grader init` hands out."""

from importlib.resources import files
from pathlib import Path

from grader.errors import GraderError


def write_starter(folder: Path) -> tuple[list[Path], list[Path]]:
    """Copies the starter files into `folder`. Returns those written, and those kept because they exist."""
    root = files(__name__)
    sources = {folder / "rubric.toml": root / "rubric.toml"}
    sources |= {folder / "submissions" / sample.name: sample for sample in (root / "submissions").iterdir()}
    kept = [target for target in sources if target.exists()]
    written = sorted(set(sources) - set(kept))
    try:
        for target in written:
            target.parent.mkdir(parents=True, exist_ok=True)
            target.write_bytes(sources[target].read_bytes())
    except OSError as error:
        raise GraderError(f"{error.filename}: cannot be written ({error.strerror}).") from None
    return written, kept
