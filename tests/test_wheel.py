import zipfile

from hatchling.builders.wheel import WheelBuilder

from tests.samples import ROOT


def test_the_wheel_holds_every_template_script_and_sample(tmp_path):
    [wheel] = WheelBuilder(str(ROOT)).build(directory=str(tmp_path), versions=["standard"])
    files = (
        path for path in (ROOT / "grader").rglob("*") if path.is_file() and "__pycache__" not in path.parts
    )
    rubrics = {f"grader/starter/rubrics/{path.name}" for path in (ROOT / "rubrics").iterdir()}
    with zipfile.ZipFile(wheel) as archive:
        assert {*(path.relative_to(ROOT).as_posix() for path in files), *rubrics} - set(
            archive.namelist()
        ) == set()
