"""Each kind of request, with the answer checked apart from the explorer's own measurements."""

import numpy as np
import pytest

import goldpel
from goldpel import GoldpelError
from goldpel.cli import main
from goldpel.video.metrics import psnr
from tests.support import luma, noise

pytestmark = pytest.mark.slow

SMALL = "pattern:zoneplate:48x40"


def explore(*job, **options):
    return goldpel.explore_widths(*job, synthesize=False, **options)


def errors(pipeline, reference, source):
    ideal = luma(goldpel.run(reference, goldpel.open_clip(source), ideal=True))
    return luma(goldpel.run(pipeline, goldpel.open_clip(source))) - ideal


def changed_levels(pipeline):
    flats = (np.full((12, 12), level, np.uint8) for level in range(256))
    return [int(flat[0, 0]) for flat in flats if (goldpel.run(pipeline, flat) != flat[0, 0]).any()]


def test_the_greatest_error_holds_for_any_input_and_comes_with_its_picture(tmp_path):
    pipeline, best = "scale=bicubic:factor=2", tmp_path / "best.toml"
    result = explore(pipeline, "pattern:ramp:64x64", tmp_path, max_error=1, guard=False)
    accuracy = result["accuracy"]
    worst = np.abs(errors(best, pipeline, tmp_path / accuracy["worst_input"])).max()
    assert accuracy["proved"]
    assert 0.8 * accuracy["bound"] <= worst == pytest.approx(accuracy["worst_found"])
    assert (
        np.abs(errors(best, pipeline, noise(256, 256, peak=1) * 255)).max()
        <= accuracy["bound"]
        <= 1
    )


def test_where_nothing_is_proved_it_says_so_and_hunts(tmp_path):
    pipeline, source = "deinterlace=lsm", "pattern:ramp:32x32i"
    result = explore(pipeline, source, tmp_path, max_error=4, search=["term", "shift"])
    accuracy = result["accuracy"]
    assert (accuracy["proved"], accuracy["bound"]) == (False, None)
    assert "measured on these inputs" in result["summary"]
    assert result["met"] == (accuracy["worst_found"] <= 4)
    assert accuracy["worst_found"] > result["points"]["chosen"]["inputs"][source]["max_error"]


def test_flat_fields_come_back_unless_that_is_waived(tmp_path):
    job = "scale=bilinear:factor=2", SMALL, tmp_path
    options = {"min_psnr": 42, "search": ["vertical", "vertical.rounding"]}
    kept = explore(*job, **options)["accuracy"]["flat_fields"]
    assert changed_levels(tmp_path / "best.toml") == kept["changed"] == []
    waived = explore(*job, keep_flats=False, **options)["accuracy"]["flat_fields"]
    assert changed_levels(tmp_path / "best.toml") == waived["changed"] != []
    assert "FLAT FIELDS CHANGE" in (tmp_path / "best.toml").read_text()


def test_the_mean_error_is_reported_and_can_be_limited(tmp_path):
    job = "scale=bilinear:factor=2", SMALL, tmp_path
    options = {"min_psnr": 48, "guard": False, "search": ["output.rounding"]}
    for limit, expected in ((None, -0.45), (0.1, 0)):
        result = explore(*job, max_bias=limit, **options)
        mean = errors(tmp_path / "best.toml", job[0], SMALL).mean()
        assert result["accuracy"]["components"]["Y"]["mean_error"] == pytest.approx(mean, abs=1e-4)
        assert mean == pytest.approx(expected, abs=0.1)


def test_a_tint_of_greys_is_reported(tmp_path):
    rows = "0.3 0.3 0.4;0.35 0.35 0.3;0.25 0.5 0.25"
    job = f"colour=matrix:layout=rgb:weights={rows}", f"{SMALL}:format=rgb", tmp_path
    for bits in (3, 12):
        tint = explore(*job, sweep=[f"coeff={bits}"])["accuracy"]["grey_tint"]
        ramp = np.arange(256, dtype=np.uint8).reshape(16, 16, 1).repeat(3, axis=2)
        assert np.ptp(goldpel.run(tmp_path / "best.toml", ramp), axis=2).max() == tint
        assert (tint > 0) == (bits == 3)


def test_one_design_serves_every_mode_that_is_given(tmp_path):
    double, other = "scale=bicubic:factor=2", "scale=bicubic:factor=1.7"
    alone = explore(double, SMALL, tmp_path, min_psnr=46)
    both = explore(double, SMALL, tmp_path, min_psnr=46, modes=[(other, None)])
    assert alone["options"]["scale0.phases"] <= 8 < both["options"]["scale0.phases"]
    assert [mode.split()[-3] for mode in both["modes"]] == ["96x80p", "82x68p"]
    for name, pipeline in (("best.toml", double), ("best-mode2.toml", other)):
        error = errors(tmp_path / name, pipeline, SMALL)
        assert psnr(error, 0 * error) >= 46


