"""An OpenDocument text as it looks."""

from grader.ingest.formats.flow.blocks import Block
from grader.ingest.formats.office import ods
from grader.ingest.formats.office.odf_content import OpenText
from grader.ingest.formats.office.package import Package


def blocks(data: bytes) -> list[Block]:
    text = OpenText(Package(data), ods.blocks)
    return text.content(text.body, text.styles.page)
