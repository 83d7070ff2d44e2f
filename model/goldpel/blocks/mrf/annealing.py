"""The schedule and the random numbers of simulated annealing."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from goldpel.fixed.compiled import cached
from goldpel.fixed.datapath import Datapath
from goldpel.fixed.signal import Array, Signal

DRAW_BITS = 16
SWEEPS_PER_STEP = 7
MOST_SWEEPS = 255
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
    trials: Signal
    """A rise in energy has to pass as if it were tried so many times at this temperature."""
    proposals: Array
    """The candidate that each pixel tries."""
    luck: Signal
    """From 1 to 2 ** DRAW_BITS. The less it is, the greater the rise in energy that is accepted."""


@dataclass(frozen=True)
class Schedule:
    sweeps: int
    temperature: int
    seed: int
    candidates: int = 17
    learns: bool = False
    """Li's equation 5.5 makes a candidate rarer at each sweep by its chance of being accepted.

    The product of those chances is the chance at one temperature, whose inverse is the sum of the
    inverses so far. Counting trials gives that with no matrix, and with no division.
    """

    @property
    def first_state(self) -> int:
        """Spreads a small seed over all 32 bits. It is never zero, where the generator sticks."""
        return (self.seed + 1) * 0x9E3779B9 % (1 << 32)

    def run(self, path: Datapath, shape: tuple[int, ...]) -> Iterator[Sweep]:
        """Every pixel draws once a sweep, in raster order. Each picture starts from the seed."""
        state = self.first_state
        temperature = Signal(np.asarray(self.temperature), 0, 0, HOTTEST)
        earlier = Signal(np.asarray(0), 0, 0, MOST_SWEEPS - 1)
        trials = _constant(1, 0)
        for sweep in range(self.sweeps):
            if sweep % SWEEPS_PER_STEP == 0:
                about = "falls by a twentieth every seven sweeps"
                cooled = temperature * COOLING
                temperature = path.node("temperature", cooled, 8, about, fractions=range(13))
                if self.learns:
                    about = "the earlier sweeps, each counting for less the hotter it was"
                    earlier = path.node("trials", earlier * COOLING, 4, about, fractions=range(9))
            if self.learns:
                earlier = trials = replace(earlier + 1, high=MOST_SWEEPS << earlier.fraction)
            draws = np.empty(shape, np.int64)
            state = _xorshift(state, draws.reshape(-1))
            high, low = np.divmod(draws, 1 << DRAW_BITS)
            luck = Signal(high + 1, 0, 1, 1 << DRAW_BITS)
            yield Sweep(temperature, trials, low * self.candidates >> DRAW_BITS, luck)
