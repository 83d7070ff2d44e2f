"""A source, a sink, a monitor and two scoreboards, for cocotb tests of your own."""

import tempfile
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from itertools import cycle, islice, pairwise
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from goldpel.errors import choose
from goldpel.files import PathLike
from goldpel.fixed.signal import Array
from goldpel.hardware.design import Hardware
from goldpel.hardware.modes import Mode
from goldpel.hardware.ports import Interface, Port
from goldpel.judge.compare import Allowance
from goldpel.judge.dumps import borrow_sidebands
from goldpel.judge.exhibits import Exhibits
from goldpel.judge.outputs import check_allowance, judge
from goldpel.judge.verdict import Fault, Verdict
from goldpel.pipeline.chain import Chain
from goldpel.pipeline.spec import PipelineLike, parse_pipeline
from goldpel.sim.bench.drivers import Beat, Monitor, Sink, Source, hex_line, read_beats
from goldpel.vectors.beats import SIDEBANDS, from_digits, tdata_bytes, to_digits
from goldpel.vectors.reading import lines_of
from goldpel.vectors.vector_set import VectorSet, clip_of
from goldpel.vectors.writer import write_set
from goldpel.video import reading
from goldpel.video.format import VideoFormat

__all__ = ["Beat", "LiveScoreboard", "Monitor", "Scoreboard", "Sink", "Source"]


class Scoreboard:
    """A vector set's inputs, and the judge of its outputs."""

    def __init__(self, folder: PathLike, *, tolerance: int = 0, ignore_border: int = 0) -> None:
        self._vectors = VectorSet.open(folder)
        self._allowance = Allowance(tolerance, ignore_border)

    @property
    def modes(self) -> range:
        return range(len(self._vectors.modes))

    def writes(self, mode: int = 0) -> list[tuple[int, int]]:
        """Addresses and values, to write once all the beats of the mode before have been taken."""
        return [(at, value) for own, at, value in self._vectors.register_writes() if own == mode]

    def beats(self, port: str = "s_axis", mode: int = 0) -> Iterable[Beat]:
        name = choose("port", port, (record.port for record in self._vectors.streams))
        record = self._vectors.modes[mode].record(name)
        every = read_beats(self._vectors.folder / record.binary, record.tdata_bits)
        return islice(every, record.first_beat, record.first_beat + record.beats)

    def expected_count(self, port: str = "m_axis") -> int:
        name = choose("port", port, (record.port for record in self._vectors.outputs))
        return self._vectors.record(name).beats

    def judge(self, **sinks: Monitor) -> Verdict:
        """Give a sink or a monitor for every output port, by its name: `judge(m_axis=sink)`."""
        if sorted(sinks) != sorted(ports := [record.port for record in self._vectors.outputs]):
            raise TypeError(f"judge() needs a sink for each of {', '.join(ports)}")
        seen = {port: _Seen(sink, sink.received) for port, sink in sinks.items()}
        return _judged(self._vectors, seen, self._allowance)


