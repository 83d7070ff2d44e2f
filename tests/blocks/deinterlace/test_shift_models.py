from fractions import Fraction

import numpy as np
import pytest

import goldpel
from goldpel import GoldpelError, open_clip, run
from goldpel.pipeline.trace import trace_nodes
from goldpel.vectors.vector_set import VectorSet
from goldpel.video.metrics import psnr
from tests.blocks.scenes import mean_psnr
from tests.support import assert_same_frames, bind, grey_clip, interlace, luma, noise

VERTICO_TEMPORAL = "deinterlace=vertico-temporal"
both_orders = pytest.mark.parametrize("order", ["tff", "bff"])


def test_lsm_is_the_least_squares_shift():
    frame = noise(3, 400).astype(float)
    x, y = (axis.ravel() for axis in np.meshgrid(np.arange(-2, 3), [-1, 1]))
    points = np.array([frame[1 + j, 2 + i :][:396] for i, j in zip(x, y, strict=True)])
    f = np.linalg.lstsq(np.stack([x**0, x, y, x * x, x * y], axis=1), points, rcond=None)[0]
    along, across = f[1] + np.outer(2 * x, f[3]) + np.outer(y, f[4]), f[2] + np.outer(x, f[4])
    damping = 4 * (128 / 140) ** 2
    shift = -(along * across).mean(axis=0) / ((along**2).mean(axis=0) + damping)
    shift[np.abs(shift) >= 2] = 0
    every, inner = np.arange(400), np.arange(2, 398)
    ends = np.interp(inner - shift, every, frame[0]), np.interp(inner + shift, every, frame[2])
    chain, clip = bind("deinterlace=lsm", grey_clip([frame.astype(np.uint8)], field_order="tff"))
    np.testing.assert_allclose(luma(chain.run(clip, chain.ideal))[0, 1, 2:-2], sum(ends) / 2)


def edge_psnr(method, degrees, width):
    """Straight edges all over a picture, each fading over `width` pixels."""
    y, x = np.mgrid[:96, :128]
    angle = np.radians(degrees)
    distance = np.abs((y * np.cos(angle) - x * np.sin(angle) + 0.37) % 24 - 12) - 6
    frame = np.rint(40 + 170 * np.clip(distance / width + 0.5, 0, 1)).astype(np.uint8)
    result = luma(run(f"deinterlace={method}", grey_clip([frame], field_order="tff")))
    return np.mean([psnr(frame[4:-4, 8:-8], each[4:-4, 8:-8]) for each in result])


@pytest.mark.slow
@pytest.mark.parametrize("width", [0.01, 1, 3])
@pytest.mark.parametrize("degrees", [3, -5, 10, -10, 15])
def test_ccsm_beats_lsm_on_shallow_edges(degrees, width):
    assert edge_psnr("ccsm", degrees, width) > edge_psnr("lsm", degrees, width) + 0.03


@pytest.mark.parametrize("method", ["lsm", "ccsm"])
def test_steeper_edges_are_rebuilt_better_than_by_bob(method):
    assert edge_psnr(method, 40, 2) > edge_psnr("bob", 40, 2) + 3


def test_the_arc_distance_matters():
    assert edge_psnr("ccsm:arc_distance=0.5", 10, 1) != edge_psnr("ccsm:arc_distance=1.3", 10, 1)


@pytest.mark.slow
@pytest.mark.parametrize("method", ["lsm", "ccsm"])
def test_they_beat_bob_on_average(method, data):
    assert mean_psnr(method, data) > 30.68


def test_the_velocities_are_the_least_squares_ones():
    frames = noise(4, 12, 40)
    x, y, t = (axis.ravel() for axis in np.meshgrid(np.arange(-2, 3), [-1, 0, 1], [-1, 1]))
    # Field 1, the bottom one, lacks row 4.
    points = [frames[1 + k, 4 + 2 * j, 2 + i :][:36] for i, j, k in zip(x, y, t, strict=True)]
    basis = np.stack([x**0, x, y, t, x * x, y * y, x * y, x * t, y * t], axis=1)
    f = np.linalg.lstsq(basis, np.array(points), rcond=None)[0][..., None]
    gradients = np.stack(
        [f[1] + 2 * f[4] * x + f[6] * y + f[7] * t, f[2] + f[6] * x + 2 * f[5] * y + f[8] * t], 1
    )
    change = (f[3] + f[7] * x + f[8] * y)[..., None]
    damping = 2 * 4 / 3 * (1024 / 840) ** 2
    normal = gradients @ gradients.transpose(0, 2, 1) + 30 * damping * np.eye(2)
    velocity = np.clip(-np.linalg.solve(normal, gradients @ change)[..., 0] * [1, 2], -1, 1)
    fine = f"{VERTICO_TEMPORAL}:bits.term=8:bits.tensor=6:bits.velocity=8"
    traces = trace_nodes(*bind(fine, interlace(grey_clip(frames))))["deinterlace0.velocity"]
    found = [trace.get_val()[0, 2, 2:-2] for trace in traces[2:4]]
    np.testing.assert_allclose(np.transpose(found), velocity, atol=0.004)


