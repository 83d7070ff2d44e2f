"""What goldpel draws for a scaler whose output wraps around where it should saturate."""

from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from PIL import Image

import goldpel
from manual.figures.sheet import write_sheet

PIPELINE, SOURCE = "scale=lanczos3:factor=2", "pattern:zoneplate:72x48"
_PANEL = 288, 192


class Mismatch(NamedTuple):
    expected: Image.Image
    actual: Image.Image
    errors: Image.Image
    verdict: goldpel.Verdict


def planted_mismatch() -> Mismatch:
    """The faulty model's beats stand for a simulator's dump, so that none has to run."""
    with TemporaryDirectory() as scratch:
        right, wrong, picture = (Path(scratch, name) for name in ("right", "wrong", "errors.png"))
        goldpel.write_vectors(PIPELINE, SOURCE, right)
        goldpel.write_vectors(f"{PIPELINE}:overflow.output=wrap", SOURCE, wrong)
        verdict = goldpel.compare(
            right, wrong / "expected.hex", difference=picture, report=Path(scratch, "report.html")
        )
        drawn = Image.open(picture).convert("RGB")
    drawn = drawn.resize((3 * _PANEL[0], _PANEL[1]), Image.Resampling.NEAREST)
    width = drawn.width // 3
    expected, actual, errors = (
        drawn.crop((k * width, 0, (k + 1) * width, drawn.height)) for k in range(3)
    )
    return Mismatch(expected, actual, errors, verdict)


def draw_mismatch(path: Path) -> None:
    found = planted_mismatch()
    panels = {
        "Expected": found.expected,
        "Actual": found.actual,
        "Errors: red too high, blue too low": found.errors,
    }
    write_sheet(path, panels, columns=3)
