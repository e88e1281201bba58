"""Small PDFs written out by hand, so that a test controls just what is drawn and in what order."""

import zlib

import numpy as np

from grader.ingest.formats.pdf import typed_pages

ROWS = [
    ["t", "x=0.2", "x=0.4", "x=0.6"],
    ["0", "0.0016", "0.0256", "0.1296"],
    ["0.02", "0.0128", "0.0656", "0.2176"],
    ["0.04", "0.0328", "0.1152", "0.3152"],
]
HELVETICA = "/Type/Font/Subtype/Type1/BaseFont/Helvetica"


def stream(content, keys=""):
    data = content.encode("latin-1") if isinstance(content, str) else content
    return b"<<%s/Length %d>>stream\n%s\nendstream" % (keys.encode(), len(data), data)


def form(content, box="0 0 595 842", keys=""):
    return stream(content, f"/Subtype/Form/BBox[{box}]/Resources<</Font<</F<<{HELVETICA}>>>>>>{keys}")


def image(pixels, keys=""):
    height, width = pixels.shape
    size = f"/Width {width}/Height {height}/ColorSpace/DeviceGray/BitsPerComponent 8"
    return stream(zlib.compress(pixels.tobytes()), f"/Subtype/Image{size}/Filter/FlateDecode{keys}")


def noise(width, height, seed=0):
    return np.random.default_rng(seed).integers(0, 256, (height, width), np.uint8)


def pdf(*pages, extra=(), page="", catalog="", font=HELVETICA):
    """The extra objects are numbered from 3, and object n can be drawn as /Xn. Pages inherit all they can."""
    first = 3 + len(extra)
    kids = " ".join(f"{first + 2 * n} 0 R" for n in range(len(pages)))
    named = "".join(f"/X{n} {n} 0 R" for n in range(3, first))
    resources = (
        f"/Font<</F<<{HELVETICA}>>/G<<{font}>>>>/XObject<<{named}>>/Properties<<{named}>>"
        "/ExtGState<</Clear<</ca 0>>/Marker<</ca 0.4/CA 0.4>>>>"
    )
    objects = [
        f"<</Type/Catalog/Pages 2 0 R{catalog}>>",
        f"<</Type/Pages/Kids[{kids}]/Count {len(pages)}/MediaBox[0 0 595 842]/Resources<<{resources}>>>>",
        *extra,
    ]
    for n, content in enumerate(pages):
        objects += [f"<</Type/Page/Parent 2 0 R/Contents {first + 2 * n + 1} 0 R{page}>>", stream(content)]
    data, starts = b"%PDF-1.7\n", []
    for n, body in enumerate(objects, 1):
        starts.append(len(data))
        data += b"%d 0 obj\n%s\nendobj\n" % (n, body.encode() if isinstance(body, str) else body)
    index = "".join(f"{start:010} 00000 n \n" for start in starts)
    count = len(objects) + 1
    end = f"xref\n0 {count}\n0000000000 65535 f \n{index}trailer<</Size {count}/Root 1 0 R>>\nstartxref\n{len(data)}\n%%EOF"
    return data + end.encode()


def text(x, y, words, style="", size=11, font="F"):
    return f"\nq {style} BT /{font} {size} Tf {x} {y} Td ({words}) Tj ET Q\n"


def table(rows=ROWS, x=60, y=700, across=65, down=24, **options):
    """The usual place of 0.0656 is 190, 652."""
    cells = ((x + across * i, y - down * j, cell) for j, row in enumerate(rows) for i, cell in enumerate(row))
    return "".join(text(*cell, **options) for cell in cells if cell[2])


def grid(x=55, y=717, across=65, down=24, columns=4, rows=4):
    flat = (f"{x} {y - down * j} m {x + across * columns} {y - down * j} l S\n" for j in range(rows + 1))
    upright = (f"{x + across * i} {y} m {x + across * i} {y - down * rows} l S\n" for i in range(columns + 1))
    return "".join((*flat, *upright))


def with_cell(new):
    return [[new if cell == "0.0656" else cell for cell in row] for row in ROWS]


def placed(n, x, y, width, height):
    return f"\nq {width} 0 0 {height} {x} {y} cm /X{n} Do Q\n"


def handwriting(x, y):
    """0.72, as a stylus draws it."""
    strokes = "2 0 m 0 3 0 7 2 10 c 6 10 6 0 2 0 c S 8 0 m 8.5 .5 l S 11 10 m 17 10 l 13 0 l S 19 8 m 22 12 27 8 19 0 c 25 0 l S"
    return f"\nq 1 0 0 1 {x} {y} cm 0 0 .6 RG {strokes} Q\n"


def words(data):
    return [line.split() for page in typed_pages(data) for line in page.splitlines()]
