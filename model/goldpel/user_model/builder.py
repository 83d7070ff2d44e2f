"""The two arguments of a user's datapath: `path` names and rounds, and `pixel` reads."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import partial, reduce
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from goldpel.errors import GoldpelError, choose
from goldpel.fixed.edges import Edge, Reach
from goldpel.fixed.format import Format
from goldpel.fixed.rounding import Overflow, Rounding
from goldpel.fixed.signal import Array, Signal, maximum, minimum, weighted_sum, where
from goldpel.options import Pair
from goldpel.user_model.code import Place
from goldpel.user_model.values import (
    Grid,
    Number,
    Operand,
    Run,
    Step,
    Value,
    combined,
    exact_number,
    moved,
    whole_number,
)
from goldpel.video.format import MAX_SIZE, Stream, VideoFormat

RoundingName = Literal["floor", "ceil", "toward-zero", "half-up", "half-away", "half-even"]
OverflowName = Literal["saturate", "wrap"]

MOST_BACK = 8


@dataclass(frozen=True)
class Site:
    """What one call of the user's function describes."""

    format: VideoFormat
    stream: Stream
    parity: int | None
    components: Sequence[str]
    """Those of the stream that it computes."""
    edge: Edge
    deinterlaces: bool

    def grid(self, back: int = 0) -> Grid:
        parity = None if self.parity is None else (self.parity + back) % 2
        return Grid(self.stream.rows(parity), self.stream.width, self.edge)

    @property
    def result_grid(self) -> Grid:
        """That of the missing lines, or of the picture."""
        return self.grid(self.deinterlaces)

    def samples(self, components: Sequence[str], back: int = 0) -> Step:
        planes = [self.stream.components.index(name) for name in components]
        chosen = slice(None) if planes == list(range(len(self.stream.components))) else planes
        return Step(
            lambda run: run.pictures[back].map(lambda raw: raw[..., chosen, :, :]),
            grid=self.grid(back),
            planes=len(planes),
        )


@dataclass
class Declarations:
    """What the function said of its nodes, for the stage's own choices to override."""

    bits: dict[str, Format] = field(default_factory=dict)
    rounding: dict[str, Rounding] = field(default_factory=dict)
    overflow: dict[str, Overflow] = field(default_factory=dict)
    kinds: dict[str, tuple[object, ...]] = field(default_factory=dict)
    furthest_back: int = 0


class Pixels:
    """The input, around the pixel that is being computed."""

    def __init__(self, site: Site, declared: Declarations) -> None:
        self._site, self._declared = site, declared
        self._sources: dict[tuple[object, ...], Step] = {}
        self._read: dict[tuple[object, ...], Value] = {}
        self.depth: int = site.format.depth
        """The bits of a sample."""

    def __call__(
        self, row: int = 0, column: int = 0, component: str | None = None, *, back: int = 0
    ) -> Value:
        """The sample `row` lines down and `column` pixels to the right, `back` pictures ago.

        Without a `component`, such as "R" or "Cb", each component reads its own samples.
        """
        row, column = whole_number(row, "a row"), whole_number(column, "a column")
        if not 0 <= whole_number(back, "back") <= MOST_BACK:
            raise GoldpelError(f"back is {back}; give 0 to {MOST_BACK} frames or fields")
        self._declared.furthest_back = max(self._declared.furthest_back, back)
        site, origin = self._site, (component, back)
        if origin not in self._sources:
            components = [self._named(component)] if component else site.components
            self._sources[origin] = site.samples(components, back)
        if (key := (row, column, origin)) not in self._read:
            rows = site.result_grid.rows
            source, down = self._sources[origin], self._line(row, back)
            own_rows = None if rows == site.grid(back).rows else rows
            self._read[key] = Value(moved(source, down, column, own_rows))
        return self._read[key]

    def _named(self, component: str) -> str:
        names = {name.lower(): name for name in self._site.format.plane_names}
        name = names[choose("component", component, names)]
        if name not in self._site.stream.components:
            raise GoldpelError(
                f"in {self._site.format.layout}, luma and chroma are computed apart; put "
                'chroma=yuv444 before this stage or, to change luma alone, give only="Y"'
            )
        return name

    def _line(self, row: int, back: int) -> int:
        """A deinterlacer counts the lines of a frame, from the missing one."""
        if not self._site.deinterlaces or (parity := self._site.parity) is None:
            return row
        down, is_between = divmod(1 - parity + row - (parity + back) % 2, 2)
        if is_between:
            needed = "even" if back % 2 else "odd"
            raise GoldpelError(f"the field at back={back} has no row {row}; its rows are {needed}")
        return down

    @property
    def x(self) -> Value:
        """The pixel's column, from 0."""
        return self._place(1)

    @property
    def y(self) -> Value:
        """The pixel's line in its frame or field, from 0."""
        return self._place(0)

    def _place(self, axis: int) -> Value:
        grid = self._site.result_grid

        def compute(run: Run) -> Signal:
            places = np.indices(grid[:2], sparse=True)[axis]
            shape = *run.pictures[0].raw.shape[:-3], 1, grid.rows, grid.columns
            return Signal(np.broadcast_to(places, shape), 0, 0, places.size - 1)

        return Value(Step(compute, grid=grid))


