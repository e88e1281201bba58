"""The commented rubric and the sample class that `grader init` hands out."""

from importlib.resources import files
from importlib.resources.abc import Traversable
from pathlib import Path

from grader.errors import GraderError


def sample_rubrics() -> dict[str, Traversable]:
    """A wheel holds them in the package, and a checkout beside it."""
    packed = files(__name__) / "rubrics"
    folder = packed if packed.is_dir() else Path(__file__).parents[2] / "rubrics"
    found = {one.name.removesuffix(".toml"): one for one in folder.iterdir() if one.name.endswith(".toml")}
    return dict(sorted(found.items()))


def write_starter(folder: Path, like: str | None = None) -> tuple[list[Path], list[Path]]:
    """Copies the starter files into `folder`. Returns those written, and those kept because they exist."""
    root = files(__name__)
    sources = {folder / "rubric.toml": root / "rubric.toml" if like is None else _sample(like)}
    if like is None:
        sources |= {folder / "submissions" / one.name: one for one in (root / "submissions").iterdir()}
    kept = [target for target in sources if target.exists()]
    written = sorted(set(sources) - set(kept))
    try:
        for target in written:
            target.parent.mkdir(parents=True, exist_ok=True)
            target.write_bytes(sources[target].read_bytes())
    except OSError as error:
        raise GraderError(f"{error.filename}: cannot be written ({error.strerror}).") from None
    return written, kept


def _sample(name: str) -> Traversable:
    samples = sample_rubrics()
    if found := samples.get(name.lower().removesuffix(".toml")):
        return found
    raise GraderError(f'There is no sample rubric "{name}". There are {", ".join(samples)}.')
