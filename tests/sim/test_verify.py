"""Every way in which a design can be wrong has to fail, and say where."""

import json
from dataclasses import replace
from itertools import count

import pytest

import goldpel
from goldpel import GoldpelError
from goldpel.cli import main
from goldpel.regress.random_cases import draw_case
from goldpel.sim.bench import testbed
from goldpel.vectors.manifest import write_manifest
from tests.support import METHOD_NAMES, WITH_A_MEMORY, interlace, long_unless, luma, verify_once

IDENTITY, SOURCE = "scale=nearest:factor=1", "pattern:noise:8x4:format=rgb:frames=2"

# A wire, with a fault planted by overriding one of its lines. `n` counts beats.
WIRE = """
module wire_core (
    input logic clk, rst,
    input logic [23:0] s_axis_tdata, input logic s_axis_tvalid, output logic s_axis_tready,
    input logic s_axis_tuser, s_axis_tlast, s_axis_fid,
    output logic [23:0] m_axis_tdata, output logic m_axis_tvalid, input logic m_axis_tready,
    output logic m_axis_tuser, m_axis_tlast, m_axis_fid);
  int n, clocks;
  always @(posedge clk) n <= rst ? 0 : n + int'(s_axis_tvalid && s_axis_tready);
  always @(posedge clk) clocks <= rst ? 0 : clocks + 1;
  assign m_axis_tdata = {tdata};
  assign m_axis_tvalid = {tvalid};
  assign s_axis_tready = {tready};
  assign m_axis_tuser = {tuser};
  assign m_axis_tlast = {tlast};
  assign m_axis_fid = {fid};
  {more}
endmodule
"""
SOUND = {name: f"s_axis_{name}" for name in ("tdata", "tvalid", "tuser", "tlast", "fid")}
SOUND |= {"tready": "m_axis_tready", "more": ""}


def verify_wire(folder, sim, **lines):
    (folder / "core.sv").write_text(WIRE.format(**SOUND | lines))
    rtl = [folder / "core.sv"]
    return goldpel.verify(IDENTITY, SOURCE, sim=sim, rtl=rtl, top="wire_core", backpressure=0.3)


def kinds(verdict):
    return {f.kind for f in verdict.faults} | {s.first.kind for s in verdict.streams if s.first}


@pytest.mark.slow
def test_a_sound_core_matches(tmp_path, sim):
    verdict = verify_wire(tmp_path, sim)
    assert verdict.match
    assert (verdict.frames, verdict.streams[0].actual_beats) == (2, 64)


def test_one_wrong_bit_is_located_with_both_values(tmp_path, sim):
    verdict = verify_wire(tmp_path, sim, tdata="s_axis_tdata ^ (n == 53 ? 24'h10000 : 0)")
    first, red = verdict.first_mismatch, luma(goldpel.open_clip(SOURCE))[1, 2, 5]
    assert not verdict
    assert (first.frame, first.row, first.column, first.component) == (1, 2, 5, "R")
    assert (first.expected, first.actual, verdict.streams[0].wrong_beats) == (red, red ^ 1, 1)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("lines", "kind"),
    [
        ({"tuser": "n == 0"}, "sideband"),
        ({"tlast": "s_axis_tlast && n != 63"}, "sideband"),
        ({"fid": "1"}, "sideband"),
        ({"tvalid": "s_axis_tvalid && n != 63"}, "missing"),
        ({"tvalid": "s_axis_tvalid || clocks > 900"}, "extra"),
        ({"tvalid": "s_axis_tvalid || n == 64"}, "extra"),
        ({"tvalid": "0", "tready": "0"}, "hang"),
        ({"tready": "m_axis_tready && n != 63", "tvalid": "s_axis_tvalid && n != 63"}, "unread"),
        ({"tdata": "m_axis_tready ? s_axis_tdata : 0"}, "unstable"),
        ({"more": "always @(posedge clk) if (clocks == 500 && !rst) $finish;"}, "crash"),
        ({"more": "always @(posedge clk) if (n == 9) $fatal;"}, "crash"),
    ],
)
def test_a_planted_fault_fails(tmp_path, quick_sim, lines, kind):
    verdict = verify_wire(tmp_path, quick_sim, **lines)
    assert not verdict.match
    assert kind in kinds(verdict)


