"""What a bench is told to do in one run, and what it reports. Both cross as files in its folder.

Two benches follow a plan: the one in SystemVerilog, and `python_bench` for VHDL cores.
"""

import json
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field
from enum import IntEnum, IntFlag
from pathlib import Path
from typing import NamedTuple

CLOCK_NS = 2
RESET_CLOCKS = 32
GRACE_CLOCKS = 8
"""How long a design may take to enter its reset, as AMD's stream infrastructure allows."""
STILL_CLOCKS = 256
"""With no beat for this long, a stalled design counts as full."""

FULL_RATE = 1 << 16
UNTIL_STILL = 0xFFFFFFFF
NEVER = (1 << 64) - 1

PLAN, PROGRESS, REPORT = "plan.hex", "progress", "report.txt"
ACCESSES, ANSWERS = "beats/accesses.txt", "beats/answers.txt"
CLOCK_STARTS, RESET_HOLDS = "goldpel: the clock starts", "goldpel: the reset has taken hold"


class Rule(IntFlag):
    """What a design can do wrong on a port. The order is that of `bench_monitor`'s bits."""

    UNKNOWN_HANDSHAKE = 1
    UNSTABLE = 2
    VALID_IN_RESET = 4
    UNKNOWN_QUALIFIER = 8
    NULL_BYTE = 16
    STROBE_WITHOUT_KEEP = 32
    READY_IN_RESET = 64


class Gap(NamedTuple):
    beat: int
    """The one that is held back."""
    clocks: int


class Kind(IntEnum):
    WRITE = 0
    READ = 1
    WAIT = 2


class Access(NamedTuple):
    """One use of the register bus. It waits until the modes before its own have been sent."""

    mode: int
    kind: Kind
    address: int = 0
    data: int = 0
    strobes: int = (1 << 64) - 1
    delays: tuple[int, int, int] = (0, 0, 0)
    """Clocks from its start to its address, to its data and to taking its answer."""
    times: int = 1
    """Each further one is offered as soon as the last was taken, and before its answer."""

    def line(self) -> str:
        delays = "".join(f"{delay:04x}" for delay in self.delays)
        return " ".join([*(f"{number:x}" for number in self[:5]), delays, f"{self.times:x}"]) + "\n"


class Answer(NamedTuple):
    response: int | None
    """As BRESP or RRESP, or TOO_EARLY. None stands for X or Z."""
    data: int | None


OKAY, SLVERR, TOO_EARLY = 0, 2, 4


@dataclass(frozen=True)
class PortPlan:
    chance: int
    """Of a pause in each clock, in 65536."""
    seed: int
    wanted: int
    """The beats that have to move."""
    most: int
    """One beat more than this ends the run."""
    mark: int = NEVER
    """The beat whose time is noted."""
    mode_starts: Sequence[int] = ()
    gaps: Sequence[Gap] = ()


@dataclass(frozen=True)
class Controls:
    silence: int
    timeout: int
    fatal_rules: int = 0
    """A breach of these ends the run at once."""
    waits_for_valid: bool = False
    aims_gaps: bool = False
    reset_beat: int = NEVER
    """The reset comes when the main output has given this many beats."""
    resets_in_stall: bool = False
    enable_chance: int = 0
    """That ACLKEN is low in a clock, in 65536."""
    strays: int = 0
    """Beats outside any frame, which each source sends first."""
    input_rate: int = FULL_RATE
    """Of the inputs' own clock, if they have one, in 65536ths of the bench's."""
    output_rate: int = FULL_RATE
    memory_chance: int = 0
    """Of a pause on each channel of a memory, in 64."""
    mutant: int = 0


@dataclass(frozen=True)
class Plan:
    controls: Controls
    ports: Mapping[str, PortPlan]
    settings: Mapping[str, int] = field(default_factory=dict)
    accesses: Sequence[Access] = ()

    def write(self, folder: Path) -> None:
        """The bench reads `PLAN`'s numbers in this order."""
        numbers = [*asdict(self.controls).values(), *self.settings.values()]
        for name, port in self.ports.items():
            numbers += [port.chance, port.seed, port.wanted, port.most, port.mark]
            numbers += port.mode_starts
            gaps = "".join(f"{beat:x} {clocks:x}\n" for beat, clocks in port.gaps)
            (folder / gap_file(name)).write_text(gaps)
        (folder / PLAN).write_text("".join(f"{number:x}\n" for number in numbers))
        (folder / ACCESSES).write_text("".join(access.line() for access in self.accesses))
        (folder / "plan.json").write_text(json.dumps(asdict(self)))

    @classmethod
    def read(cls, folder: Path) -> "Plan":
        given = json.loads((folder / "plan.json").read_text())
        ports = {
            name: PortPlan(**port | {"gaps": [Gap(*gap) for gap in port["gaps"]]})
            for name, port in given["ports"].items()
        }
        accesses = [Access(*access) for access in given["accesses"]]
        return cls(Controls(**given["controls"]), ports, given["settings"], accesses)


def gap_file(port: str) -> str:
    return f"beats/{port}.gaps"


def tally_file(port: str) -> str:
    return f"beats/{port}.tally"


@dataclass
class Tally:
    """What `bench_tally` saw of a port. Clocks count from the latest reset."""

    beats: int = 0
    first_clock: int = 0
    """When its first beat was offered."""
    mark_clock: int = 0
    last_clock: int = 0
    beats_when_full: int = NEVER
    """When the first stall until a standstill ended."""
    broken: int = 0
    broken_ns: int = 0
    """The simulated time of the first breach of a rule."""


@dataclass(frozen=True)
class Report:
    is_hung: bool
    was_reset: bool
    alarms: int
    """The bits of goldpel's own `status` that were wrongly high."""
    ports: Mapping[str, Tally]
    answers: Sequence[Answer]

    def breaks(self, rules: int) -> bool:
        return any(tally.broken & rules for tally in self.ports.values())

    @classmethod
    def read(cls, folder: Path, ports: Sequence[str]) -> "Report | None":
        """None unless the run reached its end."""
        if not (folder / REPORT).exists():
            return None
        [[is_hung, was_reset, alarms]] = _numbers(folder / REPORT)
        tallies = {
            port: Tally(*(number or 0 for number in _numbers(folder / tally_file(port))[0]))
            for port in ports
        }
        answers = _numbers(folder / ANSWERS) if (folder / ANSWERS).exists() else []
        return cls(
            bool(is_hung), bool(was_reset), alarms or 0, tallies, [Answer(*a) for a in answers]
        )


def _numbers(path: Path) -> list[list[int | None]]:
    return [
        [None if set(word) & set("xXzZ") else int(word, 16) for word in line.split()]
        for line in path.read_text().splitlines()
    ]
