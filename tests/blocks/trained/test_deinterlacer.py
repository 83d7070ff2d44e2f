import numpy as np
import pytest

import goldpel
from goldpel import open_clip, run
from goldpel.blocks.trained.field_features import FILTER, PAIRS
from goldpel.video.metrics import psnr
from tests.blocks.scenes import mean_psnr, waves
from tests.support import assert_same_frames, grey_clip, interlace, luma, verify_once

METHOD = "deinterlace=trained"


def scores(frames, method=METHOD, depth=8):
    restored = luma(run(method, interlace(grey_clip(frames, depth=depth))))
    pairs = zip(frames, restored, strict=True)
    return np.array([psnr(*pair, (1 << depth) - 1) for pair in pairs])


def test_on_the_small_clips_it_beats_adaptive(data):
    assert mean_psnr("trained", data) >= 38.99


@pytest.mark.long
def test_at_full_size_it_is_a_decibel_ahead_of_bwdif_and_never_a_decibel_behind(data):
    ours, *others = goldpel.score([METHOD, "bwdif", "bob"], data / "fullsize", start=30)["methods"]
    assert others[0]["mean"]["psnr"] == pytest.approx(43.78, abs=0.01)
    assert ours["mean"]["psnr"] >= 44.78
    for clip, own in ours["inputs"].items():
        assert own["psnr"] >= max(other["inputs"][clip]["psnr"] for other in others) - 1, clip


@pytest.mark.parametrize("speed", [0.3, 1 + 0.5j, 2j, 9 - 4j])
def test_at_any_speed_it_is_about_as_good_as_line_averaging_or_better(speed):
    frames = waves(lambda z, t: 2 * z - t * speed, 8)
    assert scores(frames)[2:6].mean() > scores(frames, "deinterlace=bob")[2:6].mean()


@pytest.mark.parametrize("order", ["tff", "bff"])
@pytest.mark.parametrize("format", ["yuv420p", "yuv422p10", "rgb12"])
def test_a_still_picture_comes_back_exactly(order, format):
    clip = open_clip(f"pattern:noise:40x19:frames=4:dx=0:dy=0:format={format}")
    assert_same_frames(run(METHOD, interlace(clip, order)), clip)


def test_a_cut_does_not_comb():
    frames = waves(lambda z, t: z - t, 4) + waves(lambda z, t: z - t, 4, seed=1)
    assert np.all(scores(frames)[3:5] > scores(frames, "deinterlace=bob")[3:5] - 1)


def test_more_bits_give_the_same_picture_more_finely():
    frames = waves(lambda z, t: z - 1.5 * t, 6)
    narrow = luma(run(METHOD, interlace(grey_clip(frames))))
    deep = luma(run(METHOD, interlace(grey_clip([16 * f.astype(int) for f in frames], depth=12))))
    assert np.abs(np.minimum(deep / 16, 255) - narrow).max() <= 0.5 + 1 / 32


def test_with_one_weight_it_is_the_cubic_through_four_lines():
    weights = np.zeros((6, 256, FILTER.taps))
    weights[2, :, PAIRS.index((0, 3, 0))] = -1 / 16
    stage = {"block": "deinterlace", "method": "trained", "weights": weights.ravel().tolist()}
    clip = open_clip("pattern:noise:20x16i:frames=2")
    top = luma(clip)[1, ::2].astype(int)
    cubic = (9 * (top[1:-2] + top[2:-1]) - top[:-3] - top[3:] + 8) >> 4
    np.testing.assert_array_equal(luma(run([stage], clip))[2, 3:-3:2], cubic.clip(0, 255))


def test_threads_change_nothing(monkeypatch):
    clip, results = open_clip("pattern:texture:1024x602i:dx=0.4:dy=0:frames=8"), []
    for threads in (1, 3):
        monkeypatch.setattr("numba.config.NUMBA_NUM_THREADS", threads)
        results.append(list(run(METHOD, clip)))
    assert_same_frames(*results)


@pytest.mark.long
def test_the_rtl_sustains_one_pixel_per_clock():
    source = "pattern:texture:720x480i:frames=1"
    verdict = verify_once(METHOD, source, sim="verilator", idle=0, backpressure=0)
    assert verdict.match
    assert verdict.clocks < 1.01 * 2 * 720 * 480
