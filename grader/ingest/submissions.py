"""A student's files, on disk, in a zip, or in a zip within a zip. None is ever unpacked to a folder."""

import io
import lzma
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from pathlib import Path

from grader.errors import UnreadableError
from grader.ingest.files import MAX_FILE_BYTES, MAX_UNPACKED_BYTES

MAX_FILES = 100
"""Of one student."""


@dataclass(frozen=True)
class Member:
    archive: "zipfile.ZipFile | SubmittedFile"
    """A class's zip stays open. A student's is opened when wanted, so that they do not fill the memory."""
    entry: zipfile.ZipInfo

    def read(self) -> bytes:
        archive = self.archive if isinstance(self.archive, zipfile.ZipFile) else self.archive.as_archive()
        with archive.open(self.entry) as entry:
            return entry.read(self.entry.file_size)  # An entry that understates its size fails its checksum.


@dataclass(frozen=True)
class SubmittedFile:
    name: str
    source: Path | Member | bytes
    problem: str | None = None
    """Why it cannot be read, if that is known without trying."""

    @property
    def size(self) -> int:
        if not isinstance(self.source, Path):
            return self.source.entry.file_size if isinstance(self.source, Member) else len(self.source)
        with suppress(OSError):  # Reading it will say why.
            return self.source.stat().st_size
        return 0

    def read(self) -> bytes:
        if self.problem:
            raise UnreadableError(self.problem)
        with _opening():
            if self.size > MAX_FILE_BYTES:
                raise UnreadableError(f"it is larger than {MAX_FILE_BYTES // 10**6} MB")
            if isinstance(self.source, Member):
                return self.source.read()
            if isinstance(self.source, Path) and not self.source.is_file():
                raise UnreadableError(
                    "it is not an ordinary file" if self.source.exists() else "there is no such file"
                )
            return self.source.read_bytes() if isinstance(self.source, Path) else self.source

    def as_archive(self) -> zipfile.ZipFile:
        with _opening():
            return zipfile.ZipFile(io.BytesIO(self.read()))

    def refused(self, problem: str) -> "SubmittedFile":
        return replace(self, source=b"", problem=problem)


@dataclass(frozen=True)
class Submission:
    id: str
    files: tuple[SubmittedFile, ...]

    def within_limits(self) -> "Submission":
        size = sum(size for file in self.files if (size := file.size) <= MAX_FILE_BYTES)
        if len(self.files) > MAX_FILES:
            problem = f"it is one of {len(self.files)} files, and the limit for one student is {MAX_FILES}"
        elif size > MAX_UNPACKED_BYTES:
            problem = (
                f"with this student's other files it comes to more than {MAX_UNPACKED_BYTES // 10**6} MB"
            )
        else:
            return self
        return replace(self, files=(self.files[0].refused(problem),))


@contextmanager
def _opening() -> Iterator[None]:
    damaged = "the zip is damaged, cut off or protected by a password"
    try:
        yield
    except OSError as error:
        raise UnreadableError(
            f"it cannot be opened ({error.strerror})" if error.strerror else damaged
        ) from None
    except NotImplementedError:
        raise UnreadableError("it is packed in a way that cannot be unpacked; zip it again") from None
    except (zipfile.BadZipFile, zlib.error, lzma.LZMAError, RuntimeError, EOFError, ValueError):
        raise UnreadableError(damaged) from None
