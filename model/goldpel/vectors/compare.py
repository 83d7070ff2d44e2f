"""Compare the beats that left a port with those that a set expects."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from goldpel.vectors.beats import SIDEBANDS
from goldpel.vectors.manifest import StreamRecord


@dataclass(frozen=True)
class Mismatch:
    """The first bad beat of a port. Rows count within the plane's frame, from 0."""

    port: str
    kind: str
    """`pixel`, `sideband`, `unknown` (X or Z), `missing` or `extra`."""
    frame: int
    field: str | None
    row: int
    column: int
    component: str | None
    expected: int | None
    actual: int | str | None

    def __str__(self) -> str:
        field = f" ({self.field} field)" if self.field else ""
        place = f"{self.port}: frame {self.frame}{field}, row {self.row}, column {self.column}"
        if self.kind == "missing":
            return f"{place}: the output ends here, too early"
        if self.kind == "extra":
            return f"{self.port}: extra beats follow the last frame, {self.frame - 1}"
        return f"{place}, {self.component}: expected {self.expected}, got {self.actual}"


@dataclass(frozen=True)
class Comparison:
    port: str
    expected_beats: int
    actual_beats: int
    wrong_beats: int
    first: Mismatch | None


def compare_stream(record: StreamRecord, expected_path: Path, actual_path: Path) -> Comparison:
    """Both files are in the set's own hex form, though `actual` may have X and Z digits."""
    line_size = 2 + record.tdata_bits // 4
    first, wrong_beats = None, 0
    with expected_path.open("rb") as expected_file, actual_path.open("rb") as actual_file:
        for picture in range(record.pictures):
            size = record.lines_of(picture) * record.width * line_size
            expected, actual = expected_file.read(size), actual_file.read(size)
            if actual == expected and len(actual) == size:
                continue
            count = len(actual) // line_size
            want, got = (
                np.frombuffer(text, np.uint8, count * line_size).reshape(count, line_size)
                for text in (expected, actual)
            )
            wrong = np.flatnonzero((want != got).any(axis=1))
            wrong_beats += len(wrong)
            if first is None and len(wrong):
                beat = int(wrong[0])
                fault = _explain(record, want[beat].tobytes(), got[beat].tobytes())
                first = _locate(record, picture, beat, *fault)
            first = first or _locate(record, picture, count, "missing")
        if actual_file.read(1):
            first = first or _locate(record, record.pictures, 0, "extra")
    actual_beats = actual_path.stat().st_size // line_size
    return Comparison(record.port, record.beats, actual_beats, wrong_beats, first)


def _locate(
    record: StreamRecord,
    picture: int,
    beat: int,
    kind: str,
    component: str | None = None,
    expected: int | None = None,
    actual: int | str | None = None,
) -> Mismatch:
    row, column = divmod(beat, record.width)
    frame, index = divmod(picture, len(record.lines))
    field = record.fields[index] if record.fields else None
    if field:
        row = 2 * row + (field == "bottom")
    return Mismatch(record.port, kind, frame, field, row, column, component, expected, actual)


def _explain(
    record: StreamRecord, expected: bytes, actual: bytes
) -> tuple[str, str, int, int | str]:
    """The kind, name and two values of the first part of a beat that differs."""
    want, got = _to_bits(expected), _to_bits(actual)
    used, top = len(record.components) * record.depth, record.tdata_bits
    parts = [
        ("pixel", name, index * record.depth, (index + 1) * record.depth)
        for index, name in enumerate(record.components)
    ]
    parts += [("sideband", name, top + k, top + k + 1) for k, name in enumerate(SIDEBANDS)]
    parts += [("pixel", "padding", used, top), ("sideband", "spare", top + 3, top + 4)]
    for kind, name, low, high in parts:
        if want[low:high] != got[low:high]:
            value = int(want[low:high][::-1], 2)
            if "x" in got[low:high]:
                return "unknown", name, value, "X or Z"
            return kind, name, value, int(got[low:high][::-1], 2)
    return "unknown", "beat", int(expected, 16), repr(actual)


def _to_bits(line: bytes) -> str:
    """The lowest bit first. An unknown digit is four unknown bits."""
    digits = line[:-1].decode("ascii", "replace")
    return "".join(f"{int(d, 16):04b}" if d in "0123456789abcdef" else "xxxx" for d in digits)[::-1]
