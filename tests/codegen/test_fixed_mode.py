"""A design for one mode is smaller than a programmable one, and gives the same pixels."""

import pytest

import goldpel
from goldpel.blocks.core import Table
from goldpel.fixed.format import Format
from tests.support import verify_once


@pytest.mark.parametrize(
    ("pipeline", "used"),
    [
        ("scale=bilinear:factor=2", "UNSIGNED, 0, 2"),  # Quarters.
        ("scale=bilinear:factor=4", "UNSIGNED, 0, 3"),
        ("scale=nearest:factor=3", "UNSIGNED, 1, 0"),
        ("scale=bicubic:factor=2", "SIGNED, 1, 7"),  # -9, 111, 29 and -3, over 128.
    ],
)
def test_only_the_bits_of_the_phases_in_use_are_multiplied(pipeline, used, tmp_path):
    goldpel.write_rtl(pipeline, "pattern:ramp:16x8", tmp_path)
    assert f".USED_X(fixed({used}))" in (tmp_path / "goldpel_chain.sv").read_text()


@pytest.mark.slow
def test_verify_builds_the_cores_as_the_top_does(quick_sim, monkeypatch):
    """A fault that only a fixed design has is found."""
    job = "scale=bilinear:factor=2", "pattern:noise:6x4"
    assert verify_once(*job, sim=quick_sim)
    monkeypatch.setattr(Table, "used_format", Format(False, 0, 1))
    assert not verify_once(*job, sim=quick_sim)


@pytest.mark.slow
def test_narrow_weights_may_be_negative(quick_sim, tmp_path):
    (table := tmp_path / "table.csv").write_text("-0.5,1.5\n1.5,-0.5\n")
    job = f"scale=custom:table={table}:factor=2", "pattern:noise:7x5"
    goldpel.write_rtl(*job, tmp_path)
    assert ".USED_X(fixed(SIGNED, 2, 1))" in (tmp_path / "goldpel_chain.sv").read_text()
    assert verify_once(*job, sim=quick_sim)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("pipeline", "source"),
    [("colour=ycbcr", "5x3:format=rgb:alpha=true"), ("scale=bicubic:factor=1.5:phases=4", "6x4")],
)
def test_the_programmable_cores_give_the_same_pixels(pipeline, source, quick_sim):
    assert verify_once(pipeline, f"pattern:noise:{source}", control=True, sim=quick_sim)


# Half of what each takes when synthesis alone folds the constants of a programmable core.
HALVED = {
    "colour=rgb": ("1920x1080:format=yuv444p", 324),
    "scale=bilinear:factor=2": ("960x540", 364),
}


@pytest.mark.slow
@pytest.mark.parametrize("pipeline", HALVED)
def test_the_flip_flops_stay_few(pipeline):
    source, most = HALVED[pipeline]
    job = pipeline, f"pattern:ramp:{source}"
    costs = goldpel.synthesize(*job, target="ecp5", settings="fixed", route=False)
    assert costs["ecp5"]["flip_flops"] <= most
