"""The result of a verification or a comparison."""

import re
import shlex
from dataclasses import asdict, dataclass
from typing import Any, Literal
from xml.etree import ElementTree

from goldpel.judge.compare import LARGEST_BIN, Comparison, Mismatch
from goldpel.judge.diagnosis import Diagnosis


@dataclass(frozen=True)
class Fault:
    """A failure that belongs to no one beat."""

    kind: str
    """`hang`, `crash`, `assertion`, `unknown` (X or Z in a handshake), `unstable`, `reset`,
    `qualifier` (tkeep or tstrb), `registers`, `status`, `unread`, `rate`, `width` or `input`."""
    message: str

    @classmethod
    def of_sink(cls, port: str, unknown: object, unstable: object) -> list["Fault"]:
        unknowns = [cls("unknown", f"{port}_tvalid was X or Z")] * bool(unknown)
        changed = f"{port} changed or withdrew a beat while tready was low"
        return unknowns + [cls("unstable", changed)] * bool(unstable)


@dataclass(frozen=True)
class Failure:
    """The pass of a campaign that failed first."""

    name: str
    when: str
    """In plain words."""
    repeat: str
    """How to run it alone, with waves."""


@dataclass(frozen=True)
class Verdict:
    """The outcome of a comparison. It is true only on a match, and `str` gives its report."""

    frames: int
    streams: tuple[Comparison, ...]
    simulator: str | None = None
    clocks: int = 0
    """From the start of the input to the last output beat."""
    faults: tuple[Fault, ...] = ()
    caveats: tuple[str, ...] = ()
    """Whatever was not checked, or was let through."""
    diagnosis: Diagnosis | None = None
    difference_picture: str | None = None
    passes: tuple[str, ...] = ()
    """Those of the campaign that the design passed."""
    failure: Failure | None = None
    clocks_per_beat: float | None = None
    """Without stalls, on the busier of the main input and output."""
    latency: int | None = None
    """Clocks from the offer of the first input beat to that of the first output beat."""
    unchecked: tuple[str, ...] = ()
    """What lies outside this verification, such as other outputs. These are not caveats."""
    notes: tuple[str, ...] = ()
    """Departures from good practice that break no stream."""
    corner_cases: str | None = None
    """Those that the input missed, and how to reach them."""
    report: str | None = None
    """A page that shows the first wrong picture, with each pixel's values."""

    @property
    def match(self) -> bool:
        """True only if every port gave every expected beat, and nothing else went wrong."""
        whole = all(not s.first and s.actual_beats == s.expected_beats > 0 for s in self.streams)
        return bool(self.streams) and whole and not self.faults

    @property
    def bit_exact(self) -> bool:
        """A match with no caveat."""
        return self.match and not self.caveats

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
        summary = {"match": self.match, "bit_exact": self.bit_exact}
        return summary | {"first_mismatch": first and asdict(first), **asdict(self)}

    def to_junit(self, name: str) -> str:
        return junit_report(name, str(self), None if self.match else "failure")

    def __str__(self) -> str:
        beats = sum(stream.expected_beats for stream in self.streams)
        scope = f"{self.frames} frame{'s' * (self.frames != 1)}, {beats:,} beats"
        where = f" on {self.simulator}" if self.simulator else ""
        took = f", in {self.clocks:,} clocks{where}" if self.simulator else ""
        if self.bit_exact:
            lines = [f"MATCH: {scope}, bit for bit{took}"]
        elif self.match:
            excused = sum(stream.excused_beats for stream in self.streams)
            lines = [f"MATCH WITH CAVEATS: {scope}, of which {excused:,} differ{took}"]
        else:
            lines = [f"MISMATCH: {scope} expected{where}", *self._evidence()]
        lines += [f"  NOT CHECKED IN FULL: {caveat}" for caveat in self.caveats]
        lines += [f"  passed: {', '.join(self.passes)}"] * bool(self.passes)
        return "\n".join(lines + self._worth() * self.match)

    def _worth(self) -> list[str]:
        lines = []
        if self.clocks_per_beat is not None:
            rate = f"{self.clocks_per_beat:g} clock{'s' * (self.clocks_per_beat != 1)} a beat"
            latency = f"a latency of {self.latency:,} clock{'s' * (self.latency != 1)}"
            lines.append(f"  without stalls: {rate}, and {latency}")
        lines += [f"  not checked: {what}" for what in self.unchecked]
        lines += [f"  note: {note}" for note in self.notes]
        return lines + [f"  corner cases: {self.corner_cases}"] * bool(self.corner_cases)

    def _evidence(self) -> list[str]:
        failure = self.failure
        lines = [f"  pass {failure.name}: fails {failure.when}"] if failure else []
        for stream in self.streams:
            lines += _describe(stream) if stream.first else []
        lines += [f"  {fault.kind}: {fault.message}" for fault in self.faults]
        if self.diagnosis:
            if values := [f"{name} = {value:g}" for name, value in self.diagnosis.nodes.items()]:
                lines.append(f"  the model there: {', '.join(values)}")
            if node := self.diagnosis.first_node:
                lines.append(f"  the first traced node that differs: {node}")
            for cause in self.diagnosis.causes:
                lines.append(f"  {'likely' if cause.likely else 'possible'} cause: {cause.message}")
            if pipeline := self.diagnosis.pipeline:
                lines.append(f"  this pipeline gives what came: {shlex.quote(pipeline)}")
        if self.difference_picture:
            lines.append(f"  expected, actual and their difference: {self.difference_picture}")
        lines += [f"  each pixel's values: {self.report}"] * bool(self.report)
        return [*lines, f"  to repeat it: {failure.repeat}"] if failure else lines


def junit_report(name: str, text: str, trouble: Literal["failure", "error"] | None) -> str:
    """One test case. An error is a run that reached no verdict."""
    suites = ElementTree.Element("testsuites")
    counts = {f"{kind}s": str(int(kind == trouble)) for kind in ("failure", "error")}
    suite = ElementTree.SubElement(suites, "testsuite", {"tests": "1", **counts}, name="goldpel")
    case = ElementTree.SubElement(suite, "testcase", classname="goldpel", name=_xml_text(name))
    text = _xml_text(text)
    if trouble:
        ElementTree.SubElement(case, trouble, message=text.partition("\n")[0]).text = text
    ElementTree.SubElement(case, "system-out").text = text
    document: bytes = ElementTree.tostring(suites, "us-ascii", xml_declaration=True)
    return document.decode() + "\n"


def _describe(stream: Comparison) -> list[str]:
    counts = f"{stream.actual_beats:,} of {stream.expected_beats:,} beats came"
    lines = [f"  {stream.first}", f"    {counts}; {stream.wrong_beats:,} wrong"]
    bins = (
        f"{error:+}{' or beyond' * (abs(error) == LARGEST_BIN)}: {count:,}"
        for error, count in stream.histogram.items()
    )
    return lines + [f"    samples by error: {', '.join(bins)}"] * bool(stream.histogram)


def _xml_text(text: str) -> str:
    """XML cannot hold control characters, even escaped."""
    return re.sub("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff]", "?", text)
