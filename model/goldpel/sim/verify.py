"""Run a design through the campaign, and give one verdict."""

import tempfile
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

from goldpel.codegen.plan import Rule
from goldpel.errors import GoldpelError, choose
from goldpel.hardware.modes import Mode
from goldpel.judge.corner_cases import missed_corner_cases
from goldpel.judge.outputs import check_allowance
from goldpel.judge.verdict import Failure, Fault, Verdict
from goldpel.process import usable_cores
from goldpel.progress import progress_bar
from goldpel.sim.bench import passes
from goldpel.sim.bench.narrowing import conditions
from goldpel.sim.bench.passes import BACKPRESSURE, PASSES, Extents, Run
from goldpel.sim.bench.repeats import Repeats
from goldpel.sim.bench.testbed import Job, Outcome, Testbed, dumps_in, open_testbed
from goldpel.sim.bench.timing import measure_timing
from goldpel.sim.dut import Dut, OurDesign
from goldpel.sim.user_core.dut import UsersCore
from goldpel.vectors.vector_set import VectorSet
from goldpel.vectors.writer import write_set
from goldpel.video.writing import write_clip

# The deepest buffer that `fill` fills: in beats, or in lines if that is more.
_DEEPEST_BEATS, _DEEPEST_LINES = 40_000, 16


def verify_modes(modes: Sequence[Mode], job: Job) -> Verdict:
    if not job.own:
        modes[0].hardware.require_rtl()
    with tempfile.TemporaryDirectory(prefix="goldpel-set-") as folder:
        return verify_set(write_set(modes, Path(folder), is_scratch=True), job)


def verify_set(vectors: VectorSet, job: Job) -> Verdict:
    job = checked(job)
    check_allowance(vectors, (record.port for record in vectors.outputs), job.allowance)
    dut = UsersCore(vectors, job.own, job.simulator) if job.own else OurDesign(vectors, {})
    if not job.own and vectors.designs[0].mailboxes and "verilator" not in job.simulator.name:
        raise GoldpelError("a system's firmware runs only beside Verilator; drop --sim")
    is_compiled = job.simulator.is_compiled
    extents = Extents(vectors, passes.COMPILED_CLOCKS if is_compiled else passes.INTERPRETED_CLOCKS)
    runs = _chosen(passes.campaign(job.stalls, extents, dut.abilities, job.skip, is_compiled), job)
    runs[0] = replace(runs[0], keeps_output=bool(job.save))
    with open_testbed(dut, job) as testbed:
        repeats = Repeats(vectors, testbed.scratch, extents.long, "back-to-back" not in job.skip)
        if any((run.beats or 0) > extents.stored for run in runs):
            _check_that_it_repeats(testbed, repeats)
        outcomes, corner_cases = _play_all(testbed, repeats, runs)
        verdict, shown = _verdict(testbed, runs, outcomes)
        if job.save:
            first = outcomes[0]
            write_clip(first.vectors.modes[0].result(dumps_in(first.folder, vectors)), job.save)
        if job.waves:
            with open_testbed(dut, job, job.waves) as traced:
                traced.play(shown.run, shown.vectors)
    caveats = [*verdict.caveats, *dut.caveats(), *_omissions(job, repeats)]
    return replace(
        verdict,
        caveats=tuple(caveats),
        unchecked=(*dut.unchecked(), *_unreached(job, dut, outcomes)),
        notes=tuple(_notes(outcomes)),
        corner_cases=corner_cases,
    )


