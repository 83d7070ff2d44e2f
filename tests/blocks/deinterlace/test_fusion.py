import json
from itertools import pairwise

import numpy as np
import pytest

import goldpel
from goldpel import GoldpelError, open_clip, run
from goldpel.blocks.deinterlace.fusion import SHIPPED_WEIGHTS
from goldpel.video.metrics import psnr
from tests.support import assert_same_frames, grey_clip, interlace, luma, verify_once

BWDIF = {
    "foreman_cif": 34.30,
    "coastguard_cif": 31.57,
    "news_cif": 46.34,
    "mobile_cif_lossy": 28.44,
    "suzie_qcif": 41.38,
    "hall_qcif": 41.66,
}
CADENCES = {"3:2": [3, 2], "2:3": [2, 3], "2:2": [2], "2:2 shifted": [1, *[2] * 20]}
LOCKED = 12
both_orders = pytest.mark.parametrize("order", ["tff", "bff"])


def scene(frames, pattern="texture", size="96x64", **options):
    words = (f"{name}={value}" for name, value in ({"dx": 3, "dy": 0} | options).items())
    return open_clip(":".join([f"pattern:{pattern}:{size}:frames={frames}", *words]))


def showing(clip, frames):
    return goldpel.Clip.from_frames(clip.format, frames)


def pulled_down(clip, cadence, fields):
    """The film frame that each field shows."""
    shown = [frame for k, frame in enumerate(clip) for _ in range(cadence[k % len(cadence)])]
    return showing(clip, shown[:fields])


def restored(clip, method="fusion", order="tff"):
    return run(f"deinterlace={method}", interlace(clip, order))


def scores(clip, method="fusion"):
    return np.array(
        [psnr(*pair) for pair in zip(luma(clip), luma(restored(clip, method)), strict=True)]
    )


@pytest.mark.slow
def test_it_beats_bwdif_and_adaptive_on_clips_that_it_was_not_trained_on(data):
    found = {}
    for name, bwdif in BWDIF.items():
        found[name] = scores(open_clip(data / "video" / f"{name}.y4m", frames=20))[2:18].mean()
        assert found[name] >= bwdif - 0.5, name
    assert np.mean(list(found.values())) >= 40.5  # bwdif has 37.28, and adaptive 38.99.


def test_it_follows_a_pan_that_no_still_filter_can():
    clip = scene(10, "noise", dx=3)
    assert scores(clip)[5:8].min() > scores(clip, "adaptive")[5:8].max() + 6


@both_orders
@pytest.mark.parametrize("frames", [2, 8])
def test_a_still_scene_comes_back_exactly(order, frames):
    clip = scene(frames, "noise", "40x19", dx=0, format="yuv420p")
    assert_same_frames(restored(clip, order=order), clip)


@both_orders
@pytest.mark.parametrize("cadence", CADENCES)
def test_film_comes_back_exactly_once_locked(order, cadence):
    film = pulled_down(scene(20, format="yuv420p", dx=4), CADENCES[cadence], 30)
    end = 29 if cadence == "2:2 shifted" else 30  # Its last field has no partner.
    assert_same_frames(list(restored(film, order=order))[LOCKED:end], list(film)[LOCKED:end])


@pytest.mark.parametrize("cadence", ["3:2", "2:2"])
@pytest.mark.parametrize("name", ["foreman_cif", "mobile_cif_lossy"])
def test_real_film_comes_back_exactly_once_locked(data, name, cadence):
    film = pulled_down(open_clip(data / "video" / f"{name}.y4m", frames=10), CADENCES[cadence], 20)
    assert_same_frames(list(restored(film))[LOCKED:], list(film)[LOCKED:])


