"""`retime=pyramid`, on scenes that are known between their frames."""

from fractions import Fraction
from functools import cache

import numpy as np
import pytest

import goldpel
from goldpel.video.metrics import psnr
from tests.blocks.scenes import waves
from tests.support import grey_clip, luma, noise


@cache
def texture(seed):
    return luma(goldpel.open_clip(f"pattern:texture:640x200:seed={seed}"))[0]


def retimed(frames, factor, method="pyramid"):
    return luma(goldpel.run(f"retime={method}:factor={factor}", grey_clip(frames)))


@pytest.mark.parametrize("factor", [2, "5/2", "6/5"])
def test_any_ratio_follows_a_pan_and_keeps_the_frames_that_it_was_given(factor):
    def scene(time_step, count):
        return waves(lambda z, t: z - t * time_step * (9.5 + 3.25j), count)

    step = 1 / float(Fraction(factor))
    frames = retimed(scene(1, 6), factor)[: int(5 / step) + 1]
    for index, (made, true) in enumerate(zip(frames, scene(step, len(frames)), strict=True)):
        if (index * step + 1e-9) % 1 < 1e-6:
            assert np.abs(made.astype(int) - true).max() <= (factor != 2)
        assert psnr(made[16:-16, 24:-24], true[16:-16, 24:-24]) > 38


def test_covered_and_uncovered_background_comes_from_the_frame_that_shows_it():
    def frame(time):
        picture = texture(1)[:160, 100 + 4 * time : 500 + 4 * time].copy()
        picture[:, 60 + 12 * time : 220 + 12 * time] = texture(2)[:160, :160]
        return picture

    frames, true = [frame(time) for time in range(0, 8, 2)], frame(3)
    edges = np.r_[80:112, 240:272]
    errors = [
        np.abs(retimed(frames, 2, method)[3].astype(int) - true)[:, edges].mean()
        for method in ("pyramid", "obmc")
    ]
    assert errors[0] < 0.75 * errors[1]


def test_thin_still_strokes_stay_whole_over_a_moving_background():
    strokes = np.zeros((120, 320), bool)
    strokes[40:80, 60:260:23] = strokes[59, 60:260] = True
    frames = [np.where(strokes, 250, texture(3)[:120, 14 * t :][:, :320] // 2) for t in range(4)]
    assert (retimed([each.astype(np.uint8) for each in frames], 2)[3][strokes] == 250).all()


def test_across_a_cut_the_nearer_frame_is_shown_in_every_plane():
    def frame(seed):
        blocks = noise(3, 8, 10, seed=seed)
        return [
            np.kron(b, np.ones((n, n), np.uint8)) for b, n in zip(blocks, (16, 8, 8), strict=True)
        ]

    given = [frame(0), frame(1)]
    clip = goldpel.Clip.from_frames(goldpel.VideoFormat(160, 128, "yuv420"), given)
    made = list(goldpel.run("retime=pyramid:factor=3", clip))
    for planes, nearer in zip(made[1:3], given, strict=True):
        assert all(map(np.array_equal, planes, nearer))


def test_chroma_follows_lumas_vectors():
    given, true = (
        goldpel.open_clip(f"pattern:texture:320x192:format=yuv420p:frames=4:dx={2 * dx}:dy={dx}")
        for dx in (8, 4)
    )
    made = list(goldpel.run("retime=pyramid:factor=2", given))[3]
    assert psnr(made[1][12:-12, 16:-16], list(true)[3][1][12:-12, 16:-16]) > 50


def test_four_one_one_is_refused_with_a_way_out():
    source = "pattern:noise:32x16:format=yuv411p:frames=2"
    with pytest.raises(goldpel.GoldpelError, match="chroma=yuv422"):
        goldpel.run("retime=pyramid:factor=2", source)
    assert list(goldpel.run("chroma=yuv422,retime=pyramid:factor=2", goldpel.open_clip(source)))


def test_it_reaches_its_score_on_the_small_clips(data):
    scores = goldpel.score(["retime=pyramid"], [data / "video"])
    assert scores["methods"][0]["mean"]["psnr"] >= 38.04


@pytest.mark.slow
def test_the_rtl_gives_the_next_frame_where_the_phase_rounds_up_to_it():
    """As it does for a while in every conversion from 59.94 to 60."""
    job = "retime=pyramid:factor=1001/1000:range=3x3", "pattern:impulse:16x45:frames=4:dx=0:dy=5"
    assert goldpel.verify(*job, quick=True)
