"""Lists the files in folders and zips, each by its path within, passing over what systems leave about."""

import unicodedata
import zipfile
from collections.abc import Collection, Iterator, Sequence
from contextlib import ExitStack, suppress
from dataclasses import replace
from pathlib import Path

from grader.errors import GraderError, UnreadableError
from grader.ingest.submissions import MAX_FILES, Member, Submission, SubmittedFile

MAX_ZIP_ENTRIES = 50_000
MAX_FOLDER_DEPTH = 20
MAX_ZIP_DEPTH = 2
"""Of zips within a student's work."""

_LITTER = ("__macosx", "thumbs.db", "desktop.ini")
_UTF_8 = 0x800
_NOT_A_ZIP = (zipfile.BadZipFile, NotImplementedError, ValueError)


class Listing(ExitStack):
    """Keeps each zip open while its files are wanted."""

    def __init__(self, ignore: Collection[Path] = ()) -> None:
        """`ignore` keeps a rubric, a roster or reports out of a class."""
        super().__init__()
        self._ignored = {path.resolve() for path in ignore}
        self._ignored_names = {path.name for path in (*ignore, *self._ignored)}
        self.litter: list[str] = []

    def inside(self, path: Path) -> list[SubmittedFile]:
        """Everything in a class's folder or zip."""
        try:
            if path.is_dir():
                return [file for entry in self._entries(path, "") for file in self.at(entry)]
            archive = self.enter_context(zipfile.ZipFile(path))
        except _NOT_A_ZIP:
            raise GraderError(f"{path}: the zip is damaged or cut off; download it again.") from None
        except OSError as error:
            raise GraderError(f"{path}: cannot be opened ({error.strerror}).") from None
        if len(archive.infolist()) > MAX_ZIP_ENTRIES:
            raise GraderError(f"{path}: holds more than {MAX_ZIP_ENTRIES:,} entries, which is the limit.")
        return list(self._members(archive, None))

    def at(self, path: Path, within: str = "") -> list[SubmittedFile]:
        """A file, or all that a folder holds."""
        file = SubmittedFile(within + text_of(path.name), path)
        if not path.is_dir() or (path.is_symlink() and path.parent.resolve().is_relative_to(path.resolve())):
            return [file]
        if within.count("/") >= MAX_FOLDER_DEPTH:
            return [file.refused(f"its folders are nested more than {MAX_FOLDER_DEPTH} deep")]
        try:
            files = [
                found
                for entry in self._entries(path, f"{file.name}/")
                for found in self.at(entry, f"{file.name}/")
            ]
        except OSError as error:
            return [file.refused(f"it cannot be opened ({error.strerror})")]
        return (
            files if files or within else [replace(file, name=f"{file.name}/").refused("the folder is empty")]
        )

    def unpacked(self, submission: Submission) -> Submission:
        """With the files of each zip in its place."""
        files = tuple(found for file in submission.within_limits().files for found in self._unpacked(file, 0))
        return replace(submission, files=files).within_limits()

    def _unpacked(self, file: SubmittedFile, depth: int) -> list[SubmittedFile]:
        if not file.name.lower().endswith(".zip"):
            return [file]
        if depth == MAX_ZIP_DEPTH:
            return [file.refused(f"zips are nested more than {MAX_ZIP_DEPTH} deep")]
        try:
            archive = file.as_archive()
        except UnreadableError:
            return [
                file
            ]  # It may be another kind of file under a wrong name; if not, reading it will say why.
        if is_document(archive):
            return [file]
        inner = Submission("", tuple(self._members(archive, file)))
        if len(inner.files) > MAX_FILES:
            return [
                file.refused(
                    f"it holds {len(inner.files)} files, and the limit for one student is {MAX_FILES}"
                )
            ]
        found = [found for one in inner.within_limits().files for found in self._unpacked(one, depth + 1)]
        return found or [file.refused("the zip is empty")]

    def _entries(self, folder: Path, within: str) -> list[Path]:
        entries = sorted(folder.iterdir())
        self.litter += [within + text_of(entry.name) for entry in entries if _is_litter(entry.name)]
        return [
            entry
            for entry in entries
            if not _is_litter(entry.name)
            and not (entry.name in self._ignored_names and entry.resolve() in self._ignored)
        ]

    def _members(self, archive: zipfile.ZipFile, outer: SubmittedFile | None) -> Iterator[SubmittedFile]:
        within = f"{outer.name}/" if outer else ""
        named = ((_parts(entry), entry) for entry in archive.infolist() if entry.filename[-1:] not in "/\\")
        for parts, entry in sorted(named, key=lambda pair: pair[0]):
            if any(map(_is_litter, parts)):
                self.litter.append(within + "/".join(parts))
            elif parts:
                yield SubmittedFile(within + "/".join(parts), Member(outer or archive, entry))


def one_submission(paths: Sequence[Path]) -> Submission:
    """All of these files, and all the files in these folders, as the work of one student."""
    listing = Listing()
    files = [file for path in existing(paths) for file in listing.at(path)]
    return listing.unpacked(Submission(text_of(paths[0].stem), tuple(files)))


def existing(paths: Sequence[Path]) -> Sequence[Path]:
    for path in paths:
        if not path.exists():
            raise GraderError(f"{path}: there is no such file or folder.")
    return paths


def holds_a_class(path: Path) -> bool:
    """A folder, or a zip that is not a workbook or a document under a wrong name."""
    if path.is_dir() or (path.suffix and ".zip" not in path.name.lower()):
        return path.is_dir()
    with suppress(OSError, *_NOT_A_ZIP), zipfile.ZipFile(path) as archive:
        return not is_document(archive)
    return path.suffix.lower() == ".zip"


def is_document(archive: zipfile.ZipFile) -> bool:
    return not {"[Content_Types].xml", "mimetype"}.isdisjoint(archive.namelist())


def text_of(name: str) -> str:
    """A file name as ordinary text, whatever bytes or accents the file system stored."""
    return unicodedata.normalize("NFC", name.encode(errors="surrogateescape").decode(errors="replace"))


def _parts(entry: zipfile.ZipInfo) -> list[str]:
    name = entry.filename
    if not entry.flag_bits & _UTF_8:  # Many programs write UTF-8 without saying so.
        with suppress(UnicodeError):
            name = name.encode("cp437").decode()
    return [part for part in text_of(name).replace("\\", "/").split("/") if part not in ("", ".", "..")]


def _is_litter(name: str) -> bool:
    return name.startswith((".", "~$")) or name.lower() in _LITTER
