"""What went wrong in a run, other than its pixels: from the bench's report and the log."""

import re
from collections.abc import Iterator

from goldpel.codegen.plan import CLOCK_STARTS, RESET_HOLDS, Plan, Report, Rule
from goldpel.hardware.registers import LATE_SOF
from goldpel.judge.verdict import Fault
from goldpel.process import Finished
from goldpel.vectors.manifest import StreamRecord

_BREACHES = {
    Rule.UNKNOWN_HANDSHAKE: ("unknown", "{port}_{handshake} was X or Z"),
    Rule.UNSTABLE: ("unstable", "{port} changed or withdrew a beat while tready was low"),
    Rule.VALID_IN_RESET: ("reset", "{port}_tvalid was not low in reset, or in the clock after it"),
    Rule.UNKNOWN_QUALIFIER: ("unknown", "{port}'s tkeep, tstrb, tid or tdest was X or Z"),
    Rule.NULL_BYTE: ("qualifier", "{port}'s tkeep or tstrb was low for a byte of a pixel"),
    Rule.STROBE_WITHOUT_KEEP: ("qualifier", "{port}'s tstrb was high where tkeep was low"),
}

# How each simulator prints a design's $error, $fatal or failed assertion.
_COMPLAINT = re.compile(
    r"""
      %(?:Error|Fatal):\ .*                                # Verilator
    | (?<=-Info:\ )\S+\ Verilog\ \$stop
    | (?:ERROR|FATAL):\ [^\n]*?:\d+:.*                     # Icarus
    | ^.*:\((?:assertion|report|psl\ \w+)\ (?:error|failure)\).*  # GHDL
    | \*\*\ (?:Error|Fatal|Failure)\b.*                    # Questa and NVC
    | \*[EF],\w+.*                                         # Xcelium
    | ^(?:Error|Fatal):\ ".*                               # VCS
    """,
    re.VERBOSE | re.MULTILINE,
)
_MOST_COMPLAINTS = 3
_ALARMS = (
    *("an early end of line", "a late end of line", "an early start of frame"),
    *("a late start of frame", "a frame inside, after the last"),
)


def simulator_faults(finished: Finished, has_report: bool) -> Iterator[Fault]:
    if finished.code is None:
        yield Fault("hang", "simulated time stood still: look for a combinational or endless loop")
    elif not has_report:
        ending = f"the simulator stopped with status {finished.code}; its last words:"
        yield Fault("crash", f"{ending}\n{finished.tail()}")
    for complaint in _complaints(finished.output):
        yield Fault("assertion", f"the design reported: {complaint}")


def _complaints(log: str) -> list[str]:
    """The first from each place. Checks that see only the state at power-up do not count."""
    start, _, rest = log.partition(CLOCK_STARTS)
    start = re.sub(r"(?m)^.*(unique|priority) (case|if).*\n(-Info.*)?", "", start)
    unsettled, holds, settled = rest.partition(RESET_HOLDS)
    by_place: dict[str, str] = {}
    for found in _COMPLAINT.finditer(start + (settled if holds else unsettled)):
        place = re.search(r"[^\s:]+:\d+", found[0])
        by_place.setdefault(place[0] if place else found[0], found[0].strip())
    return list(by_place.values())[:_MOST_COMPLAINTS]


def port_faults(
    streams: list[StreamRecord],
    plan: Plan,
    report: Report,
    rules: Rule,
    has_broken_frames: bool = False,
) -> Iterator[Fault]:
    if report.is_hung:
        yield Fault("hang", f"no beat moved on any port for {plan.controls.timeout:,} clocks")
    was_cut_short = report.breaks(plan.controls.fatal_rules)
    for record in streams:
        port, tally = record.port, report.ports[record.port]
        for rule in Rule(tally.broken) & rules:
            kind, text = _BREACHES[rule]
            message = text.format(port=port, handshake="tready" if record.is_input else "tvalid")
            yield Fault(kind, f"{message}; the port's first fault is at {tally.broken_ns:,} ns")
        wanted = plan.ports[port].wanted
        if record.is_input and tally.beats < wanted and not was_cut_short:
            yield Fault("unread", f"{port} took {tally.beats:,} of {wanted:,} beats")
    alarms = report.alarms & ~(LATE_SOF * bool(plan.controls.strays))
    alarms &= ~(LATE_SOF - 1) if has_broken_frames else ~0
    if raised := [alarm for bit, alarm in enumerate(_ALARMS) if alarms >> bit & 1]:
        yield Fault("status", f"the design's status showed {' and '.join(raised)}")
