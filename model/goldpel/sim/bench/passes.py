"""The campaign: the ways in which a real system treats a design, as passes of a few runs each."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace

from goldpel.errors import GoldpelError
from goldpel.sim.backends.simulator import PowerUp
from goldpel.sim.bench.breakage import can_break
from goldpel.sim.dut import Abilities
from goldpel.vectors.vector_set import VectorSet

MAX_STALL = 0.95

PASSES = (
    *("random", "no-stalls", "back-to-back", "power-up", "wait-for-valid", "heavy-stalls"),
    *("source-gaps", "sink-gaps", "fill", "reset", "whole-frame", "clock-enable", "registers"),
    *("clock-ratios", "broken-frames"),
)
BACKPRESSURE = "backpressure"
"""Not a pass, but skipped like one: no sink ever stalls."""

# The longest gap, and about the clocks of a run on a tiny picture. They outlast a 16-bit and a
# 12-bit counter: a compiled simulator can afford more.
COMPILED_CLOCKS, INTERPRETED_CLOCKS = 70_000, 4_200

_MOST_PICTURES = 260  # Enough to wrap an 8-bit frame counter.
_RANDOM_POWER_UPS = 6
_CLOCK_RATES = (0.913, 0.371, 0.117)


@dataclass(frozen=True)
class Stalls:
    """The chance, in each clock, that a source idles and that a sink applies back-pressure."""

    idle: float
    backpressure: float
    seed: int

    def __post_init__(self) -> None:
        for name in ("idle", "backpressure"):
            if not 0 <= getattr(self, name) <= MAX_STALL:
                raise GoldpelError(f"{name} is {getattr(self, name)}; give 0 to {MAX_STALL}")


@dataclass(frozen=True)
class Run:
    name: str
    """Of its pass."""
    when: str
    """Ends the sentence "It fails ..."."""
    stalls: Stalls
    beats: int | None = None
    """How many the main output has to give, from repeated frames if need be. None: the set's."""
    power_up: PowerUp = PowerUp.RANDOM
    source_gap: int = 0
    """The longest, in clocks."""
    sink_gap: int = 0
    fills: bool = False
    waits_for_valid: bool = False
    reset_beat: int | None = None
    """Of the main output: the reset comes there or, with `fills`, in a stall there."""
    pauses_clock: bool = False
    probes_registers: bool = False
    clock_rates: tuple[float, float] | None = None
    """Of the input's clock and the output's, as shares of the faster."""
    breaks_frames: bool = False
    memory_pauses: float | None = None
    """Their chance in each clock. None: that of the source's or the sink's, whichever is more."""
    is_open_ended: bool = False
    """The output's length is not known."""
    keeps_output: bool = False
    mutant: int = 0
    """See `mutants`."""

    @property
    def is_unstalled(self) -> bool:
        is_plain = self.name in ("no-stalls", "back-to-back")
        return is_plain and self.stalls.idle == self.stalls.backpressure == 0


