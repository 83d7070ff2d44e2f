"""Run a user's core that has no model yet, and keep what it puts out."""

import tempfile
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

import numpy as np

from goldpel.errors import GoldpelError
from goldpel.fixed.signal import Array
from goldpel.hardware.design import Hardware
from goldpel.hardware.modes import Mode
from goldpel.hardware.ports import Interface
from goldpel.options import Pair
from goldpel.pipeline.chain import Chain
from goldpel.pipeline.spec import Stage
from goldpel.results import Capture
from goldpel.sim.bench.passes import Run, Stalls
from goldpel.sim.bench.testbed import Job, dumps_in, open_testbed
from goldpel.sim.user_core.dut import UsersCore
from goldpel.user_model.opaque import Blank
from goldpel.vectors.beats import TLAST, TUSER, to_digits
from goldpel.vectors.manifest import StreamRecord
from goldpel.vectors.vector_set import VectorSet
from goldpel.vectors.writer import write_set
from goldpel.video.clip import Clip
from goldpel.video.writing import write_clip

OPEN_ENDED = Run("random", "", Stalls(0, 0, 0), is_open_ended=True)


def blank_set(
    clip: Clip, interface: Interface, options: Mapping[str, object], scratch: Path
) -> VectorSet:
    """The clip as input, and black pictures as output. `options` are `Blank`'s."""
    mode = Mode(Hardware(Chain.bind([Stage.of(Blank, options)], clip.format), interface), clip)
    return write_set([mode], Path(tempfile.mkdtemp(dir=scratch)), is_scratch=True)


def capture(
    clip: Clip, interface: Interface, job: Job, stated: Mapping[str, object], output: Path
) -> Capture:
    """`stated` is what the user knows of the result: any of `Blank`'s options."""
    assert job.own
    with tempfile.TemporaryDirectory(prefix="goldpel-capture-") as scratch:
        vectors = blank_set(clip, interface, stated, Path(scratch))
        dut, record = UsersCore(vectors, job.own, job.simulator), vectors.main_output
        with open_testbed(dut, job, job.waves) as testbed:
            recording = testbed.record(OPEN_ENDED, vectors)
            faults = [f"{fault.kind}: {fault.message}" for fault in dut.explained(recording.faults)]
            dumps = dumps_in(recording.folder, vectors)
            flags = to_digits(dumps[record.port].read_bytes(), record.tdata_bits)[:, 0]
            if not len(flags):
                raise GoldpelError("; ".join([f"{job.own.top} put nothing out", *faults]))
            shape = _measured(flags, dut, stated.get("size") is not None)
            measured = blank_set(clip, interface, {**stated, **shape}, Path(scratch))
            result = measured.modes[0].result(dumps)
            frames = list(result)
    write_clip(replace(result, read=frames.__iter__), output)
    format = result.format.to_json()
    return {"output": str(output), "frames": len(frames), "format": format, "faults": faults}


def marked(flags: Array, dut: UsersCore, record: StreamRecord) -> tuple[Array, Array]:
    """The beats that start a picture, and those that end a line, as far as the core says."""
    starts, ends = (
        np.flatnonzero(flags & bit) if name not in dut.lacks(record) else np.empty(0, int)
        for name, bit in (("tuser", TUSER), ("tlast", TLAST))
    )
    return starts, ends


def _measured(flags: Array, dut: UsersCore, has_size: bool) -> dict[str, object]:
    """The size, from the first `tlast` and the second `tuser`; and the pictures for each input."""
    record, inputs = dut.vectors.main_output, dut.vectors.record("s_axis").pictures
    count, fields = len(flags), len(record.lines)
    line, frame = record.line_beats, record.line_beats * sum(record.lines)
    size = Pair(record.width, sum(record.lines))
    if not has_size:
        starts, ends = marked(flags, dut, record)
        if not len(ends) and count != record.beats:
            raise GoldpelError(
                f"{count:,} beats came with no end of line, so their size is not known; "
                "add --output-size WIDTHxHEIGHT"
            )
        line = int(ends[0]) + 1 if len(ends) else line
        whole = count if len(starts) else count * fields // inputs
        frame = int(starts[fields] - starts[0]) if len(starts) > fields else whole
        width = record.width if line == record.line_beats else line * record.pixels_per_beat
        size = Pair(width, max(-(-frame // line), fields))
    return {"size": size, "ratio": -(-count * fields // (frame * inputs))}
