from statistics import fmean

import numpy as np
import pytest
from scipy import ndimage

import goldpel
from benchmarks.acharya import measured, published, thesis_form
from goldpel import GoldpelError, run
from goldpel.blocks.sharpen import fuzzy
from goldpel.blocks.sharpen.lflann import WEIGHTS
from goldpel.blocks.sharpen.schemes import SCHEMES
from goldpel.video.metrics import psnr
from tests.support import bind, grey_clip, luma, noise, verify_once

NAMES = [scheme.name for scheme in SCHEMES]
every_scheme = pytest.mark.parametrize("name", NAMES)

LAPLACIAN = np.array([[0, -1, 0], [-1, 4, -1], [0, -1, 0]])


def cross(row):
    kernel = np.zeros((len(row), len(row)))
    kernel[len(row) // 2] += row
    return kernel + kernel.T


FOURTH = cross([1, -4, 6, -4, 1])
CENTRE = np.pad([[1]], 1)
LINEAR = {
    "laplacian": (0.0487, [LAPLACIAN]),
    "llgp": (0.0235, [FOURTH]),
    "hgp1": (0.0072, [FOURTH, LAPLACIAN]),
    "hgp2": (-0.0072, [cross([1, -6, 15, -20, 15, -6, 1])]),
    "illgp": (0.0025, [FOURTH] * 2),
    "gil": (0.005, [LAPLACIAN] * 3),
    "ump": (0.16, [CENTRE - np.ones((3, 3)) / 9]),
    "ium": (1, [CENTRE - np.outer([1, 2, 1], [1, 2, 1]) / 16] * 7),
}


@pytest.mark.slow
@pytest.mark.parametrize("name", sorted(set(NAMES) - {"lflann", "cfwl"}))
def test_the_thesis_tables_reproduce_and_the_defaults_do_no_worse(data, name):
    table = published(2)[name]
    alike, default = measured([thesis_form(name), f"scale={name}"], data / "images")
    assert alike == pytest.approx(table, abs=0.2 if name in ("lal", "fwl", "cs2") else 0.1)
    assert fmean(default.values()) >= fmean(alike.values())


def test_lflann_beats_lanczos3_on_pictures_that_it_was_not_trained_on(data):
    network, plain = measured(["scale=lflann", "scale=lanczos3"], data / "images")
    assert fmean(network.values()) >= fmean(plain.values()) + 0.2


def test_training_reproduces_the_shipped_weights(data, tmp_path):
    trained = goldpel.train(
        "lflann", sorted((data / "training").glob("*.png")), tmp_path / "w.json"
    )
    shipped = WEIGHTS.values(None)
    assert trained["weights"] == pytest.approx(shipped, abs=2e-6)


@pytest.mark.slow
def test_lms_on_lena_reproduces_the_thesis_table(data, tmp_path):
    goldpel.train("lflann", data / "images/lena.png", tmp_path / "w.json", rule="lms")
    [ours] = measured([f"scale=lflann:weights={tmp_path}/w.json"], data / "images")
    table = published(2)["lflann"]
    assert ours == pytest.approx(table, abs=0.25)
    assert fmean(ours.values()) == pytest.approx(fmean(table.values()), abs=0.05)


def test_only_lflann_learns_by_lms(tmp_path):
    with pytest.raises(GoldpelError, match="drop --rule"):
        goldpel.train("fusion", "pattern:noise:32x32:frames=8", tmp_path / "w.json", rule="lms")


def test_the_scaler_takes_trained_weights_too(tmp_path):
    goldpel.train("lflann", "pattern:zoneplate:64x64", tmp_path / "w.json")
    shipped, picture = "scale=lflann:factor=2", noise(8, 8)
    assert (run(f"{shipped}:weights={tmp_path}/w.json", picture) != run(shipped, picture)).any()


def test_trained_weights_are_found_beside_a_pipeline_file_and_recorded_in_the_set(tmp_path):
    goldpel.train("lflann", "pattern:zoneplate:64x64", tmp_path / "w.json")
    (tmp_path / "p.toml").write_text(
        '[[stage]]\nblock="sharpen"\nmethod="lflann"\nweights="w.json"'
    )
    manifest = goldpel.write_vectors(tmp_path / "p.toml", noise(8, 8), tmp_path / "set")
    assert manifest["pipeline"][0]["weights"] == WEIGHTS.parse(tmp_path / "w.json")
    with pytest.raises(GoldpelError, match="goldpel train"):
        run(f"sharpen=lflann:weights={tmp_path / 'p.toml'}", noise(8, 8))


@pytest.mark.parametrize(("border", "mode"), [("replicate", "nearest"), ("zero", "constant")])
@pytest.mark.parametrize("name", LINEAR)
def test_the_linear_filters_are_their_convolutions(name, border, mode):
    picture, (weight, kernels) = noise(20, 24), LINEAR[name]
    detail = picture.astype(float)
    for kernel in kernels:
        detail = ndimage.convolve(detail, kernel, mode=mode)
    ideal = run(f"sharpen={name}:border={border}", picture, ideal=True)
    np.testing.assert_allclose(ideal, np.clip(picture + weight * detail, 0, 255), atol=1e-9)


def test_lal_is_the_papers_formula():
    picture = noise(20, 24, peak=40).astype(float) + 100
    variance = ndimage.generic_filter(picture, np.var, 3, mode="nearest")
    laplacian = ndimage.convolve(picture, LAPLACIAN / 4, mode="nearest")
    ideal = run("sharpen=lal:statistics=same", picture.astype(np.uint8), ideal=True)
    expected = picture + 0.7 * 10 * variance / variance.max() * laplacian
    np.testing.assert_allclose(ideal, expected.clip(0, 255), atol=1e-6)


def test_lflann_is_the_papers_formula():
    picture, weights = noise(12, 12), WEIGHTS.values(None)

    def neuron(window):
        terms = np.polynomial.legendre.legvander(window / 128 - 1, 4)[:, 1:]
        return 128 + 256 * np.tanh(weights[0] + terms.ravel() @ weights[1:])

    expected = ndimage.generic_filter(picture.astype(float), neuron, 3, mode="nearest").clip(0, 255)
    assert np.abs(run("sharpen=lflann", picture) - expected).max() < 1


def test_the_fuzzy_curves_give_their_triangles_centroids():
    assert fuzzy.FUZZY(np.array([0.0, 5, 10])) == pytest.approx([5 / 3, 5, 25 / 3], abs=0.002)
    assert fuzzy.COMPOSITE_FUZZY(np.zeros(1)) == pytest.approx([7 / 3], abs=0.002)


def test_previous_frame_statistics_lag_by_one_frame():
    busy, calm = noise(16, 20), noise(16, 20, peak=30) + 100
    clip = grey_clip([busy, calm, calm])
    previous, same = (luma(run(f"sharpen=fwl:statistics={s}", clip)) for s in ("previous", "same"))
    assert (previous[1] != same[1]).any()
    np.testing.assert_array_equal(previous[2], same[2])


@pytest.mark.slow
@every_scheme
def test_flat_pictures_stay_flat(name):
    for level in (0, 16, 128, 235, 255):
        assert (run(f"scale={name}:factor=1.5", np.full((6, 20), level, np.uint8)) == level).all()


@every_scheme
def test_default_formats_are_55_db_from_the_unquantised_result(data, name):
    picture = luma(goldpel.open_clip(data / "images" / "boat.png"))[0, 200:328, 200:328]
    pipeline = f"scale={name}:factor=1.7"
    assert psnr(run(pipeline, picture, ideal=True), run(pipeline, picture)) >= 55


@pytest.mark.slow
@every_scheme
def test_colour_gets_no_fringes(name):
    rgb = noise(20, 24, 3, peak=70) + 90
    result = run(f"sharpen={name}", rgb).astype(int)
    assert (result != rgb).any()
    np.testing.assert_array_equal(np.diff(result), np.diff(rgb.astype(int)))
    for format in ("yuv420p", "yuv444p"):
        source = goldpel.open_clip(f"pattern:noise:20x24:format={format}")
        [frame], [plain] = (run(f"scale={m}:factor=1", source) for m in (name, "lanczos3"))
        np.testing.assert_array_equal(frame[1:], plain[1:])


@pytest.mark.parametrize("border", ["replicate", "zero"])
def test_the_worst_picture_nearly_reaches_the_cascades_proven_range(border):
    response = np.pad([[1.0]], 8)
    for kernel in LINEAR["ium"][1]:
        response = ndimage.convolve(response, kernel)
    chain, clip = bind(f"sharpen=ium:border={border}", (255 * (response > 0)).astype(np.uint8))
    nodes, seen = chain.methods[0].nodes, {}
    list(chain.run(clip, chain.observed(lambda _: lambda n, raw, _: seen.update({n.name: raw}))))
    assert 0.97 / (1 + (border == "zero")) < seen["pass7"].max() / nodes["pass7"].high <= 1


def check_extremes(name, sim):
    """Zero variance, and the largest sums, each following the other."""
    checkerboard = luma(goldpel.open_clip("pattern:checkerboard:18x9"))[0]
    black, white = np.zeros_like(checkerboard), np.full_like(checkerboard, 255)
    clip = grey_clip([black, checkerboard, white, checkerboard])
    assert verify_once(f"scale={name}:factor=1.2", clip, sim=sim, idle=0.3, backpressure=0.3)


@pytest.mark.slow
@every_scheme
def test_the_rtl_matches_on_extreme_frames(name, quick_sim):
    check_extremes(name, quick_sim)


@pytest.mark.long
@every_scheme
def test_the_rtl_matches_on_extreme_frames_on_verilator(name):
    check_extremes(name, "verilator")