def checked(job: Job) -> Job:
    """With the names of passes as they are listed. Refuses choices that conflict."""

    def names(given: Sequence[str], choices: Sequence[str]) -> tuple[str, ...]:
        words = (word.replace("_", "-") for each in given for word in each.split(","))
        spelled = (BACKPRESSURE if word == "back-pressure" else word for word in words)
        return tuple(dict.fromkeys(choose("pass", word, choices) for word in spelled))

    if job.quick and job.only:
        raise GoldpelError("--quick is the pass random alone; drop it or --only")
    if job.max_clocks_per_beat is not None and not job.max_clocks_per_beat >= 1:
        raise GoldpelError(f"--max-clocks-per-beat is {job.max_clocks_per_beat}; give 1 or more")
    job = replace(job, skip=names(job.skip, [*PASSES, BACKPRESSURE]), only=names(job.only, PASSES))
    if "random" in job.skip:
        raise GoldpelError(
            "the pass random is the only one that plays the whole input, so it cannot be skipped; "
            "--idle 0 --backpressure 0 takes its stalls away"
        )
    return job


def _chosen(runs: list[Run], job: Job) -> list[Run]:
    wanted = ("random",) if job.quick else job.only
    if absent := [name for name in wanted if all(run.name != name for run in runs)]:
        raise GoldpelError(
            f"the pass {absent[0]} is skipped, or does not apply to this design and simulator; "
            f"choose among {', '.join(dict.fromkeys(run.name for run in runs))}"
        )
    chosen = [run for run in runs if run.name in wanted or not wanted]
    if job.max_clocks_per_beat is not None and not any(run.is_unstalled for run in chosen):
        raise GoldpelError(
            "--max-clocks-per-beat needs the pass no-stalls; drop --quick, --only or --skip"
        )
    return chosen


def _check_that_it_repeats(testbed: Testbed, repeats: Repeats) -> None:
    """An expected clip does not say whether its model remembers earlier frames. The core shows it.

    One picture is taken to repeat, since a core that remembers would still give it again.
    """
    vectors = testbed.dut.vectors
    source, once = vectors.record("s_axis"), vectors.main_output
    if vectors.manifest.get("memory") != "unknown" or source.pictures <= len(source.lines):
        return
    first_picture = once.lines_of(0) * once.line_beats
    run = Run("back-to-back", "", testbed.job.stalls, once.beats + min(first_picture, 1 << 16))
    verdict = testbed.play(run, repeats.with_beats(run.beats)).verdict
    wrong = verdict.first_mismatch
    if wrong and wrong.kind == "pixel" and wrong.frame == once.pictures // len(once.lines):
        repeats.refuse(
            "the core gives other pixels for the first frame when it comes again: "
            "it remembers earlier frames, or has a fault"
        )


def _play_all(
    testbed: Testbed, repeats: Repeats, runs: Sequence[Run]
) -> tuple[list[Outcome], str | None]:
    """Side by side. Gives the outcomes up to the first failure, and the missed corner cases."""
    job, vectors = testbed.job, testbed.dut.vectors
    beats = [run.beats or vectors.main_output.beats for run in runs]
    done, last_needed = [0] * len(runs), len(runs)

    def play(index: int) -> Outcome | None:
        def goes_on(so_far: int) -> bool:
            done[index] = min(so_far, beats[index])
            bar.update(sum(done) - bar.n)
            return index <= last_needed

        nonlocal last_needed
        if index > last_needed:
            return None
        outcome = _play(testbed, repeats, runs[index], goes_on)
        if goes_on(beats[index]) and not outcome.verdict:
            # Whether a design that fails under random stalls passes without them is worth knowing.
            last_needed = min(last_needed, max(index, 1))
        return outcome

    with (
        progress_bar("simulating", "beat", sum(beats)) as bar,
        ThreadPoolExecutor(usable_cores()) as pool,
    ):
        try:
            futures = [pool.submit(play, index) for index in range(len(runs))]
            looks = not (job.quick or job.only) and futures[0].result()
            missed = missed_corner_cases(vectors) if looks and looks.verdict else None
            outcomes = [future.result() for future in futures]
        except BaseException:
            last_needed = -1
            raise
    return [outcome for outcome in outcomes[: last_needed + 1] if outcome], missed


