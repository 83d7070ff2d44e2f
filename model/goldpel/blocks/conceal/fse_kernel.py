"""The extrapolation itself, in the frequency domain.

A real picture's spectrum is symmetric, so only its upper rows are kept, and waves are chosen in
conjugate pairs. Complex arrays have their real and imaginary parts along the first axis.
"""

from typing import Any, NamedTuple

import numpy as np

from goldpel.blocks.refine.kernel import FILLED, KNOWN, LOST
from goldpel.fixed.lanes import inline, kernel, routine
from goldpel.fixed.signal import Array
from goldpel.fixed.stepwise import Step, is_integer, ratio, settle

REUSE_BITS = 4
GAIN_LIMIT = 2

_OUTSIDE = FILLED + 1
_NO_LIMIT = 1 << 62
_SAMPLE, _PARTIAL, _SPECTRUM, _RESIDUAL, _MAGNITUDE, _GAIN, _COEFFICIENT, _OUTPUT = range(8)

# More than the RTL spends between any two of its loops.
_PAUSE = 64


class Plan(NamedTuple):
    block: int
    support: int
    tile: int
    size: int
    iterations: int
    factor: int
    """In 256ths; 0 for the full compensation."""
    reuse: int
    depth: int

    @property
    def side(self) -> int:
        return self.block + 2 * self.support

    @property
    def rows(self) -> int:
        return self.size // 2 + 1

    @property
    def is_full(self) -> bool:
        return not self.factor

    def share_bits(self, weight_bits: int) -> int:
        """Enough that a window's weights, read with so many fraction bits, sum to under 1."""
        return weight_bits + REUSE_BITS + (self.side**2).bit_length()


class Points(NamedTuple):
    """Powers of two that follow from the nodes' binary points."""

    whole_share: int
    partial_limit: int
    spectrum_limit: int
    residual_limit: int
    residual_scale: int
    dividend_scale: int
    gain_limit: int


class Tables(NamedTuple):
    weight: Array
    twiddle: Array
    preference: Array


class Steps(NamedTuple):
    sample: Step
    partial: Step
    spectrum: Step
    residual: Step
    magnitude: Step
    gain: Step
    coefficient: Step
    output: Step


class _Work(NamedTuple):
    basis: Array
    """The twiddle for each frequency and position."""
    levels: Array
    """The weight of a pixel in each state, in sixteenths."""
    shares: Array
    samples: Array
    partial: Array
    residual: Array
    overlaps: Array
    """The weights' whole spectrum and its magnitude, with each row twice, for cyclic shifts."""
    magnitudes: Array
    model: Array
    seen: Array
    """For a watcher, the least and greatest value that the block gave to each step; or empty."""


