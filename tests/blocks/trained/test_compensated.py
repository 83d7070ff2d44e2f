"""`deinterlace=trained-mc`, against scenes that were progressive."""

import numpy as np
import pytest

import goldpel
from goldpel.video.metrics import psnr
from tests.blocks.scenes import mean_psnr
from tests.support import assert_same_frames, interlace, luma


def restored(method, clip):
    return goldpel.run(f"deinterlace={method}", interlace(clip))


@pytest.mark.parametrize(("dx", "dy"), [(7, 0), (64, -24)])
def test_it_restores_a_pan_that_the_first_filter_cannot(dx, dy):
    clip = goldpel.open_clip(f"pattern:texture:512x256:frames=8:dx={dx}:dy={dy}")
    inside = np.s_[3, 56:-56, 140:-140]
    first, both = (
        psnr(luma(restored(method, clip))[inside], luma(clip)[inside])
        for method in ("trained", "trained-mc")
    )
    assert both > first + 6


def test_still_pictures_and_film_come_back_exactly():
    still = goldpel.open_clip("pattern:noise:48x32:frames=6:dx=0:dy=0")
    assert_same_frames(restored("trained-mc", still), still)
    film = goldpel.open_clip("pattern:texture:64x48:frames=40:dx=0.4:dy=0")
    np.testing.assert_array_equal(luma(restored("trained-mc", film))[25:36], luma(film)[25:36])


def test_with_no_correction_it_is_the_trained_deinterlacer():
    clip = goldpel.open_clip("pattern:montage:40x24i:format=yuv420p:frames=6")
    stage = {"block": "deinterlace", "method": "trained-mc", "correction": [0] * 6 * 256 * 9}
    assert_same_frames(goldpel.run([stage], clip), goldpel.run("deinterlace=trained", clip))


def test_it_reaches_its_score_on_the_small_clips(data):
    assert mean_psnr("trained-mc", data) >= 41.21