def _play(testbed: Testbed, repeats: Repeats, run: Run, goes_on: Callable[[int], bool]) -> Outcome:
    """A run that fills the design is lengthened until all that it held has to come out."""
    while True:
        outcome = testbed.play(run, repeats.for_run(run), goes_on)
        if not (outcome.verdict and run.name == "fill" and run.beats):
            return outcome
        source, result = outcome.vectors.record("s_axis"), outcome.vectors.main_output
        held = _beats_held(outcome)
        needed = 2 * held * result.beats // source.beats
        deepest = max(_DEEPEST_BEATS, _DEEPEST_LINES * source.line_beats)
        has_all = run.beats >= result.beats and (held >= deepest or result.beats < run.beats)
        if needed <= run.beats or has_all:
            return outcome
        run = replace(run, beats=2 * needed if held < deepest else result.beats)


def _beats_held(filled: Outcome) -> int:
    assert filled.report
    tally = filled.report.ports["s_axis"]
    return min(tally.beats_when_full, tally.beats)


def _verdict(
    testbed: Testbed, runs: Sequence[Run], outcomes: Sequence[Outcome]
) -> tuple[Verdict, Outcome]:
    """With the outcome that it describes: the first failure, or else the first run."""
    job, outcomes = testbed.job, list(outcomes)
    rate = latency = None
    if timed := [each for each in outcomes if each.run.is_unstalled and each.verdict]:
        rate, latency = measure_timing(timed[-1])
        if rate > (limit := job.max_clocks_per_beat or rate):
            slow = Fault("rate", f"{rate:.6g} clocks a beat without stalls; {limit:g} is required")
            verdict = replace(timed[-1].verdict, faults=(slow,))
            outcomes[outcomes.index(timed[-1])] = replace(timed[-1], verdict=verdict)
        rate = round(rate, 3)
    good = [each.run.name for each in outcomes if each.verdict]
    names = [run.name for run in runs]
    passed = tuple(name for name in dict.fromkeys(good) if good.count(name) == names.count(name))
    shown = next((each for each in outcomes if not each.verdict), outcomes[0])
    verdict, name, when = shown.verdict, shown.run.name, shown.run.when
    if not verdict:
        if shown.folder.exists():
            verdict, when = testbed.explained(shown), conditions(testbed, shown, passed)
        if not passed:
            verdict = replace(verdict, faults=tuple(testbed.dut.explained(verdict.faults)))
        repeat = f'add only=["{name}"], waves="{name}.vcd"'
        verdict = replace(verdict, failure=Failure(name, when, repeat))
    return replace(verdict, passes=passed, clocks_per_beat=rate, latency=latency), shown


def _omissions(job: Job, repeats: Repeats) -> Iterator[str]:
    if job.quick:
        yield "--quick plays one pass with random stalls, and not the campaign"
    if job.only:
        yield f"only {' and '.join(job.only)} ran, and not the rest of the campaign"
    if job.skip:
        yield f"skipped: {', '.join(job.skip)}"
    if repeats.refusal:
        yield f"the input was not repeated back to back, because {repeats.refusal}"


def _unreached(job: Job, dut: Dut, outcomes: Sequence[Outcome]) -> Iterator[str]:
    if job.stalls.idle == 0 and dut.abilities.can_idle:
        yield "pauses of the source, because --idle is 0"
    if job.stalls.backpressure == 0 and dut.abilities.can_stall:
        yield "back-pressure, because --backpressure is 0"
    if not job.simulator.is_compiled:
        yield "power-up states other than X, which an `if` takes as false; Verilator tries several"
    for filled in (each for each in outcomes if each.run.name == "fill" and each.verdict):
        if (held := _beats_held(filled)) == filled.vectors.record("s_axis").beats:
            yield f"a full buffer: the design took all {held:,} beats while its sink stalled"


def _notes(outcomes: Sequence[Outcome]) -> Iterator[str]:
    reports = (each.report.ports for each in outcomes if each.report)
    eager = {p for ports in reports for p in ports if ports[p].broken & Rule.READY_IN_RESET}
    if eager:
        pins = ", ".join(f"{port}_tready" for port in sorted(eager))
        yield f"{pins} is not low in reset; AXI4-Stream allows that, but AMD's UG934 does not"
