"""Compare the beats that left a port with those that a set expects."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from goldpel.errors import GoldpelError
from goldpel.fixed.signal import Array
from goldpel.vectors.beats import SIDEBANDS, field_of, to_digits
from goldpel.vectors.manifest import StreamRecord

# Larger errors share the histogram's end bins.
LARGEST_BIN = 8


@dataclass(frozen=True)
class Allowance:
    """What is let through. With either set, a match is not bit-exact, and says so."""

    tolerance: int = 0
    border: int = 0

    def __post_init__(self) -> None:
        if self.tolerance < 0 or self.border < 0:
            raise GoldpelError("--tolerance and --ignore-border cannot be negative")

    def check(self, record: StreamRecord) -> None:
        if 2 * self.border >= min(record.width, *record.lines):
            raise GoldpelError(f"a border of {self.border} leaves nothing of {record.port}")
        if self.tolerance >= (1 << record.depth) - 1:
            raise GoldpelError(f"a tolerance of {self.tolerance} lets every value through")

    @property
    def caveats(self) -> list[str]:
        tolerance = f"errors of up to {self.tolerance} LSB were let through"
        border = f"the values in a border of {self.border} pixels were not checked"
        return [tolerance] * bool(self.tolerance) + [border] * bool(self.border)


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
    component: str | None = None
    expected: int | None = None
    actual: int | str | None = None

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
    excused_beats: int = 0
    """Those that differ, but within the allowance."""
    histogram: dict[int, int] = field(default_factory=dict)
    """How many samples are too high or low by each amount, up to LARGEST_BIN."""


def read_pictures(record: StreamRecord, path: Path) -> Iterator[Array]:
    """Each picture's beats as digits. A file that ends early gives short or empty ones."""
    with path.open("rb") as file:
        for picture in range(record.pictures):
            size = record.lines_of(picture) * record.width * record.line_size
            yield to_digits(file.read(size), record.tdata_bits)


def compare_stream(
    record: StreamRecord, expected: Path, actual: Path, allowance: Allowance
) -> Comparison:
    """Both files are in the set's own hex form, though `actual` may have X and Z digits."""
    first, wrong_beats, excused_beats = None, 0, 0
    histogram: Counter[int] = Counter()
    pictures = zip(read_pictures(record, expected), read_pictures(record, actual), strict=True)
    for picture, (want, got) in enumerate(pictures):
        if np.array_equal(want, got) and len(want):
            continue
        differing = np.flatnonzero((want[: len(got)] != got).any(axis=1))
        parts = _parts(record, want[differing], got[differing])
        row, column = np.divmod(differing, record.width)
        far = record.lines_of(picture) - 1 - row, record.width - 1 - column
        margin = np.min([row, column, *far], axis=0)
        bad = np.zeros((len(parts), len(differing)), bool)
        for index, (_, _, wanted, came) in enumerate(parts):
            bad[index] = wanted != came
            if index < len(record.components):
                errors = (came - wanted)[bad[index] & (came >= 0)].clip(-LARGEST_BIN, LARGEST_BIN)
                sizes, counts = np.unique(errors, return_counts=True)
                histogram.update(dict(zip(sizes.tolist(), counts.tolist(), strict=True)))
                close = (came >= 0) & (abs(came - wanted) <= allowance.tolerance)
                bad[index] &= ~close & (margin >= allowance.border)
        wrong = np.flatnonzero(bad.any(axis=0))
        wrong_beats += len(wrong)
        excused_beats += len(differing) - len(wrong)
        if first is None and len(wrong):
            kind, name, wanted, came = parts[int(np.argmax(bad[:, wrong[0]]))]
            value = int(came[wrong[0]])
            found = (kind, value) if value >= 0 else ("unknown", "X or Z")
            place = _locate(record, picture, int(differing[wrong[0]]))
            first = Mismatch(record.port, found[0], *place, name, int(wanted[wrong[0]]), found[1])
        if first is None and len(got) < record.lines_of(picture) * record.width:
            first = Mismatch(record.port, "missing", *_locate(record, picture, len(got)))
    if first is None and actual.stat().st_size > record.beats * record.line_size:
        first = Mismatch(record.port, "extra", *_locate(record, record.pictures, 0))
    beats = record.beats, actual.stat().st_size // record.line_size, wrong_beats
    return Comparison(record.port, *beats, first, excused_beats, dict(sorted(histogram.items())))


def _parts(record: StreamRecord, want: Array, got: Array) -> list[tuple[str, str, Array, Array]]:
    """Every bit of these beats, as (kind, name, expected, actual). The components come first."""
    used, top = len(record.components) * record.depth, record.tdata_bits
    fields = [("pixel", c, k * record.depth, record.depth) for k, c in enumerate(record.components)]
    fields += [("sideband", name, top + k, 1) for k, name in enumerate([*SIDEBANDS, "spare bit"])]
    fields += [("pixel", "padding", used, top - used)] * (top > used)
    return [
        (kind, name, field_of(want, low, bits), field_of(got, low, bits))
        for kind, name, low, bits in fields
    ]


def _locate(record: StreamRecord, picture: int, beat: int) -> tuple[int, str | None, int, int]:
    row, column = divmod(beat, record.width)
    frame, index = divmod(picture, len(record.lines))
    field = record.fields[index] if record.fields else None
    return frame, field, 2 * row + (field == "bottom") if field else row, column
