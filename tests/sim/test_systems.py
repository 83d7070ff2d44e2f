"""Whole systems: live video in, memories with random waits, and nothing else from the bench."""

import re

import pytest

import goldpel
from goldpel.codegen.sources import rtl_root
from goldpel.hardware.modes import bind_modes
from goldpel.hardware.ports import Interface
from goldpel.sim.backends.registry import find_simulator
from goldpel.sim.bench.passes import Run, Stalls
from goldpel.sim.bench.repeats import Repeats
from goldpel.sim.bench.testbed import Job, open_testbed
from goldpel.sim.dut import OurDesign
from goldpel.vectors.vector_set import VectorSet
from goldpel.vectors.writer import write_set
from tests.codegen.test_lint import lint
from tests.support import METHODS, long_unless, luma

FIELDS, FRAMES = "format=yuv420p:frames=2", "format=yuv420p:frames=3"
OPTIONS = {
    "deinterlace=mc": ":protection=recursive:rate=frame:range=4x2",
    "deinterlace=mrf": ":sweeps=2",
    "deinterlace=trained-mc": ":range=8x4",
    "deinterlace=vertico-temporal": ":field_rate=72",
    "retime=obmc": ":factor=2/3:range=4x2",
    "retime=pyramid": ":factor=5/2:range=8x4",
    **{f"retime={name}": ":factor=3/2" for name in ("repeat", "blend", "mci", "gir", "erir")},
}
TEMPORAL = [f"{m.block}={m.name}" for m in METHODS if m.block == "retime" or m.neighbours]
PIPELINES = [name + OPTIONS.get(name, "") for name in TEMPORAL] + [
    "scale=mrf-edi:sweeps=2:statistics=same",
    "scale=cs2:factor=1.5:statistics=same",
    "deinterlace=mc:search=global:range=4x2",
    "retime=mci:factor=2:search=layered:layers=all:halvings=1:range=4x2",
]


def source_for(pipeline, size):
    tail = f"i:{FIELDS}" if pipeline.startswith("deinterlace") else f":{FRAMES}"
    return f"pattern:texture:{size}{tail}"


@pytest.mark.parametrize("pipeline", PIPELINES)
def test_a_system_has_no_stream_but_its_video(pipeline, tmp_path):
    sources = goldpel.write_rtl(pipeline, source_for(pipeline, "32x16"), tmp_path, system=True)
    header = sources[-1].read_text().partition(");")[0]
    assert "module goldpel_system" in header
    assert set(re.findall(r"(\w+)_tdata", header)) == {"s_axis", "s_axis_c", "m_axis", "m_axis_c"}


def test_a_system_gives_every_frame_that_it_was_asked_for(tmp_path):
    job = "deinterlace", "pattern:texture:16x8i:frames=3"
    goldpel.write_vectors(*job, tmp_path, system=True)
    vectors = VectorSet.open(tmp_path)
    live = luma(vectors.modes[0].result({"m_axis": tmp_path / "expected.hex"}))
    assert len(live) >= 6
    assert (live[:5] == luma(goldpel.run(job[0], goldpel.open_clip(job[1])))[:5]).all()


def test_what_a_system_cannot_close_is_said(tmp_path):
    job = "retime=mci:factor=2:search=layered", "pattern:ramp:64x32", tmp_path
    with pytest.raises(goldpel.GoldpelError, match="add layers=all"):
        goldpel.write_rtl(*job, system=True)


def test_bandwidth_is_that_of_the_stores_ports():
    [weave], [bob] = (goldpel.methods(f"deinterlace={name}") for name in ("weave", "bob"))
    field = 1920 * 540 * 2 * goldpel.VideoFormat(1920, 1080).rate
    assert (weave["memory_bytes_per_second"], bob["memory_bytes_per_second"]) == (
        round(3 * field),
        0,
    )


@pytest.mark.slow
@pytest.mark.parametrize("pipeline", long_unless(PIPELINES[-2:-1], PIPELINES))
def test_it_survives_broken_frames_and_a_change_of_mode(pipeline, tmp_path):
    job = pipeline, source_for(pipeline, "20x12")
    options = {"then": [(pipeline, source_for(pipeline, "14x8"))], "packed": len(pipeline) % 2}
    lint(goldpel.write_rtl(*job, tmp_path, system=True, **options), "goldpel_system")
    verdict = goldpel.verify(*job, system=True, **options)
    assert verdict.bit_exact, str(verdict)
    assert {"broken-frames", "reset", "registers"} <= set(verdict.passes)


FAULTS = {
    "broken-frames": ("common/frame_aligner.sv", "(line_ends || !tlast)", "1'b1"),
    "out of bounds": ("store/memory_master.sv", "m_axi_araddr <= base + ", "m_axi_araddr <= "),
}


@pytest.mark.slow
@pytest.mark.parametrize("fault", long_unless(["broken-frames"], FAULTS))
def test_a_planted_fault_fails(fault, icarus, tmp_path):
    name, right, wrong = FAULTS[fault]
    path, job = rtl_root() / name, Job(find_simulator(icarus), Stalls(0.1, 0.1, 0))
    modes = bind_modes([("deinterlace=weave", "pattern:noise:6x8i")], Interface(system=True))
    vectors = write_set(modes, tmp_path / "set")
    dut = OurDesign(vectors, {path.name: path.read_text().replace(right, wrong)})
    with open_testbed(dut, job) as testbed:
        repeats = Repeats(vectors, tmp_path, 0, allowed=False)
        runs = [Run("", "", job.stalls, breaks_frames=breaks) for breaks in (False, True)]
        whole, broken = (testbed.play(run, repeats.for_run(run)).verdict for run in runs)
    assert not broken
    assert bool(whole) if fault == "broken-frames" else fault in str(whole)
