"""The schedule and the random numbers of simulated annealing."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from goldpel.blocks.mrf.cliques import COUNT
from goldpel.fixed.compiled import cached
from goldpel.fixed.datapath import Datapath
from goldpel.fixed.signal import Array, Signal

CANDIDATES = COUNT + 1
DRAW_BITS = 16
SWEEPS_PER_STEP = 7
HOTTEST = 255


def _constant(raw: int, fraction: int) -> Signal:
    return Signal(np.asarray(raw), fraction, raw, raw)


COOLING = _constant(62259, 16)  # 0.95

# ln(100) ln(2): one turns the threshold squared into gamma, the other log2 into ln.
UNITS = _constant(817, 8)


@cached()
def _xorshift(state: int, draws: Array) -> int:
    """Marsaglia's 32-bit generator."""
    for index in range(len(draws)):
        state ^= state << 13 & 0xFFFFFFFF
        state ^= state >> 17
        state ^= state << 5 & 0xFFFFFFFF
        draws[index] = state
    return state


@dataclass(frozen=True)
class Sweep:
    temperature: Signal
    proposals: Array
    """The candidate that each pixel tries."""
    luck: Signal
    """From 1 to 2 ** DRAW_BITS. The less it is, the greater the rise in energy that is accepted."""


@dataclass(frozen=True)
class Schedule:
    sweeps: int
    temperature: int
    seed: int

    @property
    def first_state(self) -> int:
        """Spreads a small seed over all 32 bits. It is never zero, where the generator sticks."""
        return (self.seed + 1) * 0x9E3779B9 % (1 << 32)

    def run(self, path: Datapath, shape: tuple[int, ...]) -> Iterator[Sweep]:
        """Every pixel draws once a sweep, in raster order. Each picture starts from the seed."""
        state = self.first_state
        temperature = Signal(np.asarray(self.temperature), 0, 0, HOTTEST)
        for sweep in range(self.sweeps):
            if sweep % SWEEPS_PER_STEP == 0:
                about = "falls by a twentieth every seven sweeps"
                cooled = temperature * COOLING
                temperature = path.node("temperature", cooled, 8, about, fractions=range(13))
            draws = np.empty(shape, np.int64)
            state = _xorshift(state, draws.reshape(-1))
            high, low = np.divmod(draws, 1 << DRAW_BITS)
            luck = Signal(high + 1, 0, 1, 1 << DRAW_BITS)
            yield Sweep(temperature, low * CANDIDATES >> DRAW_BITS, luck)
