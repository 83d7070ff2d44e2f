import json

import numpy as np
import pytest
from PIL import Image
from scipy import fft
from skimage.metrics import structural_similarity

import goldpel
from benchmarks.acharya import published
from goldpel import GoldpelError
from goldpel.cli import main
from goldpel.quality.baselines import BASELINES
from goldpel.video.metrics import psnr, ssim, uqi
from tests.support import noise


def means(*arguments, **options):
    return [method["mean"] for method in goldpel.score(*arguments, **options)["methods"]]


def test_ssim_agrees_with_scikit_image():
    a = noise(40, 50)
    b = a // 2 + noise(40, 50, seed=1, peak=60)
    options = {"gaussian_weights": True, "use_sample_covariance": False, "data_range": 255}
    assert ssim(a, b) == pytest.approx(structural_similarity(a, b, **options))


def test_uqi_of_known_distortions():
    a = noise(20, 20).astype(float)
    assert (uqi(a, a), uqi(a, 2 * a), uqi(0 * a, 0 * a)) == pytest.approx((1, 0.64, 1))


def test_the_filtered_protocol_gives_the_thesiss_figures(data):
    methods = ["lanczos3", "dct", "dasr"]
    scores = means(methods, data / "images" / "boat.png")
    assert [s["psnr"] for s in scores] == pytest.approx(
        [published(2)[m]["boat"] for m in methods], abs=0.1
    )
    assert scores[0]["uqi"] == pytest.approx(0.9860, abs=1e-4)


def test_the_other_protocols_give_known_figures(data):
    [bilinear] = means("bilinear", data / "images" / "lena.png", protocol="decimated")
    [bob] = means("deinterlace=bob", data / "video" / "foreman_cif.y4m")
    assert (bilinear["psnr"], bob["psnr"]) == pytest.approx((33.47, 31.32), abs=0.01)


def test_the_dct_baseline_is_a_zero_padded_dct():
    picture = noise(6, 8).astype(float)
    padded = 2 * fft.idctn(fft.dctn(picture, norm="ortho"), s=(12, 16), norm="ortho")
    np.testing.assert_allclose(BASELINES["dct"](picture, 2, True), padded, atol=1e-9)


def test_nedi_follows_a_slanted_edge_better_than_bicubic():
    y, x = np.mgrid[-32:32, -32:32]
    edge = np.rint(128 + 100 * np.tanh(1.2 * (x - 0.8 * y))).astype(np.uint8)
    nedi, cubic = means(["nedi", "bicubic"], edge, protocol="decimated", border=8)
    assert nedi["psnr"] > cubic["psnr"] + 2


@pytest.mark.parametrize("centred", [True, False])
@pytest.mark.parametrize("name", BASELINES)
def test_baselines_are_aligned_with_the_protocol(name, centred):
    def wave(positions):
        return np.tile(128 + 100 * np.cos(np.pi * (positions + 0.5) / 16), (len(positions), 1))

    def error(shift):
        exact = wave((np.arange(64) + centred / 2 + shift) / 2 - centred / 2)
        return -psnr(
            exact[8:-8, 8:-8], BASELINES[name](wave(np.arange(32)), 2, centred)[8:-8, 8:-8]
        )

    assert error(0) < min(error(-0.5), error(0.5))


def test_the_command_gives_a_table_json_and_a_picture(tmp_path, capsys):
    argv = ["quality", "pattern:zoneplate:65x48", "pattern:bars:64x48", "-m", "ium", "-m", "dswd"]
    assert main([*argv, "-o", str(tmp_path / "sheet.png")]) == 0
    assert "dswd (no RTL)" in capsys.readouterr().out
    assert np.ptp(Image.open(tmp_path / "sheet.png")) == 255
    assert main([*argv, "--json"]) == 0
    assert [m["has_rtl"] for m in json.loads(capsys.readouterr().out)["methods"]] == [True, False]


@pytest.mark.parametrize(
    ("methods", "options", "message"),
    [
        (["ndei"], {}, "did you mean 'nedi'"),
        (["scale=ium:factor=3"], {}, "the protocol sets factor"),
        (["ium", "bob"], {}, "score it apart"),
        (["sharpen=ium"], {}, "add a scale stage"),
        (["bob"], {}, "6 frames"),
        (["nedi"], {"factor": 3}, "power of two"),
        (["ium"], {"border": 8}, "leaves nothing"),
    ],
)
def test_what_cannot_be_scored_is_refused(methods, options, message):
    with pytest.raises(GoldpelError, match=message):
        goldpel.score(methods, "pattern:ramp:16x16", **options)


def test_any_stretch_of_a_clip_can_be_scored():
    clip = goldpel.open_clip("pattern:montage:48x32:frames=40")
    excerpt = goldpel.Clip.from_frames(clip.format, list(clip)[9:17])
    stretch = goldpel.score("bob", clip, start=9, length=8)
    assert stretch["methods"] == goldpel.score("bob", excerpt)["methods"]
    assert stretch["methods"] != goldpel.score("bob", clip, length=8)["methods"]
    assert "frames 9 to 16" in stretch["about"]
    with pytest.raises(goldpel.GoldpelError, match="ends before frame 40"):
        goldpel.score("bob", clip, start=40)


@pytest.mark.parametrize(
    ("peer", "known"), [("bwdif", 41.38), ("yadif", 40.13), ("minterpolate", 43.91)]
)
def test_ffmpegs_filters_score_as_on_its_own_command_line(data, peer, known):
    [scores] = goldpel.score(peer, data / "video" / "suzie_qcif.y4m")["methods"]
    assert scores["mean"]["psnr"] == pytest.approx(known, abs=0.05)
