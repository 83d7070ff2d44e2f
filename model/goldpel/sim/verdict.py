"""The result of a verification."""

from dataclasses import asdict, dataclass
from typing import Any

from goldpel.vectors.compare import Comparison, Mismatch


@dataclass(frozen=True)
class Fault:
    """A failure that belongs to no one beat."""

    kind: str
    """`hang`, `crash`, `unknown` (X or Z in a handshake), `unstable` or `unread`."""
    message: str


@dataclass(frozen=True)
class Verdict:
    simulator: str
    frames: int
    clocks: int
    """From the end of reset to the last output beat."""
    streams: tuple[Comparison, ...]
    faults: tuple[Fault, ...]

    @property
    def match(self) -> bool:
        """True only if every port gave every expected beat, and nothing else went wrong."""
        whole = all(not s.first and s.actual_beats == s.expected_beats > 0 for s in self.streams)
        return bool(self.streams) and whole and not self.faults

    @property
    def first_mismatch(self) -> Mismatch | None:
        """The earliest wrong value or, failing that, the earliest missing or extra beat."""
        found = [stream.first for stream in self.streams if stream.first]
        return min(found, key=lambda m: (m.component is None, m.frame), default=None)

    def __bool__(self) -> bool:
        """So that `assert verify(...)` cannot pass on a mismatch."""
        return self.match

    def to_json(self) -> dict[str, Any]:
        first = self.first_mismatch
        return {"match": self.match, "first_mismatch": first and asdict(first), **asdict(self)}

    def __str__(self) -> str:
        beats = sum(stream.expected_beats for stream in self.streams)
        scope = f"{self.frames} frame{'s' * (self.frames != 1)}, {beats:,} beats"
        if self.match:
            return f"MATCH: {scope}, bit for bit, in {self.clocks:,} clocks on {self.simulator}"
        lines = [f"MISMATCH: {scope} expected, on {self.simulator}"]
        for stream in self.streams:
            if stream.first:
                counts = f"{stream.actual_beats:,} of {stream.expected_beats:,} beats came"
                lines += [f"  {stream.first}", f"    {counts}; {stream.wrong_beats:,} wrong"]
        return "\n".join(lines + [f"  {fault.kind}: {fault.message}" for fault in self.faults])
