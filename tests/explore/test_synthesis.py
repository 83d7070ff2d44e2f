import json

import pytest

import goldpel
from goldpel.cli import main
from goldpel.explore.cost import synthesis
from tests.support import DATAPATH_NAMES

pytestmark = pytest.mark.slow


def test_synth_gives_real_figures_and_caches_them(capsys, monkeypatch):
    argv = ["synth", "deinterlace=bob", "pattern:ramp:720x480i", "--json"]
    assert main(argv) == 0
    result = json.loads(capsys.readouterr().out)
    assert result["ecp5"]["block_rams"] == result["xilinx7"]["block_rams"] == 2
    assert 50 < result["ecp5"]["fmax_mhz"] < 500
    assert result["estimate"]["cost"] == pytest.approx(result["ecp5"]["cost"], rel=0.3)
    monkeypatch.setattr(synthesis, "run_yowasp", None)
    assert main(argv) == 0
    assert json.loads(capsys.readouterr().out) == result


@pytest.mark.parametrize(
    ("flags", "logic"),
    [
        ("--target asic", "gates"),
        ("--target xilinx7", "luts"),
        ("--target ecp5 --settings fixed", "luts"),
        ("--target ecp5 --settings fixed --no-multipliers", "luts"),
    ],
)
def test_each_target_is_synthesized_near_its_estimate(flags, logic, capsys):
    job = ["filter=kernel:weights=3 10 3;10 12 10;3 10 3", "pattern:ramp:1280x720"]
    assert main(["synth", *job, "--no-route", "--json", *flags.split()]) == 0
    result = json.loads(capsys.readouterr().out)
    real, estimated = result[result["target"]], result["estimate"]
    for name in estimated:
        is_logic = name in (logic, "flip_flops", "cost")
        assert estimated[name] == pytest.approx(real[name], rel=0.3 * is_logic), name


def test_without_the_extra_synth_refuses_and_explore_estimates(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(synthesis, "YOSYS", "no-such-package")
    assert main(["synth", "deinterlace=bob"]) == 2
    assert "`synth` extra" in capsys.readouterr().err
    result = goldpel.explore_widths("deinterlace=bob", "pattern:noise:8x8i", tmp_path, min_psnr=40)
    assert "estimates" in result["notes"][0]
    assert "ecp5" not in result["points"]["chosen"]


@pytest.mark.long
@pytest.mark.timeout(3600)
@pytest.mark.parametrize(
    "name", [*DATAPATH_NAMES, "deinterlace=mrf", "scale=wavelet", "retime=mci:search=layered"]
)
def test_every_datapath_synthesizes_with_its_line_buffers_in_block_ram(name):
    needed = {"scale": ":factor=2", "retime": ":factor=2", "conceal": ":mask=blocks"}
    pipeline = name + needed.get(name.partition("=")[0], "")
    source = "pattern:ramp:1280x720" + "i" * name.startswith("deinterlace")
    source += ":format=yuv444p" * name.startswith("colour")
    result = goldpel.synthesize(pipeline, source, route=False, target="ecp5")
    assert result["ecp5"]["block_rams"] * 18_432 >= result["line_buffer_bits"]
    assert result["ecp5"]["luts"] > 100