class Builder:
    """Whatever rounds has a name. A stage can set its `bits`, `rounding` and `overflow`."""

    def __init__(self, site: Site, declared: Declarations) -> None:
        self._site, self._declared = site, declared
        self._named: list[Step] = []
        self._size = Pair(site.format.width, site.format.height)

    def _declare(self, name: str, rounding: str, *choices: object) -> str:
        """Returns the node's description."""
        if not re.fullmatch(r"[a-z][a-z0-9_]*", str(name)) or name in ("output", "all"):
            raise GoldpelError(
                f"{name!r} cannot name a node; the first argument is a name in lower case, "
                "other than output and all"
            )
        if self._declared.kinds.setdefault(name, (rounding, *choices)) != (rounding, *choices):
            raise GoldpelError(f"the node {name} has other settings elsewhere; rename one")
        self._declared.rounding[name] = Rounding(choose("rounding", rounding, Rounding))
        return f"from line {Place.of_caller().line}"

    def _kept(self, step: Step) -> Value:
        self._named.append(step)
        return Value(step)

    def node(
        self,
        name: str,
        value: Operand,
        fraction: int = 0,
        *,
        rounding: RoundingName = "half-up",
        format: str | None = None,
        overflow: OverflowName = "saturate",
    ) -> Value:
        """`value` rounded to `fraction` bits or, with a `format` such as "S6.2", confined to it."""
        fraction = whole_number(fraction, "fraction")
        about = self._declare(name, rounding, "node", fraction, format, overflow)
        self._declared.overflow[name] = Overflow(choose("overflow", overflow, Overflow))
        if format:
            self._declared.bits[name] = Format.parse(format)
        return self._kept(combined(lambda run, a: run.path.node(name, a, fraction, about), value))

    def constant(
        self, name: str, value: Number, fraction: int, *, rounding: RoundingName = "half-up"
    ) -> Value:
        """`value` rounded to `fraction` bits. Several constants may share a name, and a format."""
        exact, fraction = exact_number(value), whole_number(fraction, "fraction")
        about = self._declare(name, rounding, "constant", fraction)
        return self._kept(Step(lambda run: run.path.constant(name, exact, fraction, about)))

    def table(
        self,
        name: str,
        entries: ArrayLike,
        index: Operand,
        fraction: int = 0,
        *,
        rounding: RoundingName = "half-up",
    ) -> Value:
        """`entries[index]`, with each entry rounded to `fraction` bits."""
        numbers, fraction = _numbers(entries, 1), whole_number(fraction, "fraction")
        about = self._declare(name, rounding, "constant", fraction)

        def compute(run: Run, at: Signal) -> Signal:
            if at.fraction > 0:
                raise GoldpelError("the index has fraction bits; round it with path.node")
            at = at.padded(0)
            if at.low < 0 or at.high >= len(numbers):
                raise GoldpelError(
                    f"the index can be {at.low} to {at.high}, and the table has {len(numbers)} "
                    "entries; limit it with path.min and path.max"
                )
            table = run.path.constant(name, numbers, fraction, about)
            places = np.rint(at.raw).astype(int) if at.raw.dtype.kind == "f" else at.raw
            return table.map(lambda raw: raw.take(places, mode="clip"))

        return self._kept(replace(combined(compute, index), entries=len(numbers)))

    def divide(
        self,
        name: str,
        dividend: Operand,
        divisor: Operand,
        fraction: int = 0,
        *,
        rounding: RoundingName = "half-up",
    ) -> Value:
        """The exact quotient, rounded to `fraction` bits.

        0 / 0 is 0. Anything else over 0 is as large as any quotient can be, with its own sign.
        """
        fraction = whole_number(fraction, "fraction")
        about = self._declare(name, rounding, "node", fraction)

        def compute(run: Run, above: Signal, below: Signal) -> Signal:
            if below.low < 0:
                above, below = where(below < 0, -above, above), abs(below)
            least = Fraction(max(below.low, 1)) / Fraction(2) ** below.fraction
            most = Fraction(max(-above.low, above.high)) / Fraction(2) ** above.fraction
            limit = math.ceil(most / least)
            return run.path.quotient(name, above, below, limit, fraction, about, range(25))

        return self._kept(replace(combined(compute, dividend, divisor), is_wide=True))

    def where(self, condition: Value, chosen: Operand, otherwise: Operand) -> Value:
        """`chosen` where the `condition` is not 0. Coverage counts both ways."""
        point = f"choice at line {Place.of_caller().line}"

        def compute(run: Run, test: Signal, first: Signal, second: Signal) -> Signal:
            holds = test.raw != 0
            run.path.cover(point, lambda: {"true": holds.any(), "false": not holds.all()})
            return where(holds, first, second)

        return Value(combined(compute, condition, chosen, otherwise))

    def min(self, first: Operand, *others: Operand) -> Value:
        """The least of the values."""
        return Value(combined(lambda _, *each: reduce(minimum, each), first, *others))

    def max(self, first: Operand, *others: Operand) -> Value:
        """The greatest of the values."""
        return Value(combined(lambda _, *each: reduce(maximum, each), first, *others))

    def resample(
        self,
        name: str,
        value: Value,
        weights: ArrayLike,
        fraction: int,
        *,
        width: int | None = None,
        height: int | None = None,
        step: Number | None = None,
        start: Number = 0,
        rounding: RoundingName = "half-up",
    ) -> Value:
        """`value` at a new `width` or `height` of the frame, by a polyphase filter.

        Output i lies at `start + i * step`; `step` is by default the ratio of the sizes. The
        position's fraction, truncated, picks a row of `weights`, which are rounded to `fraction`
        bits. Tap `(taps - 1) // 2` is the sample at or before the position.
        """
        table, fraction = _numbers(weights, 2), whole_number(fraction, "fraction")
        about = self._declare(name, rounding, "constant", fraction)
        source, site, is_down = value._step, self._site, width is None
        if (width is None) == (height is None) or not (grid := source.grid):
            raise GoldpelError("resample takes pixels along one axis; give width or height")
        size = whole_number(height if is_down else width, "a size")
        if not 1 <= size <= MAX_SIZE:
            raise GoldpelError(f"the size {size} is outside 1 to {MAX_SIZE}")
        count, given = -(-size // site.stream.spacing[is_down]), grid.columns
        if is_down:
            count, given = replace(site.stream, height=count).rows(site.parity), grid.rows
        usual = Fraction((site.format.width, site.format.height)[is_down], size)
        stride = usual if step is None else exact_number(step)
        if stride <= 0:
            raise GoldpelError(f"step is {step}; give the input samples for each output sample")
        self._size = self._size._replace(**{"xy"[is_down]: size})
        origin, (phases, taps) = exact_number(start), table.shape
        places = np.array([math.floor((origin + k * stride) * phases) for k in range(count)])
        reach = Reach(given, places // phases - (taps - 1) // 2, taps)
        other = grid.columns if is_down else grid.rows
        kept = Reach(other, np.arange(other))
        down, across = (reach, kept) if is_down else (kept, reach)

        def compute(run: Run, picture: Signal) -> Signal:
            extended = grid.edge.window(picture, down.span, across.span)
            rows = run.path.constant(name, table, fraction, about, weighs="line")
            first = reach.first - reach.first[0]
            return weighted_sum(extended, first, rows, places % phases, -1 - is_down)

        undefined = partial(grid.edge.spread, down=down, across=across)
        result = Grid(len(down.first), len(across.first), grid.edge)
        lines = range(taps if is_down else 1)
        return self._kept(Step(compute, [source], result, source.planes, undefined, taps, lines))


def _numbers(given: ArrayLike, dimensions: int) -> Array:
    numbers = np.array(given, float)
    if numbers.ndim != dimensions or not numbers.size or not np.isfinite(numbers).all():
        form = "a list of numbers" if dimensions == 1 else "a row of taps for each phase"
        raise GoldpelError(f"the table has shape {numbers.shape}; give {form}, all finite")
    return numbers