@pytest.mark.parametrize(
    "lines",
    [
        {"tdata": "n == 7 ? 'x : s_axis_tdata"},
        {"tdata": "{s_axis_tdata[23:1], n == 7 ? 1'bz : s_axis_tdata[0]}"},
        {"tlast": "s_axis_tlast ? 1'b1 : 1'bx"},
        {"tvalid": "s_axis_tvalid ? 1'b1 : 1'bx"},
        {"tready": "m_axis_tready ? 1'b1 : 1'bx"},
    ],
)
def test_x_and_z_fail_on_icarus(tmp_path, icarus, lines):
    verdict = verify_wire(tmp_path, icarus, **lines)
    assert not verdict.match
    assert "unknown" in kinds(verdict)


def test_x_fails_on_verilator_even_where_zero_would_be_right(tmp_path):
    lines = {"tdata": "s_axis_tdata ^ (n == 7 ? 24'bx : 24'b0)"}
    assert not verify_wire(tmp_path, "verilator", **lines).match


def test_a_simulator_that_freezes_is_stopped(tmp_path, icarus, monkeypatch):
    monkeypatch.setattr(testbed, "FROZEN_SECONDS", 2)
    verdict = verify_wire(tmp_path, icarus, more="always @(posedge clk) while (n == 9) ;")
    assert "hang" in kinds(verdict)


def test_a_core_that_does_not_compile_is_bad_input(tmp_path, sim):
    with pytest.raises(GoldpelError, match=r"core\.sv:\d+"):
        verify_wire(tmp_path, sim, tdata="+ +")


@pytest.mark.slow
def test_a_change_to_an_included_file_is_not_hidden_by_the_cache(tmp_path, sim):
    for value, matches in (("s_axis_tdata", True), ("~s_axis_tdata", False)):
        (tmp_path / "value.svh").write_text(value)
        assert verify_wire(tmp_path, sim, tdata='\n`include "value.svh"\n').match == matches


@pytest.mark.slow
@pytest.mark.parametrize(
    ("file", "old", "new"),
    [
        (None, "", ""),
        ("requantise.sv", "HALF_UP     ? HALF", "HALF_UP     ? HALF - ONE"),
        ("scale_pass.sv", "result <= rounded", "result <= rounded ^ OUT_W'(!VERTICAL)"),
        ("scale1_coeff_x.hex", "0", "1"),
    ],
)
def test_our_exported_rtl_matches_until_it_is_broken(tmp_path, quick_sim, file, old, new):
    job, folder = ["deinterlace=bob,scale:factor=1.5", "pattern:noise:16x12i"], tmp_path / "it's é"
    sources = goldpel.write_rtl(*job, folder)
    if file:
        text = (folder / file).read_text()
        assert old in text
        (folder / file).write_text(text.replace(old, new))
    flags = [
        "--quick",
        "--sim",
        quick_sim,
        "--top",
        "goldpel_top",
        "--rtl",
        *map(str, sorted(sources)),
    ]
    assert main(["verify", *job, *flags]) == (1 if file else 0)


def test_a_set_with_one_wrong_expectation_fails_even_if_its_hashes_are_renewed(tmp_path, quick_sim):
    goldpel.write_vectors(IDENTITY, "pattern:ramp:4x4", tmp_path)
    manifest = json.loads((tmp_path / "manifest.json").read_text())

    def alter(name, right, wrong):
        (tmp_path / name).write_bytes((tmp_path / name).read_bytes().replace(right, wrong, 1))
        (tmp_path / "manifest.json").unlink()
        write_manifest(tmp_path, manifest)

    alter("expected.bin", b"\x55", b"\x54")
    with pytest.raises(GoldpelError, match="differ"):
        goldpel.verify(tmp_path, sim=quick_sim)
    alter("expected.hex", b"55", b"54")
    assert goldpel.verify(tmp_path, sim=quick_sim).first_mismatch.actual == 0x55


@pytest.mark.parametrize(
    "name",
    [pytest.param(n, marks=[pytest.mark.slow] * (n in WITH_A_MEMORY)) for n in METHOD_NAMES],
)
def test_every_method_matches_on_a_small_picture(name, quick_sim):
    def is_small(case):
        clip = goldpel.open_clip(case.source)
        return (
            "," not in case.pipeline
            and min(clip.format.width, clip.format.height) > 3
            and (sum(plane.size for frame in clip for plane in frame) < 300)
        )

    case = next(filter(is_small, (draw_case(seed, name) for seed in count())))
    verdict = replace(case, quick=True).verify(quick_sim)
    assert verdict.match, f"{case.command(quick_sim)}\n{verdict}"


