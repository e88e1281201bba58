import csv
import io
import os
import shutil

import docx
import numpy as np
import pillow_heif
import pytest
from PIL import Image, ImageDraw, ImageFont, ImageOps

from benchmarks.pages.paper import PAPERS, RULINGS
from grader.errors import UnreadableError
from grader.ingest import Ocr, read_file
from tests.ingest.picture.pictures import FAULTS, GRID, drawn, printed, saved
from tests.samples import KEY, ROOT, changed, faults, labelled, marked, run

SAMPLE = ROOT / "submissions" / "sample-handwritten.jpg"


def values_in_their_rows(document, truth):
    """How many of the true values were read exactly, in order and in one row."""
    rows = [[cell and cell.text for cell in row] for table in document.tables for row in table.rows]
    shifts = [row[start:] for row in rows for start in range(len(row))]
    return sum(
        max((sum(map(str.__eq__, true, map(str, read))) for read in shifts), default=0) for true in truth
    )


@pytest.mark.parametrize(
    ("seed", "ruling", "pen", "camera", "paper"),
    list(
        zip(
            range(5),
            RULINGS,
            ["black", "pencil", "blue", "red", "green"],
            ["scan", "desk", "close"] * 2,
            [*PAPERS[::-1]] * 2,
            strict=False,
        )
    ),
)
def test_a_table_is_found_on_any_paper_with_any_ruling(seed, ruling, pen, camera, paper):
    assert (
        faults(marked(saved(drawn(paper=paper, ruling=ruling, pen=pen, camera=camera, seed=seed), "JPEG")))
        == FAULTS
    )


@pytest.mark.parametrize("angle", [90, 180, 287])
def test_a_turned_page_is_set_upright(angle):
    data = saved(Image.open(SAMPLE).rotate(angle, Image.Resampling.BICUBIC, expand=True), "JPEG")
    assessment = marked(data)
    assert (assessment.score, assessment.concerns) == (23, ())
    boxes = {cell.position: cell.reading.place.box for cell in assessment.cells}
    assert boxes[1, 1][0] < boxes[4, 1][0]
    assert boxes[1, 1][1] < boxes[1, 4][1]


def in_word(image):
    document = docx.Document()
    document.add_picture(io.BytesIO(saved(image)))
    document.save(file := io.BytesIO())
    return file.getvalue()


def mirrored_with_a_tag(image):
    exif = Image.Exif()
    exif[0x0112] = 5
    return saved(image.transpose(Image.Transpose.TRANSPOSE), "JPEG", exif=exif)


def transparent(image):
    layer = Image.new("RGBA", image.size)
    layer.putalpha(ImageOps.invert(image.convert("L")))
    return saved(layer)


def heic(image):
    pillow_heif.from_pillow(image).save(file := io.BytesIO())
    return file.getvalue()


BLANK = Image.new("RGB", (900, 700), "white")
FILES = {
    "webp": lambda image: saved(image, "WEBP"),
    "heic": heic,
    "exif": mirrored_with_a_tag,
    "transparent": transparent,
    "16 bits": lambda image: saved(Image.fromarray(np.asarray(image.convert("L"), np.uint16) * 257)),
    "dark screenshot": lambda image: saved(ImageOps.invert(image)),
    "tiff, second page": lambda image: saved(BLANK, "TIFF", save_all=True, append_images=[image]),
    "pdf, second page": lambda image: saved(BLANK, "PDF", save_all=True, append_images=[image], quality=90),
    "word": in_word,
}


@pytest.mark.parametrize("name", FILES)
def test_each_kind_of_picture_file_is_read(name):
    assert faults(marked(FILES[name](printed()))) == FAULTS


def test_a_table_may_run_over_two_photos():
    assert faults(marked(saved(printed(GRID[:4])), saved(printed(GRID[:1] + GRID[4:])))) == FAULTS


def test_a_blank_cell_is_missing_and_moves_nothing():
    assert faults(marked(saved(drawn(labelled(changed({(2, 3): ""})))))) == {(2, 3): "missing"}


def test_a_level_missing_at_the_edge_of_a_photo_is_held_as_we_may_have_lost_it():
    assessment = marked(saved(printed(labelled(KEY)[:-1])))
    assert (set(faults(assessment).values()), assessment.score) == ({"unsure"}, 24)


@pytest.mark.parametrize("ruling", ["boxed", "none"])
def test_a_crossed_out_value_gives_way_to_its_correction(ruling):
    assert faults(marked(saved(drawn(labelled(KEY), ruling=ruling, struck={(4, 3): "0.1975"})))) == {}


