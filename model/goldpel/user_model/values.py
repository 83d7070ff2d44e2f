"""The values of a user's datapath. Their operators only record what is to be computed."""

import operator
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from itertools import count
from typing import NamedTuple, NoReturn, TypeAlias

import numpy as np

from goldpel.errors import GoldpelError
from goldpel.fixed.datapath import Datapath
from goldpel.fixed.edges import Edge, Margins, Reach
from goldpel.fixed.signal import Array, Signal, aligned, compared
from goldpel.fixed.work import adders_for
from goldpel.user_model.code import Place

Number: TypeAlias = int | float | Fraction
Operand: TypeAlias = "Value | Number"

_FINEST_LITERAL = 16


class Run(NamedTuple):
    """What a step may use besides its operands."""

    path: Datapath
    pictures: Mapping[int, Signal]
    """By how many pictures back they lie."""


class Grid(NamedTuple):
    """The places at which a value exists."""

    rows: int
    columns: int
    edge: Edge


@dataclass(frozen=True, eq=False)
class Step:
    compute: Callable[..., Signal]
    """From a `Run` and the operands."""
    operands: Sequence["Step"] = ()
    grid: Grid | None = None
    """None for a constant."""
    planes: int = 1
    undefined: Callable[..., Margins] = Margins.widest
    """From the undefined borders of the operands."""
    multiplications: int = 0
    lines: range = range(1)
    """Those of its operand that it reads, relative to its own."""
    is_wide: bool = False
    """Its own intermediates may need 64 bits."""
    entries: int = 0
    """Of the table that it looks up."""
    place: Place = field(default_factory=Place.of_caller)
    number: int = field(default_factory=count().__next__)
    """Operands always have lower ones."""


def step_of(operand: Operand) -> Step:
    if isinstance(operand, Value):
        return operand._step
    exact = exact_number(operand)
    fraction = exact.denominator.bit_length() - 1
    if exact.denominator.bit_count() != 1 or fraction > _FINEST_LITERAL:
        raise GoldpelError(
            f"{operand} is not exact in binary; give it a word length, "
            f'as in path.constant("gain", {operand}, fraction=8)'
        )
    raw = exact.numerator
    signal = Signal(np.asarray(raw), fraction, raw, raw)
    return Step(lambda _: signal)


def exact_number(number: object) -> Fraction:
    plain = number.item() if isinstance(number, np.generic) else number
    if not isinstance(plain, int | float | Fraction):
        raise GoldpelError(f"a number is needed here, and this is {type(number).__name__}")
    return Fraction(plain)


def whole_number(number: object, what: str) -> int:
    if not isinstance(number, int | np.integer):
        raise GoldpelError(f"{what} has to be a whole number, and is {type(number).__name__}")
    return int(number)


def combined(compute: Callable[..., Signal], *operands: Operand) -> Step:
    """A step that works place by place."""
    steps = list(map(step_of, operands))
    return Step(compute, steps, common_grid(steps), max(step.planes for step in steps))


def common_grid(steps: Sequence[Step]) -> Grid | None:
    grids = list(dict.fromkeys(step.grid for step in steps if step.grid))
    if grids[1:]:
        sizes = " and ".join(f"{grid.columns}x{grid.rows}" for grid in grids)
        raise GoldpelError(f"values of sizes {sizes} meet here; resample both alike")
    return grids[0] if grids else None


def moved(source: Step, down: int, across: int, rows: int | None = None) -> Step:
    """Each sample's neighbour. `rows` is for a result with another field's lines."""
    if not (grid := source.grid) or (not down and not across and rows in (None, grid.rows)):
        return source
    lines = Reach(grid.rows, np.arange(rows or grid.rows) + down)
    pixels = Reach(grid.columns, np.arange(grid.columns) + across)
    places = lines.first if down or rows else None, pixels.first if across else None
    return Step(
        lambda _, picture: grid.edge.window(picture, *places).costing("window_bits"),
        [source],
        grid._replace(rows=len(lines.first)),
        source.planes,
        lambda undefined: grid.edge.spread(undefined, lines, pixels),
        lines=range(down, down + 1),
    )


def _arithmetic(function: Callable[..., Signal], *operands: Operand) -> "Value":
    return Value(combined(lambda _, *signals: function(*signals), *operands))


def _test(function: Callable[[Array, Array], Array], *operands: Operand) -> "Value":
    def compute(*signals: Signal) -> Signal:
        first, second = aligned(*signals)
        return Signal(np.asarray(compared(first, second, function)).view(np.int8), 0, 0, 1)

    return _arithmetic(compute, *operands)