def test_a_budget_gets_the_best_quality_that_a_sweep_finds_in_it(tmp_path):
    job = "scale=lanczos3:factor=2", "pattern:zoneplate:960x16", tmp_path
    budget, names = {"multipliers": 8, "block_rams": 4}, ["taps", "coeff=0..8", "phases=2,4,64"]
    searched, swept = (
        explore(*job, budget=budget, **{way: names})["points"]["chosen"]
        for way in ("search", "sweep")
    )
    assert searched["psnr"] == pytest.approx(swept["psnr"], abs=0.05)
    assert searched["choices"]["scale0.taps"] == "4x4"
    assert all(searched["estimate"][name] <= most for name, most in budget.items())


def test_without_multipliers_the_constants_take_few_adders(tmp_path):
    job = "colour=ycbcr", f"{SMALL}:format=rgb", tmp_path
    result = explore(*job, min_psnr=50, budget={"multipliers": 0}, settings="fixed")
    chosen, uniform = (result["points"][role]["estimate"] for role in ("chosen", "uniform"))
    assert result["options"]["colour0.coeff.fit"].endswith("-adders")
    assert chosen["multipliers"] == 0
    assert chosen["cost"] < uniform["cost"]


def test_the_loss_against_the_original_is_kept(tmp_path):
    pipeline = "scale=bicubic:factor=2"
    original = luma(goldpel.open_clip("pattern:texture:96x96"))[0]
    small = goldpel.run("scale=bicubic:factor=1/2", original)
    result = explore(pipeline, small, tmp_path, max_loss=0.05, originals=original)
    ideal = np.floor(goldpel.run(pipeline, small, ideal=True) + 0.5)
    loss = psnr(original, ideal) - psnr(original, goldpel.run(tmp_path / "best.toml", small))
    assert result["points"]["chosen"]["loss"] == pytest.approx(loss, abs=1e-3)
    assert loss <= 0.05


def test_methods_share_one_front(tmp_path):
    names = [f"scale={name}:factor=2" for name in ("bilinear", "lanczos3")]
    original = np.rint(128 + 100 * np.sin(np.indices((64, 64)).sum(axis=0) / 2)).astype(np.uint8)
    result = explore(names[0], original, tmp_path, max_loss=0.1, versus=names[1:])
    front = result["front"]
    assert ("bilinear" in front[0]["pipeline"], "lanczos3" in front[-1]["pipeline"]) == (True, True)
    assert (np.diff([[point["cost"], point["psnr"]] for point in front], axis=0) > 0).all()
    assert "lanczos3" in (tmp_path / "versus1/best.toml").read_text()


def test_the_baselines_are_the_defaults_and_two_widths(tmp_path):
    points = explore("sharpen=gil", SMALL, tmp_path, min_psnr=50)["points"]
    choices = points["uniform"]["choices"]
    assert len({choices[f"sharpen0.pass{number}"] for number in (1, 2, 3)}) == 1
    error = errors("sharpen=gil", "sharpen=gil", SMALL)
    assert points["default"]["inputs"][SMALL]["psnr"] == pytest.approx(psnr(error, 0 * error))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"budget": {"multiplier": 8}}, "did you mean 'multipliers'"),
        ({"budget": {"luts": 900}, "target": "asic"}, "gates"),
        ({"max_loss": 0.1, "originals": SMALL}, "not like its result"),
        ({"min_psnr": 40, "modes": [("sharpen=gil", None)]}, "different datapaths"),
        ({"min_psnr": 40, "modes": [("scale:factor=3", None)], "settings": "fixed"}, "one mode"),
    ],
)
def test_a_question_that_has_no_answer_is_refused(tmp_path, options, message):
    with pytest.raises(GoldpelError, match=message):
        explore("scale:factor=2", SMALL, tmp_path / "out", **options)
    assert not (tmp_path / "out").exists()


def test_a_budget_that_nothing_fits_exits_1_and_says_what_is_over(tmp_path, capsys):
    argv = ["explore", "scale=bilinear:factor=2", SMALL, "-o", str(tmp_path), "--no-synth"]
    assert main([*argv, "--budget", "luts=10", "--search", "coeff"]) == 1
    assert "with luts=" in capsys.readouterr().out