def test_a_few_misread_labels_do_not_move_the_table():
    grid = [row.copy() for row in GRID]
    grid[0][3], grid[3][0], grid[6][0] = "0.9", "0.09", "0.7"
    assessment = marked(saved(printed(grid)))
    assert (faults(assessment), assessment.concerns) == (FAULTS, ())


@pytest.mark.parametrize(
    "image",
    [
        BLANK,
        Image.new("RGB", (3, 3)),
        Image.fromarray(np.random.default_rng(0).integers(0, 255, (600, 800), np.uint8)),
        printed([["I could", "not do", "this one"]] * 3),
    ],
    ids=["blank", "tiny", "noise", "words"],
)
def test_a_page_without_a_legible_table_has_no_score(image):
    assessment = marked(saved(image))
    assert (assessment.score, assessment.cells) == (None, ())
    assert "table" in str(assessment.concerns[0])


def test_a_cut_off_or_enormous_picture_gives_its_reason():
    with pytest.raises(UnreadableError, match="cut off"):
        read_file("page", SAMPLE.read_bytes()[:9000])
    with pytest.raises(UnreadableError, match="million pixels"):
        read_file("page", saved(Image.new("1", (12000, 12000))))


def test_real_lab_sheets_are_read_in_their_rows(examples):
    right = 0
    for path in (examples / "handwriting" / "real").glob("*.jpg"):
        truth = [line.split() for line in path.with_suffix(".txt").read_text().splitlines()]
        right += values_in_their_rows(read_file("page", path.read_bytes()), truth)
    assert right >= 0.97 * 166


def test_no_cell_of_the_composed_pages_is_charged_that_is_not_charged_when_typed(examples):
    tables = sorted((examples / "handwriting" / "composed").glob("*.csv"))
    assert len(tables) == 8
    for table in tables[::2]:
        [page] = [path for path in table.parent.glob(f"{table.stem}.*") if path != table]
        typed = {
            cell.position: cell.verdict
            for cell in marked(list(csv.reader(table.read_text().splitlines()))).cells
        }
        read = {cell.position: cell.verdict for cell in marked(page.read_bytes()).cells}
        differences = [read[position] for position in typed if read[position] != typed[position]]
        assert differences in (["unsure"] * count for count in range(4)), page.name


def test_tesseract_reads_print_in_one_call(monkeypatch):
    if not shutil.which("tesseract"):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Tesseract is not installed")
    import pytesseract

    calls, real = [], pytesseract.image_to_data
    monkeypatch.setattr(pytesseract, "image_to_data", lambda *a, **k: calls.append(1) or real(*a, **k))
    document = read_file("page", saved(printed()), Ocr.TESSERACT)
    assert values_in_their_rows(document, [row[2:-1] for row in GRID[1:]]) >= 23
    assert calls == [1]


def test_asking_for_tesseract_without_it_says_so():
    process = run("read", SAMPLE, "--ocr", "tesseract", env=os.environ | {"PATH": ""})
    assert (process.returncode, "needs the Tesseract program" in process.stderr) == (2, True)


def test_a_value_struck_out_with_one_slanting_stroke_is_not_charged():
    image = printed(labelled(changed({(2, 5): "0.2874"})))
    ImageDraw.Draw(image).line([(386, 266), (464, 254)], "black", 2)
    assert faults(marked(saved(image))) == {(2, 5): "unsure"}


def test_a_faint_value_among_dark_ones_is_not_missing():
    image = printed(labelled(changed({(2, 3): ""})))
    ImageDraw.Draw(image).text((390, 174), "0.174", (185, 185, 185), ImageFont.load_default(22))
    assert faults(marked(saved(image))) == {}


def test_digits_beyond_the_edge_of_the_photo_are_not_charged():
    assessment = marked(saved(printed(labelled(KEY)).crop((0, 0, 686, 312))))
    assert (assessment.score, set(faults(assessment).values())) == (24, {"unsure"})


def test_lines_of_working_are_no_table():
    steps = [[f"U{i},{j} =", "0.5(0.0256)", "+", f"0.5(0.{i}29{j})"] for j in (1, 2) for i in (1, 2, 3, 4)]
    assert marked(saved(printed(steps))).score is None


def test_a_handwritten_table_is_in_the_lines_too():
    document = read_file("page", saved(drawn()))
    lines = [[cell.text for cell in line] for line in document.lines]
    assert lines[lines.index(GRID[0]) :][: len(GRID)] == GRID