def _logic(function: Callable[[Array, Array], Array], *operands: Operand) -> "Value":
    def compute(*signals: Signal) -> Signal:
        if any(s.fraction or s.low < 0 or s.high > 1 for s in signals):
            raise GoldpelError(
                "&, |, ^ and ~ join comparisons; to keep some bits of a number, give "
                'path.node a format and overflow="wrap"'
            )
        return Signal(np.asarray(function(*(s.raw for s in signals))).view(np.int8), 0, 0, 1)

    return _arithmetic(compute, *operands)


def _refusal(message: str) -> Callable[..., NoReturn]:
    def refuse(*_: object, **__: object) -> NoReturn:
        raise GoldpelError(message)

    return refuse


class Value:
    """An exact fixed-point value at every pixel, whose range is derived.

    `+`, `-`, `*`, `abs`, `<<` and `/` by a power of two lose no bit. A comparison gives 0 or 1,
    and `&`, `|`, `^` and `~` join comparisons.
    """

    __array_ufunc__ = None  # So that a numpy number on the left leaves the operation to this class.

    def __init__(self, step: Step) -> None:
        self._step = step

    def at(self, row: int, column: int) -> "Value":
        """This value at a neighbour, `row` lines down and `column` pixels to the right."""
        offsets = whole_number(row, "a row"), whole_number(column, "a column")
        return Value(moved(self._step, *offsets))

    def __add__(self, other: Operand) -> "Value":
        return _arithmetic(operator.add, self, other)

    def __sub__(self, other: Operand) -> "Value":
        return _arithmetic(operator.sub, self, other)

    def __rsub__(self, other: Operand) -> "Value":
        return _arithmetic(operator.sub, other, self)

    def __mul__(self, other: Operand) -> "Value":
        adders = 2 if isinstance(other, Value) else adders_for(exact_number(other).numerator)
        if adders > 1:
            return Value(replace(combined(lambda _, a, b: a * b, self, other), multiplications=1))
        return _arithmetic(lambda a, b: (a * b).costing("adder_bits", adders), self, other)

    __radd__ = __add__
    __rmul__ = __mul__

    def __truediv__(self, power_of_two: int) -> "Value":
        exact = Fraction(0) if isinstance(power_of_two, Value) else exact_number(power_of_two)
        if exact.denominator != 1 or exact < 1 or exact.numerator.bit_count() != 1:
            raise GoldpelError(
                "only / by a power of two is exact; name any other quotient, "
                'as in path.divide("mean", total, 9)'
            )
        return _arithmetic(lambda signal: signal / int(exact), self)

    def __lshift__(self, bits: int) -> "Value":
        return self * (1 << whole_number(bits, "a shift"))

    def __pow__(self, exponent: int) -> "Value":
        if whole_number(exponent, "an exponent") < 1:
            raise GoldpelError("an exponent has to be 1 or more; use path.divide or path.table")
        return self if exponent == 1 else self * self ** (exponent - 1)

    def __neg__(self) -> "Value":
        return _arithmetic(operator.neg, self)

    def __abs__(self) -> "Value":
        return _arithmetic(abs, self)

    def __lt__(self, other: Operand) -> "Value":
        return _test(np.less, self, other)

    def __le__(self, other: Operand) -> "Value":
        return _test(np.less_equal, self, other)

    def __gt__(self, other: Operand) -> "Value":
        return _test(np.greater, self, other)

    def __ge__(self, other: Operand) -> "Value":
        return _test(np.greater_equal, self, other)

    def __eq__(self, other: Operand) -> "Value":  # type: ignore[override]
        return _test(np.equal, self, other)

    def __ne__(self, other: Operand) -> "Value":  # type: ignore[override]
        return _test(np.not_equal, self, other)

    def __and__(self, other: Operand) -> "Value":
        return _logic(np.logical_and, self, other)

    def __or__(self, other: Operand) -> "Value":
        return _logic(np.logical_or, self, other)

    def __xor__(self, other: Operand) -> "Value":
        return _logic(np.logical_xor, self, other)

    def __invert__(self) -> "Value":
        return self ^ 1

    __hash__ = object.__hash__
    __rshift__ = __floordiv__ = _refusal(
        'only a node may drop bits; write path.node("name", value / 16, rounding="floor")'
    )
    __rtruediv__ = _refusal('name the quotient, as in path.divide("ratio", 255, value)')
    __mod__ = _refusal('to keep the low bits, give path.node a format and overflow="wrap"')
    __bool__ = _refusal(
        "a value differs from pixel to pixel, so if, and, or, min and max cannot test it; "
        "use path.where, &, |, path.min and path.max"
    )
    __index__ = __float__ = __array__ = _refusal(
        "a value is not a number or an array; use path.table for a function of it, or leave out "
        "@goldpel.datapath to work on numpy arrays"
    )
