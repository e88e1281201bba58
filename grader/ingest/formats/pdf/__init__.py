"""PDFs as they look: where a file's text and its drawing disagree, the drawing is right.

The thresholds in this folder were tuned by trial on real submissions and on the tests' files.
"""

from grader.ingest.formats.pdf.reader import read_pdf, rendered, typed_pages

__all__ = ["read_pdf", "rendered", "typed_pages"]
