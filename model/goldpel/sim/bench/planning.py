"""From a run, in the campaign's terms, to the numbers that a bench follows."""

from collections.abc import Iterator, Mapping, Sequence
from random import Random

from goldpel.codegen.bench import mode_starts, waiting_clocks
from goldpel.codegen.plan import (
    FULL_RATE,
    NEVER,
    UNTIL_STILL,
    Access,
    Controls,
    Gap,
    Plan,
    PortPlan,
    Rule,
)
from goldpel.sim.bench.passes import Run
from goldpel.sim.dut import Dut
from goldpel.vectors.manifest import StreamRecord
from goldpel.vectors.vector_set import VectorSet

_LINE_BLANKING = 300
_ENABLE_CHANCE = 0.3
_STRAYS = 5
_MOST_GROWTH = 1024


def least_beats(run: Run, vectors: VectorSet) -> dict[str, int] | None:
    """What each output has to give in a run that ends in mid-stream; None for a whole one."""
    whole = vectors.main_output.beats
    if run.beats is None or run.beats >= whole:
        return None
    return {record.port: record.beats * run.beats // whole for record in vectors.outputs}


def timed_beat(run: Run, vectors: VectorSet) -> int:
    """The rate is measured up to the start of the last picture that the run reaches in mode 0.

    That takes in the time between pictures. Within one picture, it ends at the last beat.
    """
    record = vectors.modes[0].record(vectors.main_output.port)
    last, start = min(run.beats or record.beats, record.beats) - 1, 0
    for picture in range(record.pictures):
        if (end := start + record.lines_of(picture) * record.line_beats) > last:
            break
        start = end
    return start or last


def plan_for(
    run: Run,
    vectors: VectorSet,
    dut: Dut,
    input_beats: Mapping[str, int],
    accesses: Sequence[Access],
    fatal_rules: Rule,
    aims_gaps: bool,
) -> Plan:
    least, seeds, ports = least_beats(run, vectors), Random(run.stalls.seed), {}
    for record in vectors.streams:
        port, pauses = record.port, dut.can_stall(record)
        chance = run.stalls.idle if record.is_input else run.stalls.backpressure
        wanted = most = input_beats.get(port, record.beats)
        if least:  # A raster shows where a line ends only by the beat after.
            wanted = least.get(port, 0) and least[port] + 1
        if run.is_open_ended and not (record.is_input or dut.abilities.runs_on):
            wanted, most = 1, _MOST_GROWTH * most
        ports[port] = PortPlan(
            round(chance * 65536) * pauses,
            seeds.getrandbits(32) | 1,
            wanted,
            NEVER if dut.abilities.runs_on else most,
            timed_beat(run, vectors) if port == vectors.main_output.port else NEVER,
            mode_starts(vectors, port),
            _gaps(run, vectors, vectors.modes[0].record(port)) if pauses else (),
        )
    silence, timeout = waiting_clocks(vectors)
    rates = run.clock_rates or dut.abilities.clock_rates or (1, 1)
    silence = timeout if run.is_open_ended else silence
    usual = max(run.stalls.idle, run.stalls.backpressure)
    controls = Controls(
        silence=0 if least or dut.abilities.runs_on else round(silence / min(rates)),
        timeout=round((timeout + run.source_gap + run.sink_gap) / min(rates)),
        fatal_rules=int(fatal_rules),
        waits_for_valid=run.waits_for_valid,
        aims_gaps=aims_gaps,
        reset_beat=NEVER if run.reset_beat is None or run.fills else run.reset_beat,
        resets_in_stall=run.reset_beat is not None and run.fills,
        enable_chance=round(_ENABLE_CHANCE * 65536) * run.pauses_clock,
        strays=_STRAYS * run.probes_registers,
        input_rate=round(FULL_RATE * rates[0]),
        output_rate=round(FULL_RATE * rates[1]),
        memory_chance=round(64 * (usual if run.memory_pauses is None else run.memory_pauses)),
        mutant=run.mutant,
    )
    return Plan(controls, ports, dut.settings, accesses)


def _gaps(run: Run, vectors: VectorSet, record: StreamRecord) -> list[Gap]:
    if run.fills and not record.is_input:
        main = vectors.main_output
        scale = vectors.record(record.port).beats / main.beats
        places = [run.reset_beat] if run.reset_beat is not None else _fill_places(run, main)
        return [Gap(beat, UNTIL_STILL) for beat in sorted({int(at * scale) for at in places})]
    longest = run.source_gap if record.is_input else run.sink_gap
    clocks: dict[int, int] = {}
    for beat, is_long in _blanking(record) if longest else ():
        clocks[beat] = max(
            clocks.get(beat, 0), longest if is_long else min(longest, _LINE_BLANKING)
        )
    if clocks and not record.is_input:
        clocks[0] -= 1  # A sink starts with tready low, which is one clock of its first gap.
    return [Gap(beat, clocks[beat]) for beat in sorted(clocks) if clocks[beat]]


def _fill_places(run: Run, main: StreamRecord) -> list[int]:
    """The first beat, and a few others, which find a buffer's pointers elsewhere."""
    random = Random(run.stalls.seed)
    return [0, *(random.randint(0, (run.beats or main.beats) // 2) for _ in range(3))]


def _blanking(record: StreamRecord) -> Iterator[tuple[int, bool]]:
    """The beats that a gap comes before, and whether that is as long as vertical blanking."""
    line, rows = record.line_beats, record.lines_of(0)
    for row in {0, 1, rows // 2, max(rows - 2, 0), rows - 1, rows, rows + 1}:
        yield from ((row * line, False), ((row + 1) * line - 1, False))
    yield from ((1, False), (rows * line + 1, False))
    yield from (
        (beat, True)
        for beat in (min(rows // 2, 4) * line + line // 2, rows * line - 1, rows * line)
    )
