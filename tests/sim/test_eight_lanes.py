"""Eight pixels per clock, for the scalers and the colour path."""

import subprocess

import pytest

import goldpel
from goldpel import GoldpelError
from goldpel.cli import main
from tests.support import verify_once

EIGHT = {"pixels_per_clock": 8}


@pytest.mark.parametrize(
    "pipeline", ["scale=ium:factor=2", "sharpen=lal", "filter=kernel", "deinterlace=bob"]
)
def test_a_method_with_four_lanes_refuses_eight(pipeline, tmp_path, capsys):
    source = "pattern:noise:16x8" + "i" * pipeline.startswith("deinterlace")
    assert main(["rtl", pipeline, source, "--pixels-per-clock", "8", "-o", str(tmp_path)]) == 2
    assert "takes at most 4 pixels per clock" in capsys.readouterr().err


def test_sixteen_are_refused(tmp_path):
    with pytest.raises(GoldpelError, match="give 1, 2, 4 or 8"):
        goldpel.write_rtl("scale:factor=2", "pattern:noise:16x8", tmp_path, pixels_per_clock=16)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("pipeline", "source", "ports"),
    [
        ("scale=bicubic:factor=2.3x1", "21x2", {}),
        ("scale=bilinear:factor=0.3x1.5", "51x3", {"control": True}),
        ("chroma=yuv444:filter=bilinear,colour=rgb", "22x4:format=yuv420p", {"packed": True}),
    ],
)
def test_eight_lanes_give_the_models_pixels(pipeline, source, ports, quick_sim):
    assert verify_once(pipeline, f"pattern:noise:{source}", sim=quick_sim, **EIGHT, **ports)


@pytest.mark.long
@pytest.mark.parametrize(
    "pipeline",
    ["scale:factor=2.3", "scale=bicubic:factor=0.3x1.5:edge=zero", "colour=ycbcr,chroma=yuv420"],
)
def test_every_remainder_of_the_width(pipeline):
    for width in (1, *range(25, 33)):
        source = f"pattern:noise:{width}x6i:format={'rgb' if 'colour' in pipeline else 'grey'}"
        assert verify_once(pipeline, f"{source}:frames=1", sim="verilator", **EIGHT)


@pytest.mark.long
def test_the_widest_beat_crosses_each_bench(sim):
    source = "pattern:noise:13x3:format=rgb16:alpha=true"
    assert verify_once("colour=ycbcr", source, sim=sim, **EIGHT)


@pytest.mark.long
def test_the_exported_top_passes_as_a_users_core_and_in_the_plain_bench(tmp_path, icarus):
    job = "scale=bilinear:factor=1.5", "pattern:noise:20x4:format=yuv422p10"
    goldpel.write_vectors(*job, tmp_path, bench=True, packed=True, **EIGHT)
    rtl = goldpel.write_rtl(*job, tmp_path / "rtl", packed=True, **EIGHT)
    assert verify_once(tmp_path, rtl=rtl, top="goldpel_top", sim=icarus)
    command = ["iverilog", "-g2012", "-s", "testbench", *rtl, "testbench.sv"]
    subprocess.run(command, cwd=tmp_path, check=True)
    assert "PASS" in subprocess.check_output(["vvp", "a.out"], cwd=tmp_path, text=True)


@pytest.mark.long
def test_lines_of_8k():
    pipeline = "scale=lanczos3:factor=2,chroma=yuv444,colour=rgb"
    source = "pattern:noise:3840x8:format=yuv420p10"
    assert goldpel.verify(pipeline, source, packed=True, **EIGHT).bit_exact