@pytest.mark.slow
@pytest.mark.parametrize("name", long_unless({*METHOD_NAMES} - {*WITH_A_MEMORY}, METHOD_NAMES))
def test_every_method_matches_on_a_random_configuration(name, quick_sim):
    case = replace(draw_case(1000 + METHOD_NAMES.index(name), name), quick=True)
    verdict = case.verify(quick_sim)
    assert verdict.match, f"{case.command(quick_sim)}\n{verdict}"


def test_a_store_in_mid_chain_and_alpha_match(tmp_path, quick_sim):
    format = goldpel.VideoFormat(9, 6, "yuv420", alpha=True, field_order="bff")
    y, cb, cr = next(iter(goldpel.open_clip("pattern:noise:9x6:format=yuv420p")))
    clip = goldpel.Clip.from_frames(format, [(y, cb, cr, ~y)])
    verdict = verify_once("scale:factor=1.5,deinterlace", clip, sim=quick_sim)
    assert verdict.match
    assert len(verdict.streams) == 4


REAL_CLIPS = ["ffmpeg_interlaced_tff", "ffmpeg_interlaced_bff", "foreman_cif"]


@pytest.mark.slow
@pytest.mark.parametrize("name", long_unless(REAL_CLIPS[:1], REAL_CLIPS))
def test_real_interlaced_clips_match_at_720p(data, name):
    clip = goldpel.open_clip(next(data.glob(f"*/{name}.y4m")), frames=2)
    clip = clip if clip.format.interlaced else interlace(clip)
    assert goldpel.verify("deinterlace=adaptive,scale=lanczos3:size=1280x720", clip)


RATE_SIZES = {
    **{f"scale:factor={f}": "320x240" for f in ("2.25", "0.4", "1", "0.6x1.7", "1.7x0.6")},
    "sharpen=eu,sharpen=lflann,scale=cs1:factor=1.5": "400x600",
    **{f"deinterlace={name}": "320x240i:frames=1" for name in ("adaptive", "ela")},
    **{f"deinterlace={name}": "720x480i:frames=1" for name in ("lsm", "ccsm", "mc", "fusion")},
}


@pytest.mark.parametrize("pipeline", long_unless(["scale:factor=0.6x1.7"], RATE_SIZES))
def test_one_pixel_moves_per_clock_on_the_busier_side(pipeline):
    source = goldpel.open_clip(f"pattern:noise:{RATE_SIZES[pipeline]}")
    verdict = verify_once(pipeline, source, idle=0, backpressure=0)
    busier = max(luma(source).size, verdict.streams[-1].actual_beats)
    assert verdict.match
    # The rest is the filling of windows: a few clocks a line and a few lines a frame.
    assert busier <= verdict.clocks < 1.06 * busier


FAULTS_FOR_BOTH = {
    "none": {},
    "pixel": {"tdata": "s_axis_tdata ^ 24'(n == 53)"},
    "hang": {"tvalid": "s_axis_tvalid && n < 40", "tready": "m_axis_tready && n < 40"},
    "unstable": {"tdata": "m_axis_tready ? s_axis_tdata : 24'(clocks)"},
    "extra": {"tvalid": "s_axis_tvalid || n == 64"},
    "crash": {"more": "always @(posedge clk) if (n == 9 && !rst) $finish;"},
    "delay": {
        "more": "logic [23:0] late = '1; always @(posedge clk) late <= #0.5 '0;",
        "tdata": "s_axis_tdata ^ late",
    },
}


@pytest.mark.slow
@pytest.mark.parametrize("fault", long_unless(["pixel"], FAULTS_FOR_BOTH))
def test_the_harness_and_cocotb_give_the_same_verdict(tmp_path, fault):
    def summary(sim):
        verdict = verify_wire(tmp_path, sim, **FAULTS_FOR_BOTH[fault])
        ends_alike = fault not in ("extra", "crash")
        return verdict.match, kinds(verdict), ends_alike and (verdict.streams, verdict.clocks)

    assert summary("verilator") == summary("verilator-cocotb")
    assert summary("verilator")[0] == (fault in ("none", "delay"))
