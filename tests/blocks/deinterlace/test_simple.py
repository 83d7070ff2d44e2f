import numpy as np
import pytest

import goldpel
from goldpel import GoldpelError, open_clip, run
from tests.blocks.scenes import mean_psnr
from tests.support import assert_same_frames, grey_clip, interlace, luma, noise

METHODS = ["weave", "repeat", "bob", "ela", "median", "adaptive"]
both_orders = pytest.mark.parametrize("order", ["tff", "bff"])


def test_adaptive_is_no_worse_than_yadif(data):
    assert mean_psnr("adaptive", data) >= 35.23


def test_bob_scores_as_line_averaging_is_known_to(data):
    assert mean_psnr("bob", data) == pytest.approx(30.68, abs=0.01)


@both_orders
@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("height", [12, 11])
def test_each_frame_keeps_the_lines_of_its_field(method, order, height):
    clip = open_clip(f"pattern:noise:20x{height}i:format=yuv420p:order={order}")
    result = run(f"deinterlace={method}", clip)
    frames, sources = list(result), list(clip)
    assert len(frames) == 4
    assert (result.format.rate, result.format.field_order) == (2 * clip.format.rate, "progressive")
    for time, frame in enumerate(frames):
        rows = slice((time + (order == "bff")) % 2, None, 2)
        for plane, source in zip(frame, sources[time // 2], strict=True):
            np.testing.assert_array_equal(plane[rows], source[rows])
    halved = run(f"deinterlace={method}:rate=frame", clip)
    assert halved.format.rate == clip.format.rate
    assert_same_frames(halved, sources if method == "weave" else frames[::2])


@pytest.mark.parametrize(
    ("method", "rule"),
    [
        ("weave", lambda above, below, before: before),
        ("repeat", lambda above, below, before: above),
        ("bob", lambda above, below, before: (above + below + 1) // 2),
        ("median", lambda *three: np.median(three, axis=0)),
    ],
)
def test_the_simple_methods_follow_their_definitions(method, rule):
    frames = noise(2, 10, 7).astype(int)
    result = luma(run(f"deinterlace={method}", grey_clip(frames, field_order="tff")))
    expected = rule(frames[1, 0:8:2], frames[1, 2:10:2], frames[0, 1:9:2])
    np.testing.assert_array_equal(result[2, 1:9:2], expected)


@pytest.mark.parametrize("slope", [1, -1])
def test_ela_rebuilds_a_diagonal_edge_that_bob_blurs(slope):
    y, x = np.mgrid[-8:8, -16:16]
    frame = np.where(x > slope * y, 200, 40).astype(np.uint8)
    clip = grey_clip([frame], field_order="tff")
    np.testing.assert_array_equal(luma(run("deinterlace=ela", clip))[0, :-1], frame[:-1])
    assert (luma(run("deinterlace=bob", clip))[0, :-1] != frame[:-1]).any()


@both_orders
@pytest.mark.parametrize("frames", [1, 3])
def test_adaptive_returns_a_still_scene_exactly(order, frames):
    clip = open_clip(f"pattern:noise:24x16i:dx=0:dy=0:format=yuv420p:order={order}:frames={frames}")
    assert_same_frames(run("deinterlace", clip), [next(iter(clip))] * 2 * frames)


@both_orders
def test_adaptive_does_not_comb_even_at_the_ends_of_a_clip(order):
    frames = np.zeros((6, 12, 96), np.uint8)
    for time, frame in enumerate(frames):
        frame[:, 4 + 14 * time :][:, :8] = 255
    np.testing.assert_array_equal(
        luma(run("deinterlace", interlace(grey_clip(frames), order))), frames
    )


@pytest.mark.parametrize("method", ["repeat", "bob", "ela", "median", "adaptive"])
def test_chroma_does_not_bleed_between_fields(method):
    format, colours = goldpel.VideoFormat(32, 16, "yuv420"), [0, 80, 160, 240]
    frames = [[np.full(shape, colour) for shape in format.plane_shapes] for colour in colours]
    clip = goldpel.Clip.from_frames(format, frames)
    assert_same_frames(run(f"deinterlace={method}", interlace(clip)), clip)


def test_progressive_input_is_refused_with_the_fix():
    with pytest.raises(GoldpelError, match="--field-order tff"):
        run("deinterlace", noise(8, 8))