class Extents:
    """How far the runs go, in beats of the main output.

    A tiny picture is repeated. A large one is played to its end only where that end matters.
    """

    def __init__(self, vectors: VectorSet, clocks: int) -> None:
        first = vectors.modes[0].record(vectors.main_output.port)
        self.gap, self.can_break = clocks, can_break(vectors)
        self.stored = vectors.main_output.beats
        self.line = first.line_beats
        self.picture = self.line * first.lines_of(0)
        busiest = max(record.beats for record in vectors.streams) / self.stored
        clocks_per_beat = max(busiest, vectors.manifest["busy_clocks"] / self.picture)
        affordable = min(int(clocks / clocks_per_beat), _MOST_PICTURES * self.picture)
        self.short = max(affordable // 8, min(8 * self.line, self.picture + self.line))
        self.across = max(self.short, self.picture + min(self.picture, 4 * self.line))
        """Into the second picture."""
        self.long = max(self.across, affordable)
        self.is_large = self.picture > affordable
        self.usual = self.short if self.is_large else self.across
        if vectors.modes[1:] and self.stored <= affordable:  # The changes of mode matter more.
            self.short = self.across = self.usual = self.stored


def campaign(
    stalls: Stalls, extents: Extents, can: Abilities, skipped: Collection[str], is_compiled: bool
) -> list[Run]:
    """In the order in which a fault is best named. A chance of 0 in `stalls` holds for all runs."""
    if BACKPRESSURE in skipped:
        stalls = replace(stalls, backpressure=0)
    runs = _runs(stalls, extents, can, skipped, is_compiled)
    return [run for run in runs if run.name not in skipped]


def _first_run(stalls: Stalls) -> Run:
    is_stalled = stalls.idle or stalls.backpressure
    return Run("random", "with random stalls" if is_stalled else "with no stalls", stalls)


def _runs(
    stalls: Stalls, size: Extents, can: Abilities, skipped: Collection[str], is_compiled: bool
) -> Iterator[Run]:
    smooth = stalls if "no-stalls" in skipped else replace(stalls, idle=0, backpressure=0)
    # A core that cannot hold its input back may rely on the pauses that its user asked for.
    base = smooth if can.holds_input else replace(smooth, idle=stalls.idle)
    idles = can.can_idle and stalls.idle > 0
    stalls_sink = can.can_stall and can.holds_input and stalls.backpressure > 0

    yield _first_run(stalls)
    once = size.across if "back-to-back" in skipped else size.short
    yield Run("no-stalls", "with no stalls at all", smooth, min(once, size.stored))
    # Few runs reach the last line of a large picture, so one starts from zeros and one from ones.
    power_up = PowerUp.ZEROS if size.is_large else PowerUp.RANDOM
    yield Run("back-to-back", "when frames come back to back", smooth, size.long, power_up)
    if is_compiled:
        yield from _power_ups(stalls, min(size.short, 2 * size.picture + size.line))
    if stalls_sink:
        when = "when the sink waits for tvalid before it raises tready"
        yield Run("wait-for-valid", when, base, size.short, waits_for_valid=True)
    yield from _heavy_stalls(base, size.short, idles, stalls_sink)
    if idles:
        when = "when the source pauses for long"
        yield Run("source-gaps", when, base, size.usual, source_gap=size.gap)
    if stalls_sink:
        when = "when the sink stalls for long"
        yield Run("sink-gaps", when, base, size.usual, sink_gap=size.gap)
        when = "when the sink stalls until the input blocks"
        yield Run("fill", when, base, size.short, fills=True)
    if can.has_reset:
        yield from _resets(base, size, stalls_sink)
    if size.is_large:  # One run takes the three passes before to the end of the picture.
        yield Run(
            "whole-frame",
            "over a whole frame",
            base,
            size.across,
            PowerUp.ONES,
            # The next frame then arrives while the sink still holds the last beat of this one.
            source_gap=size.gap // 2 * (idles and "source-gaps" not in skipped),
            sink_gap=size.gap * (stalls_sink and "sink-gaps" not in skipped),
            reset_beat=_inside(size, 3) if can.has_reset and "reset" not in skipped else None,
        )
    if can.has_enable:
        paused = Run("clock-enable", "when aclken is low at times", stalls, size.short)
        yield replace(paused, pauses_clock=True)
        if can.has_reset and "reset" not in skipped:
            when = "after a reset while aclken is low"
            yield replace(paused, when=when, pauses_clock=True, reset_beat=_inside(size, 1))
    if can.has_two_clocks and not can.clock_rates:
        for rate in _CLOCK_RATES:
            when = f"when the input's clock runs at {rate} of the output's"
            yield Run("clock-ratios", when, stalls, size.usual, clock_rates=(rate, 1))
            if can.holds_input:
                when = f"when the output's clock runs at {rate} of the input's"
                yield Run("clock-ratios", when, stalls, size.usual, clock_rates=(1, rate))
    if size.can_break:
        when = "when lines are too long or too short, and a picture ends early"
        yield Run("broken-frames", when, stalls, breaks_frames=True)
    if can.has_known_registers:
        when = "when its registers are read, and written a byte at a time"
        yield Run("registers", when, stalls, min(size.short, size.stored), probes_registers=True)


def _power_ups(stalls: Stalls, beats: int) -> Iterator[Run]:
    for state in (PowerUp.ZEROS, PowerUp.ONES):
        when = f"when registers without a reset power up as {state.name.lower()}"
        yield Run("power-up", when, stalls, beats, state)
    for number in range(1, 1 + _RANDOM_POWER_UPS):
        when = "from some of the states in which registers without a reset power up"
        yield Run("power-up", when, replace(stalls, seed=stalls.seed + number), beats)


def _heavy_stalls(base: Stalls, beats: int, idles: bool, stalls_sink: bool) -> Iterator[Run]:
    """These keep a buffer at its empty end, at its full end, and between the two."""
    for applies, when, idle, backpressure in (
        (idles, "when the source idles in most clocks", 0.7, 0),
        (stalls_sink, "when the sink stalls in most clocks", 0, 0.7),
        (idles and stalls_sink, "when both sides stall in half the clocks", 0.5, 0.5),
    ):
        if applies:
            chances = max(idle, base.idle), max(backpressure, base.backpressure)
            yield Run("heavy-stalls", when, Stalls(*chances, base.seed), beats)


def _resets(base: Stalls, size: Extents, stalls_sink: bool) -> Iterator[Run]:
    when = "after a reset in mid-frame"
    yield Run("reset", when, base, size.usual, reset_beat=_inside(size, 3))
    yield Run("reset", when, base, size.short, reset_beat=_inside(size, 0))
    if size.picture <= size.short:
        when = "after a reset at the end of a frame"
        yield Run("reset", when, base, size.short, reset_beat=max(size.picture - 1, 1))
    if stalls_sink:
        when = "after a reset while the sink stalls"
        beat = min(_inside(size, 2), size.picture - 1)
        yield Run("reset", when, base, size.short, fills=True, reset_beat=beat)


def _inside(size: Extents, row: int) -> int:
    """A beat in mid-line, at another column for each row, and before the picture's end."""
    row = min(row, max(size.picture // size.line - 2, 0))
    return max(row * size.line + min(size.line // 3 + row, size.line - 1), 1)
