import numpy as np
import pytest
from PIL import Image, ImageDraw, ImageFont

import goldpel
from goldpel import GoldpelError, open_clip, run
from goldpel.blocks.trained.frame_features import FILTER, OFFSETS
from tests.support import assert_same_frames, grey_clip, luma, noise, verify_once

METHOD = "scale=trained"
PAPER, INK = 200, 50


def halo(method):
    """The mean excess over the paper's level, around lettering and lines."""
    page = Image.new("L", (160, 64), PAPER)
    pen = ImageDraw.Draw(page)
    pen.text((2, 0), "Weather and news at 11", INK, ImageFont.load_default(13))
    pen.rectangle((6, 24, 40, 56), INK)
    pen.line((50, 22, 110, 60), INK)
    pen.ellipse((116, 22, 152, 60), outline=INK, width=2)
    return np.maximum(run(f"{method}:factor=2", np.asarray(page)).astype(int) - PAPER, 0).mean()


def overshoot(picture):
    result, padded = run(METHOD, picture).astype(int), np.pad(picture, 1, "edge")
    nearest = np.lib.stride_tricks.sliding_window_view(padded, (3, 3)).repeat(2, 0).repeat(2, 1)
    return np.maximum(nearest.min((2, 3)) - result, result - nearest.max((2, 3)))


@pytest.mark.parametrize(("name", "least"), [("set5", 36.15), ("set14", 32.0)])
def test_its_scores_on_pictures_that_it_was_not_trained_on(data, name, least):
    [ours] = goldpel.score(METHOD, data / "upscaling" / name, border=2)["methods"]
    assert ours["mean"]["psnr"] >= least


def test_text_and_line_art_do_not_ring():
    assert halo(METHOD) < halo("scale=bicubic") / 10


@pytest.mark.parametrize("sigma", [2, 4, 8])
def test_noise_is_not_amplified(sigma):
    grain = np.random.default_rng(0).normal(128, sigma, (96, 96)).round().astype(np.uint8)
    assert run(METHOD, grain).std() < grain.std()


def test_block_edges_stay_within_their_levels():
    blocks = (120 + noise(8, 8, peak=15)).repeat(8, 0).repeat(8, 1)
    assert overshoot(blocks).max() == 0


@pytest.mark.parametrize("axis", [0, 1])
def test_a_mirrored_picture_gives_the_mirrored_result(axis):
    picture = noise(21, 37)
    mirrored = run(METHOD, np.flip(picture, axis).copy())
    np.testing.assert_array_equal(mirrored, np.flip(run(METHOD, picture), axis))


def test_no_pixel_overshoots_its_nine_nearest_by_more_than_8_levels():
    picture = luma(open_clip("pattern:texture:64x48"))[0]
    assert 0 < overshoot(picture).max() <= 8


def test_with_bilinear_weights_it_is_pillows_bilinear():
    weights = np.zeros((6, 256, FILTER.taps))
    for table, (offset, sixteenths) in enumerate({(0, 1): 3, (1, 0): 3, (1, 1): 1}.items()):
        weights[2 * table, :, OFFSETS.index(offset)] = sixteenths / 16
    stage, picture = {"block": "scale", "method": "trained"}, noise(13, 19)
    exact = Image.fromarray(picture.astype(np.float32)).resize((38, 26), Image.Resampling.BILINEAR)
    ours = run([stage | {"weights": weights.ravel().tolist()}], picture)
    np.testing.assert_array_equal(ours, np.floor(np.asarray(exact) + 0.5))


@pytest.mark.parametrize("resample", ["bicubic", "lanczos3"])
def test_other_sizes_and_chroma_go_through_the_polyphase_scaler(resample):
    clip = open_clip("pattern:texture:40x24:format=yuv420p")
    [(y, *chroma)] = run(f"{METHOD}:size=108x54:resample={resample}", clip)
    in_turn = run(f"{METHOD},scale={resample}:size=108x54", grey_clip(luma(clip)))
    [(_, *plain)] = run(f"scale={resample}:size=108x54", clip)
    assert_same_frames([(y, *chroma)], [(luma(in_turn)[0], *plain)])


@pytest.mark.parametrize(
    ("source", "message"), [("16x16i", "put a deinterlace stage"), ("4098x2", "up to 4096")]
)
def test_what_it_cannot_double_is_refused(source, message):
    with pytest.raises(GoldpelError, match=message):
        run(f"{METHOD}:factor=1", f"pattern:ramp:{source}")


@pytest.mark.long
def test_the_rtl_sustains_one_pixel_per_clock():
    verdict = verify_once(METHOD, "pattern:texture:960x540", idle=0, backpressure=0)
    assert verdict.match
    assert verdict.clocks < 1.005 * 1920 * 1080
