"""Tells which system a set of files came from, by their names."""

from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from grader.errors import GraderError
from grader.ingest import SubmittedFile
from grader.ingest.folders import MAX_FOLDER_DEPTH, Listing, holds_a_class
from grader.lms.download import Download, top
from grader.lms.people import System
from grader.lms.systems import READERS


def downloads_among(
    files: list[SubmittedFile], listing: Listing
) -> tuple[list[list[SubmittedFile]], list[SubmittedFile]]:
    """The systems' downloads among the files, each at the top or in a folder of its own; and the rest."""
    if recognised(files):
        return [files], []
    if (
        len(files) == 1
        and isinstance(path := files[0].source, Path)
        and path.is_file()
        and holds_a_class(path)
    ):
        with suppress(GraderError):
            if found := downloads_among(listing.inside(path), listing)[0]:
                return found, []
    folders: dict[str, list[SubmittedFile]] = defaultdict(list)
    for file in files:
        folders[top(file)].append(file)
    downloads, rest = [], []
    for inside in folders.values():
        is_folder = 1 <= inside[0].name.rstrip("/").count("/") <= MAX_FOLDER_DEPTH
        found, others = downloads_among(within(inside), listing) if is_folder else ([], inside)
        # Among others, a folder with one student's files in it is that student's own.
        several = any(len(read[1].submissions) > 1 for one in found if (read := recognised(one)))
        if found and (several or len(folders) == 1):
            downloads += found
            beside = {file.source for file in others}
            inside = [file for file in inside if file.source in beside]
        rest += inside
    return downloads, rest


def within(files: Sequence[SubmittedFile]) -> list[SubmittedFile]:
    return [replace(file, name=file.name.partition("/")[2] or file.name) for file in files]


def recognised(files: Sequence[SubmittedFile]) -> tuple[System, Download] | None:
    for system, read in READERS.items():
        download = read(files)
        if download.submissions and (system is not System.CANVAS or is_most(download, files)):
            return system, download
    return None


def is_most(download: Download, files: Sequence[SubmittedFile]) -> bool:
    return 2 * len({top(file) for file in download.strays}) <= len({top(file) for file in files})