def conceal(
    planes: Array,
    lost: Array,
    plan: Plan,
    points: Points,
    tables: Tables,
    steps: Steps,
    extremes: Array,
) -> int:
    """Fills in `planes`, and returns a bound on the RTL's clocks."""
    side, size, rows, kind = plan.side, plan.size, plan.rows, planes.dtype
    around = [(plan.support, plan.support + plan.tile)] * 2
    states = np.pad(lost.astype(np.uint8), around, constant_values=_OUTSIDE)
    padded = np.pad(planes, [(0, 0), *around])
    levels = np.zeros(_OUTSIDE + 1, kind)
    levels[[KNOWN, FILLED]] = 1 << REUSE_BITS, plan.reuse
    basis = np.moveaxis(tables.twiddle[np.outer(range(size), range(size)) % size], -1, 0)
    shapes = [(side, side), (side, side), (2, rows, side), (2, rows, size)]
    shapes += [(3, size, 2 * size), (rows, size), (plan.block, plan.block)]
    seen = np.zeros((len(steps) * bool(extremes.size), 2), kind)
    work = _Work._make([basis.copy(), levels, *(np.zeros(shape, kind) for shape in shapes), seen])
    blocks = _conceal(padded, states, plan, points, tables, steps, work, extremes)
    planes[:] = padded[:, plan.support :, plan.support :][:, : lost.shape[0], : lost.shape[1]]

    per_tile = (plan.tile // plan.block) ** 2
    tiles = np.prod([-(-length // plan.tile) for length in lost.shape])
    probe, weigh = plan.block**2 + _PAUSE, side**2 + _PAUSE
    transform = rows * side * (side + size) + 2 * _PAUSE
    iteration = 2 * rows * size + probe + 3 * _PAUSE
    component = transform + plan.iterations * iteration + probe
    per_block = per_tile * (probe + weigh) + transform + len(planes) * component
    return int(tiles * per_tile * probe + blocks * per_block)


@kernel
def _conceal(
    planes: Array,
    states: Array,
    plan: Plan,
    points: Points,
    tables: Tables,
    steps: Steps,
    work: _Work,
    extremes: Array,
) -> int:
    """The pictures are padded, so that a block's window starts at the block's own position."""
    blocks, padding = 0, 2 * plan.support + plan.tile
    for top in range(0, states.shape[0] - padding, plan.tile):
        for left in range(0, states.shape[1] - padding, plan.tile):
            while True:
                y, x, total = _best_supported(states, top, left, plan, tables, work)
                if total < 0:
                    break
                _conceal_block(planes, states, y, x, total, plan, points, tables, steps, work)
                for step in range(len(work.seen)):
                    for end in range(2):
                        extremes[step, y // plan.block, x // plan.block, end] = work.seen[step, end]
                        work.seen[step, end] = 0
                blocks += 1
    return blocks


@routine
def _best_supported(
    states: Array, top: int, left: int, plan: Plan, tables: Tables, work: _Work
) -> tuple[int, int, Any]:
    """Of a tile's blocks with losses, the first whose weights sum highest; -1 if there is none."""
    best_y, best_x, most = 0, 0, work.levels[LOST] - 1
    for y in range(top, top + plan.tile, plan.block):
        for x in range(left, left + plan.tile, plan.block):
            has_losses = False
            for row in range(y + plan.support, y + plan.support + plan.block):
                for column in range(x + plan.support, x + plan.support + plan.block):
                    has_losses |= states[row, column] == LOST
            total = _weigh(states, y, x, tables.weight, work) if has_losses else most
            if total > most:
                best_y, best_x, most = y, x, total
    return best_y, best_x, most


@inline
def _weigh(states: Array, y: int, x: int, weights: Array, work: _Work) -> Any:
    known, filled, total = work.levels[KNOWN], work.levels[FILLED], work.levels[LOST]
    for m in range(len(weights)):
        near = states[y + m, x:]
        for n in range(len(weights)):
            level = known * (near[n] == KNOWN) + filled * (near[n] == FILLED)
            work.shares[m, n] = weights[m, n] * level
            total += work.shares[m, n]
    return total


@routine
def _conceal_block(
    planes: Array,
    states: Array,
    y: int,
    x: int,
    total: Any,
    plan: Plan,
    points: Points,
    tables: Tables,
    steps: Steps,
    work: _Work,
) -> None:
    """A block with no support at all becomes mid-grey."""
    side, scale = len(work.shares), 1
    if total > 0:
        _weigh(states, y, x, tables.weight, work)
        while 2 * scale * total < points.whole_share:
            scale *= 2
        # The weights' own spectrum is that of a picture which is one step above white.
        for m in range(side):
            for n in range(side):
                work.samples[m, n] = work.shares[m, n] * (scale << plan.depth)
        _transform(work, points, steps)
        _keep_overlaps(work, plan, steps)
    for c in range(len(planes)):
        if total > 0:
            for m in range(side):
                for n in range(side):
                    work.samples[m, n] = work.shares[m, n] * scale * planes[c, y + m, x + n]
            _transform(work, points, steps)
            _pursue(total * scale, plan, points, tables, steps, work)
        for m in range(plan.block):
            for n in range(plan.block):
                row, column = y + plan.support + m, x + plan.support + n
                if states[row, column] == LOST:
                    planes[c, row, column] = 1 << plan.depth - 1
                    if total > 0:
                        planes[c, row, column] = settle(
                            _note(work.model[m, n], work.seen, _OUTPUT), steps.output
                        )
                    if c == len(planes) - 1:
                        states[row, column] = FILLED


@routine
def _settle_all(values: Array, limit: int, step: Step, seen: Array, index: int) -> None:
    """Hold each value within +-`limit` and put it through a node, in place."""
    flat = values.reshape(values.size)
    for k in range(len(flat) if len(seen) else 0):
        _note(min(max(flat[k], -limit), limit), seen, index)
    rounding = step.rounding
    if rounding.only_shifts and is_integer(flat[0]):  # The usual case, which then vectorises.
        for k in range(len(flat)):
            flat[k] = np.int64(min(max(flat[k], -limit), limit) + rounding.bias) >> rounding.drop
    else:
        for k in range(len(flat)):
            flat[k] = settle(min(max(flat[k], -limit), limit), step)


@inline
def _note(value: Any, seen: Array, index: int) -> Any:
    if len(seen):
        seen[index, 0], seen[index, 1] = min(seen[index, 0], value), max(seen[index, 1], value)
    return value


@routine
def _transform(work: _Work, points: Points, steps: Steps) -> None:
    """From `samples` to `residual`: down the columns, then along the rows."""
    samples, partial, spectrum, basis = work.samples, work.partial, work.residual, work.basis
    rows, side, size = partial.shape[1], len(samples), basis.shape[1]
    _settle_all(samples, _NO_LIMIT, steps.sample, work.seen, _SAMPLE)
    partial[:], spectrum[:] = 0, 0
    for k in range(rows):
        for m in range(side):
            cosine, sine = basis[0, k, m], basis[1, k, m]
            for n in range(side):
                partial[0, k, n] += samples[m, n] * cosine
                partial[1, k, n] -= samples[m, n] * sine
    _settle_all(partial, points.partial_limit, steps.partial, work.seen, _PARTIAL)
    for k in range(rows):
        for n in range(side):
            real, imaginary = partial[0, k, n], partial[1, k, n]
            for j in range(size):
                spectrum[0, k, j] += real * basis[0, n, j] + imaginary * basis[1, n, j]
                spectrum[1, k, j] += imaginary * basis[0, n, j] - real * basis[1, n, j]
    _settle_all(spectrum, points.spectrum_limit, steps.spectrum, work.seen, _SPECTRUM)


@routine
def _measure(work: _Work, steps: Steps) -> None:
    """The magnitudes of `residual`: the larger part, or 7/8 of it and half of the smaller."""
    sizes = work.magnitudes.reshape(work.magnitudes.size)
    real, imaginary = work.residual[0].reshape(len(sizes)), work.residual[1].reshape(len(sizes))
    for k in range(len(sizes)):
        a, b = abs(real[k]), abs(imaginary[k])
        sizes[k] = max(8 * max(a, b), 7 * max(a, b) + 4 * min(a, b))
    _settle_all(sizes, _NO_LIMIT, steps.magnitude, work.seen, _MAGNITUDE)


@routine
def _keep_overlaps(work: _Work, plan: Plan, steps: Steps) -> None:
    """The weights' spectrum says how much of each wave any other one contains."""
    size, spectrum, overlaps = plan.size, work.residual, work.overlaps
    if not plan.factor:
        _measure(work, steps)
    for k in range(size):
        sign = 1 if 2 * k <= size else -1
        for j in range(2 * size):
            row, column = sign * k & size - 1, sign * j & size - 1
            overlaps[0, k, j] = spectrum[0, row, column]
            overlaps[1, k, j] = sign * spectrum[1, row, column]
            overlaps[2, k, j] = work.magnitudes[row, column]


@routine
def _pursue(
    support: Any, plan: Plan, points: Points, tables: Tables, steps: Steps, work: _Work
) -> None:
    """Move the strongest pair of waves from the residual to the model, again and again."""
    size, seen = plan.size, work.seen
    work.model[:] = 0
    for _ in range(plan.iterations):
        _measure(work, steps)
        u, v = divmod(_strongest(work.magnitudes, tables.preference), size)
        dividend = plan.factor if plan.factor else work.magnitudes[u, v]
        divisor = support if plan.factor else _total_overlap(work, u, v)
        gain = points.gain_limit * (dividend > 0)
        if divisor > 0:
            gain = min(gain, ratio(dividend * points.dividend_scale, divisor))
        gain = settle(_note(gain, seen, _GAIN), steps.gain)
        # A wave that is its own conjugate would otherwise be taken twice.
        gain *= 1 if 2 * u % size == 0 and 2 * v % size == 0 else 2
        real = settle(_note(work.residual[0, u, v] * gain, seen, _COEFFICIENT), steps.coefficient)
        imaginary = settle(
            _note(work.residual[1, u, v] * gain, seen, _COEFFICIENT), steps.coefficient
        )
        _subtract(work, u, v, real, imaginary, points.residual_scale)
        _settle_all(work.residual, points.residual_limit, steps.residual, seen, _RESIDUAL)
        for m in range(plan.block):
            for n in range(plan.block):
                turn = u * (plan.support + m) + v * (plan.support + n) & size - 1
                wave = real * tables.twiddle[turn, 0] - imaginary * tables.twiddle[turn, 1]
                work.model[m, n] += 2 * wave


@inline
def _strongest(magnitudes: Array, preference: Array) -> int:
    """Of equals, the first."""
    sizes, weights = magnitudes.reshape(magnitudes.size), preference.reshape(magnitudes.size)
    most = 0 * sizes[0]
    for k in range(len(sizes)):
        most = max(most, sizes[k] * weights[k])
    for k in range(len(sizes)):
        if sizes[k] * weights[k] >= most:
            return k
    return 0


@inline
def _total_overlap(work: _Work, u: int, v: int) -> Any:
    """Twice the sum in Seiler's equation 17. Inner rows stand for their mirror images too."""
    (rows, size), total = work.magnitudes.shape, 0 * work.magnitudes[0, 0]
    for k in range(rows):
        below = work.overlaps[2, k - u & size - 1, size - v :]
        above = work.overlaps[2, k + u & size - 1, v:]
        times = 1 if k == 0 or k == rows - 1 else 2
        for j in range(size):
            total += times * work.magnitudes[k, j] * (below[j] + above[j])
    return total


@inline
def _subtract(work: _Work, u: int, v: int, real: Any, imaginary: Any, scale: int) -> None:
    residual, overlaps, size = work.residual, work.overlaps, work.residual.shape[2]
    for k in range(residual.shape[1]):
        below, above = k - u & size - 1, k + u & size - 1
        a, b = overlaps[0, below, size - v :], overlaps[1, below, size - v :]
        c, d = overlaps[0, above, v:], overlaps[1, above, v:]
        for j in range(size):
            change = real * (a[j] + c[j]) - imaginary * (b[j] - d[j])
            residual[0, k, j] = residual[0, k, j] * scale - change
        for j in range(size):
            change = real * (b[j] + d[j]) + imaginary * (a[j] - c[j])
            residual[1, k, j] = residual[1, k, j] * scale - change