class LiveScoreboard:
    """Predicts a core's output from the input that a monitor saw. It needs no vector set."""

    def __init__(
        self,
        pipeline: PipelineLike,
        format: VideoFormat | reading.Source,
        monitors: Mapping[str, Monitor],
        *,
        tolerance: int = 0,
        ignore_border: int = 0,
        **interface: Any,
    ) -> None:
        """`format` is the input's, or an input that has it. `monitors` has one for each of the
        ports `s_axis` and `m_axis`, and for any `s_axis_c` and `m_axis_c`. `interface` is as for
        `goldpel.write_vectors`.
        """
        source = format if isinstance(format, VideoFormat) else reading.open_clip(format).format
        chain = Chain.bind(parse_pipeline(pipeline), source)
        self._hardware, self._monitors = Hardware(chain, Interface(**interface)), monitors
        self._allowance, ports = Allowance(tolerance, ignore_border), self._hardware.ports
        self._inputs = [port for port in ports if port.is_input and port.has_fid and not port.stage]
        self._outputs = [port.name for port in ports if port.stage == len(chain.methods)]
        if sorted(monitors) != sorted(names := [*(p.name for p in self._inputs), *self._outputs]):
            raise TypeError(f"LiveScoreboard() needs a monitor for each of {', '.join(names)}")

    def outstanding(self) -> int:
        """The beats that are still due for the whole frames that have gone in since any reset."""
        with self._predicted(spell := self._spells()[-1]) as vectors:
            due = (vectors.record(p).beats - len(spell[p].beats) for p in self._outputs if vectors)
            return sum(max(count, 0) for count in due)

    def judge(self) -> Verdict:
        """On all that the monitors have seen. A reset may cut the frames before it short."""
        *earlier, latest = self._spells()
        frames, unchecked = 0, 0
        for spell in earlier:
            with self._predicted(spell) as vectors:
                due = {port: vectors.record(port).beats if vectors else 0 for port in self._outputs}
                unchecked += sum(len(spell[port].beats[due[port] :]) for port in due)
                cut = {p: spell[p]._replace(beats=spell[p].beats[: due[p]]) for p in due}
                if vectors and any(own.beats for own in cut.values()):
                    if not (verdict := _judged(vectors, cut, self._allowance, is_cut=True)):
                        return verdict
                    frames += verdict.frames
        with self._predicted(latest) as vectors:
            if not vectors:
                return Verdict(0, (), faults=(Fault("input", "no whole frame went in"),))
            verdict = _judged(vectors, {p: latest[p] for p in self._outputs}, self._allowance)
            faults = (*self._input_faults(vectors, latest), *verdict.faults)
        lost = [f"{unchecked:,} beats of frames that a reset cut short"] * bool(unchecked)
        return replace(
            verdict, frames=frames + verdict.frames, faults=faults, unchecked=tuple(lost)
        )

    def _spells(self) -> list[dict[str, "_Seen"]]:
        """What was seen between one reset and the next."""
        if len({len(monitor.resets) for monitor in self._monitors.values()}) > 1:
            raise TypeError("the monitors saw different resets; give each the same reset signal")
        parts = (
            [_Seen(own, own.received[start:end]) for start, end in pairwise([0, *own.resets, None])]
            for own in self._monitors.values()
        )
        return [dict(zip(self._monitors, each, strict=True)) for each in zip(*parts, strict=True)]

    @contextmanager
    def _predicted(self, spell: Mapping[str, "_Seen"]) -> Iterator[VectorSet | None]:
        clip = clip_of(
            self._hardware.chain.source,
            self._inputs,
            lambda port: _pictures(port, spell[port.name]),
        )
        frames = list(clip)
        with tempfile.TemporaryDirectory(prefix="goldpel-live-") as folder:
            mode = Mode(self._hardware, replace(clip, read=frames.__iter__))
            yield write_set([mode], Path(folder), is_scratch=True) if frames else None

    def _input_faults(self, vectors: VectorSet, spell: Mapping[str, "_Seen"]) -> Iterator[Fault]:
        """A prediction holds only for whole, well-formed frames."""
        if self._hardware.chain.methods[0].timing.period != 1:
            return  # The set holds a picture once for each time that the store sends it.
        inputs = {port.name: spell[port.name] for port in self._inputs}
        verdict = _judged(vectors, inputs, Allowance(), explains=False)
        if first := verdict.first_mismatch:
            yield Fault(
                "input",
                f"the input is not whole frames of {vectors.designs[0].chain.source}: {first}",
            )
        yield from verdict.faults


class _Seen(NamedTuple):
    monitor: Monitor
    beats: Sequence[Beat]

    def digits(self, tdata_bits: int) -> Array:
        return to_digits("".join(hex_line(b, tdata_bits) for b in self.beats).encode(), tdata_bits)


def _pictures(port: Port, seen: _Seen) -> Iterator[Array]:
    """The whole ones, by component, row and column."""
    stream, digits = port.stream, seen.digits(8 * tdata_bytes(port.bits))
    for parity in cycle(port.format.parities):
        own, digits = np.split(
            digits, [count := stream.rows(parity) * -(-stream.width // port.lanes)]
        )
        if len(own) < count:
            return
        yield lines_of(own, len(stream.components), stream.depth, port.lanes, stream.width).clip(0)


def _judged(
    vectors: VectorSet,
    seen: Mapping[str, _Seen],
    allowance: Allowance,
    is_cut: bool = False,
    explains: bool = True,
) -> Verdict:
    check_allowance(vectors, seen, allowance)
    faults, caveats = [], []
    with tempfile.TemporaryDirectory(prefix="goldpel-sinks-") as folder:
        for port, own in seen.items():
            record, monitor = vectors.record(port), own.monitor
            digits = own.digits(record.tdata_bits)
            absent = record.sidebands_missing_from(monitor.signals)
            expected = to_digits((vectors.folder / record.hex).read_bytes(), record.tdata_bits)
            borrow_sidebands(digits, expected, sum(SIDEBANDS[name] for name in absent))
            Path(folder, port).write_bytes(from_digits(digits))
            caveats += [f"{port} has no {' or '.join(absent)}"] * bool(absent)
            faults += Fault.of_sink(port, monitor.unknown, monitor.unstable)
        outputs = {port: Path(folder, port) for port in seen}
        least = dict.fromkeys(seen, 0) if is_cut else None
        verdict = judge(vectors, outputs, allowance, Exhibits() if explains else None, least)
    return replace(verdict, faults=tuple(faults), caveats=(*verdict.caveats, *caveats))