def test_3_2_locks_even_on_noise_and_at_frame_rate():
    film = pulled_down(scene(12, "noise"), [3, 2], 30)
    halved = restored(film, "best:rate=frame")
    assert_same_frames(list(halved)[LOCKED // 2 :], list(film)[LOCKED::2])


@pytest.mark.parametrize(("dx", "dy"), [(1, 0), (3, 1), (0, 1), (2, 3), (-7, 3)])
def test_video_is_never_woven(dx, dy):
    frames = luma(restored(scene(24, dx=dx, dy=dy)))
    assert not any(np.array_equal(*pair) for pair in pairwise(frames))


@pytest.mark.parametrize("cadence", ["3:2", "2:2"])
@pytest.mark.parametrize("fields", [20, 21, 22, 23, 24])
def test_no_field_combs_when_film_gives_way_to_video(cadence, fields):
    source = scene(24, dx=5)
    shown = list(pulled_down(source, CADENCES[cadence], fields))
    clip = showing(source, (shown + list(source)[13:])[:30])
    # Until the search finds the new motion, a field is a little worse than bob's.
    assert np.all(scores(clip)[LOCKED:] >= scores(clip, "bob")[LOCKED:] - 2)


@pytest.mark.parametrize("cadence", ["3:2", "2:2"])
def test_a_video_ticker_unlocks_film(cadence):
    frames = luma(pulled_down(scene(16), CADENCES[cadence], 28))
    frames[16:, 44:56] = luma(scene(12, "checkerboard", "96x12", cell=12, dx=5))
    errors = np.abs(luma(restored(grey_clip(frames))).astype(int) - frames)
    assert not errors[LOCKED:15].any()
    assert errors[17:, 46:54].mean(axis=(1, 2)).max() < 16  # Weaving would give 53.


@pytest.mark.parametrize("at", [6, 7])
def test_a_cut_between_still_scenes_is_exact(at):
    first, second = (scene(12, seed=seed, dx=0, format="yuv420p") for seed in (10, 20))
    clip = showing(first, list(first)[:at] + list(second)[at:])
    assert_same_frames(restored(clip), clip)


@pytest.mark.parametrize("at", [6, 7])
def test_no_field_takes_anything_from_across_a_cut(at):
    first, second, third = (list(scene(12, seed=seed, dx=1)) for seed in (10, 20, 30))

    def joined(before, after):
        return luma(restored(showing(scene(1), before[:at] + after[at:])))

    np.testing.assert_array_equal(joined(first, second)[at - 1], joined(first, third)[at - 1])
    np.testing.assert_array_equal(joined(first, second)[at], joined(third, second)[at])


@both_orders
def test_flat_areas_never_comb_even_at_the_ends_of_a_clip(order):
    frames = np.zeros((6, 12, 96), np.uint8)
    for time, frame in enumerate(frames):
        frame[:] = 8 * time**2
        frame[:, 4 + 14 * time :][:, :8] = 255
    np.testing.assert_array_equal(luma(restored(grey_clip(frames), order=order)), frames)


@pytest.mark.parametrize("method", ["adaptive", "fusion"])
def test_threads_change_nothing(method, monkeypatch):
    clip, results = open_clip("pattern:noise:1024x602i:dx=1"), []
    for threads in (1, 3):
        monkeypatch.setattr("numba.config.NUMBA_NUM_THREADS", threads)
        results.append(list(run(f"deinterlace={method}", clip)))
    assert_same_frames(*results)


def test_with_weights_of_zero_it_is_bob(tmp_path):
    shipped = json.loads(SHIPPED_WEIGHTS.read_text())["weights"]
    (tmp_path / "w.json").write_text(json.dumps({"weights": [0] * len(shipped)}))
    clip = scene(4, "noise")
    assert_same_frames(restored(clip, f"best:weights={tmp_path}/w.json"), restored(clip, "bob"))


def test_training_refuses_interlaced_clips(tmp_path):
    with pytest.raises(GoldpelError, match="progressive clips of 8 frames or more"):
        goldpel.train("fusion", "pattern:noise:32x32i:frames=8", tmp_path / "w.json")


@pytest.mark.long
def test_training_reproduces_the_shipped_weights(data, tmp_path):
    trained = goldpel.train("fusion", sorted(data.glob("training/*.*")), tmp_path / "w.json")
    shipped = json.loads(SHIPPED_WEIGHTS.read_text())["weights"]
    assert trained["weights"] == pytest.approx(shipped, abs=1e-3)


@pytest.mark.long
def test_the_rtl_sustains_one_pixel_per_clock():
    source = "pattern:texture:720x480i:frames=1"
    verdict = verify_once("deinterlace=fusion", source, sim="verilator", idle=0, backpressure=0)
    assert verdict.match
    assert verdict.clocks < 1.06 * 2 * 720 * 480