@both_orders
@pytest.mark.parametrize("change", ["", ":field_rate=60", ":field_rate=30"])
def test_a_still_scene_comes_back_exactly_at_any_rate(order, change):
    pattern = f"pattern:noise:12x11i:dx=0:dy=0:format=yuv420p:order={order}:frames=5"
    clip = open_clip(pattern, rate=25)
    frames = {"": 10, ":field_rate=60": 6, ":field_rate=30": 3}[change]
    assert_same_frames(run(VERTICO_TEMPORAL + change, clip), [next(iter(clip))] * frames)


def drifting_waves(lines, field_rate, frames, order):
    """The same scene, as a camera of any standard would take it."""
    rows = np.arange(lines)[:, None]
    field = 2 * np.arange(frames)[:, None, None] + (rows + (order == "bff")) % 2
    time = field * float(50 / field_rate)
    x, y = np.arange(32) - 0.7 * time, (rows + 0.5) * 576 / lines - 0.4 * time
    scene = 128 + 50 * np.sin(x / 2.5 + y / 9) + 50 * np.sin(y / 3 - x / 7)
    return grey_clip(np.rint(scene).astype(np.uint8), field_order=order, rate=field_rate / 2)


@both_orders
@pytest.mark.parametrize("way", [1, -1])
def test_standards_conversion_gives_what_the_other_camera_sees(way, order):
    source, target = [(576, Fraction(50), 5), (480, Fraction(60000, 1001), 6)][::way]
    pipeline = f"{VERTICO_TEMPORAL}:lines={target[0]}:field_rate={target[1]}"
    result, wanted = run(pipeline, drifting_waves(*source, order)), drifting_waves(*target, order)
    assert (result.format.rate, result.format.field_order) == (target[1] / 2, order)
    frames = luma(result)
    assert len(frames) == target[2]
    inside = np.s_[1:-1, 8:-8, 4:-4]
    assert psnr(frames[inside], luma(wanted)[inside]) > 44


@pytest.mark.parametrize(("field_rate", "sent", "given"), [(60, "ttbtbtbb", 8), (35, "tb", 5)])
def test_a_set_holds_what_the_store_sends(field_rate, sent, given, tmp_path):
    clip = open_clip("pattern:noise:4x5i:frames=3", rate=25)
    goldpel.write_vectors(f"{VERTICO_TEMPORAL}:field_rate={field_rate}", clip, tmp_path)
    vectors = VectorSet.open(tmp_path)
    record = vectors.record("s_axis")
    assert "".join(field[0] for field in record.fields) == sent
    assert record.lines == [3 if field == "t" else 2 for field in sent]
    assert vectors.record("m_axis").pictures == given
    assert_same_frames(vectors.modes[0].source(), clip)
    assert len(list(vectors.designs[0].chain.run(clip))) == given // 2


@pytest.mark.parametrize(
    ("options", "fix"),
    [
        ("lines=8:rate=frame", "drop rate=frame"),
        ("lines=65", "add a scale stage"),
        ("field_rate=25", "above 25 and up to 200"),
        ("field_rate=59.9400599", "the nearest field_rate is"),
    ],
)
def test_impossible_conversions_are_refused_with_the_fix(options, fix):
    with pytest.raises(GoldpelError, match=fix):
        run(f"{VERTICO_TEMPORAL}:{options}", open_clip("pattern:noise:8x16i", rate=25))


@pytest.mark.parametrize("degrees", [10, -15])
def test_the_published_arcs_gain_less_on_shallow_edges_than_contours_that_reach_the_lines(degrees):
    published = edge_psnr("ccsm:form=published", degrees, 3)
    assert edge_psnr("bob", degrees, 3) < published < edge_psnr("ccsm", degrees, 3) - 1


def test_the_published_arcs_follow_a_tilted_plane():
    y, x = np.mgrid[:24, :40]
    frame = (4 * y + 3 * x).astype(np.uint8)
    result = luma(run("deinterlace=ccsm:form=published", grey_clip([frame], field_order="tff")))
    assert np.abs(result.astype(int) - frame)[:, 4:-4, 4:-4].max() <= 1


def vertical_motion_psnr(model, speed):
    """The wave is faint, so that the fallback hides little of a wrong trajectory."""
    y, _ = np.mgrid[:64, :32]
    waves = (np.sin((y - speed * time) * 0.15) for time in range(8))
    frames = [np.rint(128 + 8 * wave).astype(np.uint8) for wave in waves]
    result = luma(run(f"{VERTICO_TEMPORAL}:model={model}", interlace(grey_clip(frames))))
    return psnr(np.array(frames)[2:6, 8:-8, 4:-4], result[2:6, 8:-8, 4:-4])


@pytest.mark.parametrize("speed", [6, -6])
def test_cylinders_follow_vertical_motion_that_is_too_fast_for_planes(speed):
    assert vertical_motion_psnr("cylindrical", speed) > vertical_motion_psnr("planar", speed) + 1


def test_cylinders_leave_a_still_scene_exact():
    frames = [noise(16, 20)] * 6
    result = luma(run(f"{VERTICO_TEMPORAL}:model=cylindrical", interlace(grey_clip(frames))))
    np.testing.assert_array_equal(result[1:-1], frames[1:-1])
