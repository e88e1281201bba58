"""Works out who handed in which files, from folders, zips and files named one by one."""

import unicodedata
import zipfile
import zlib
from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path, PurePosixPath

from grader.errors import GraderError, UnreadableError
from grader.ingest.files import MAX_FILE_BYTES

_LITTER = ("__macosx", "thumbs.db", "desktop.ini")


@dataclass(frozen=True)
class SubmittedFile:
    name: str
    path: Path
    member: str | None = None
    """The entry to read, if `path` is a zip."""

    def read(self) -> bytes:
        try:
            if self.member is not None:
                with zipfile.ZipFile(self.path) as archive, archive.open(self.member) as entry:
                    data = entry.read(MAX_FILE_BYTES + 1)
            elif self.path.is_file():
                with self.path.open("rb") as file:
                    data = file.read(min(self.path.stat().st_size, MAX_FILE_BYTES) + 1)
            else:
                raise UnreadableError(
                    "it is not an ordinary file" if self.path.exists() else "there is no such file"
                )
        except OSError as error:
            raise UnreadableError(f"it cannot be opened ({error.strerror})") from None
        except (zipfile.BadZipFile, zlib.error, RuntimeError, EOFError):
            raise UnreadableError("its entry in the zip is damaged or protected by a password") from None
        if len(data) > MAX_FILE_BYTES:
            raise UnreadableError(f"it is larger than {MAX_FILE_BYTES // 10**6} MB")
        return data


@dataclass(frozen=True)
class Submission:
    id: str
    files: tuple[SubmittedFile, ...]


def find_submissions(paths: Sequence[Path], ignore: Collection[Path] = ()) -> list[Submission]:
    """One submission for each student, in order of id. `ignore` keeps a rubric or reports out of a class."""
    ignored = {path.resolve() for path in ignore}
    students: dict[tuple[str, Path], list[SubmittedFile]] = defaultdict(list)
    for path in dict.fromkeys(_existing(paths)):
        if _is_zip(path):
            for student, file in _zipped_class(path):
                students[student, path.resolve()].append(file)
            continue
        for entry in _visible(path, ignored) if path.is_dir() else [path]:
            student = _name(entry.name if entry.is_dir() else entry.stem)
            files = students[student, entry.parent.resolve()]
            files += [file for file in _files(entry, entry.parent, ignored) if file not in files]
    if not students:
        raise GraderError(f"There are no submissions in {', '.join(map(str, paths))}.")
    # Namesakes from different folders stay apart.
    submissions: dict[str, Submission] = {}
    for (student, _), files in sorted(students.items()):
        unique, count = student, 1
        while unique in submissions:
            count += 1
            unique = f"{student} ({count})"
        submissions[unique] = Submission(unique, tuple(files))
    return list(submissions.values())


def one_submission(paths: Sequence[Path]) -> Submission:
    """All of these files, and all the files in these folders, as the work of one student."""
    files = [file for path in _existing(paths) for file in _files(path, path.parent, ())]
    return Submission(_name(paths[0].stem), tuple(files))


def _existing(paths: Sequence[Path]) -> Sequence[Path]:
    for path in paths:
        if not path.exists():
            raise GraderError(f"{path}: there is no such file or folder.")
    return paths


def _name(text: str) -> str:
    """A file name as ordinary text, whatever bytes or accents the file system stored."""
    return unicodedata.normalize("NFC", text.encode(errors="surrogateescape").decode(errors="replace"))


def _is_litter(name: str) -> bool:
    return name.startswith((".", "~$")) or name.lower() in _LITTER


def _is_zip(path: Path) -> bool:
    return path.suffix.lower() == ".zip" and path.is_file()


def _visible(folder: Path, ignored: Collection[Path]) -> list[Path]:
    entries = sorted(folder.iterdir())
    return [entry for entry in entries if not _is_litter(entry.name) and entry.resolve() not in ignored]


def _files(path: Path, base: Path, ignored: Collection[Path]) -> list[SubmittedFile]:
    name = _name(path.relative_to(base).as_posix())
    loops = path.is_symlink() and path.parent.resolve().is_relative_to(path.resolve())
    try:
        if path.is_dir() and not loops:
            return [file for entry in _visible(path, ignored) for file in _files(entry, base, ignored)]
        if _is_zip(path):
            return [SubmittedFile(f"{name}/{inner}", path, member) for member, inner in _members(path)]
    except (OSError, zipfile.BadZipFile):
        pass  # Reading it as a file will fail with the reason, for this student alone.
    return [SubmittedFile(name, path)]


def _members(path: Path) -> list[tuple[str, PurePosixPath]]:
    with zipfile.ZipFile(path) as archive:
        names = sorted(entry.filename for entry in archive.infolist() if not entry.is_dir())
    inner = [PurePosixPath(_name(name).replace("\\", "/").lstrip("/")) for name in names]
    return [
        (name, path)
        for name, path in zip(names, inner, strict=True)
        if path.parts and not any(_is_litter(part) and part != ".." for part in path.parts)
    ]


def _zipped_class(path: Path) -> Iterable[tuple[str, SubmittedFile]]:
    try:
        members = _members(path)
    except zipfile.BadZipFile:
        raise GraderError(f"{path}: the zip is damaged or cut off; download it again.") from None
    # Zipping a folder puts that folder around the whole class.
    wrapped = len({inner.parts[0] for _, inner in members}) == 1 and len(members[0][1].parts) > 1
    for member, inner in members:
        parts = inner.parts[wrapped:] or inner.parts
        yield parts[0] if len(parts) > 1 else inner.stem, SubmittedFile("/".join(parts), path, member)
