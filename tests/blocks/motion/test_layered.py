from itertools import combinations

import numpy as np
import pytest

from goldpel import GoldpelError, find_motion, open_clip, score_motion, write_vectors
from goldpel.blocks.motion.interpolation import MODES, interpolate
from goldpel.blocks.motion.layered import Layers, coded_bits
from goldpel.cli import main
from goldpel.options import Pair
from tests.blocks.scenes import waves, zoom_errors
from tests.support import grey_clip, luma, noise, verify_once


def layers(size, interpolation="modes", halvings=1):
    return Layers(Pair(*size), Pair(16, 16), halvings, interpolation)


def correlation(a, b):
    def length(vector):
        short, long = np.sort(np.abs(vector))
        return max(long, 7 / 8 * long + short / 2)

    if a.any() and b.any():
        return np.clip(a @ b / length(a) / length(b), -1, 1)
    return max(1 - length(a + b) * 9 / 64, 0)


def least_strain(coarse, mode):
    """Equations 7.18 to 7.23 for the middle one of 3x3 blocks, as a least-squares problem."""
    places, own, rows = [(-1, -1), (-1, 1), (1, -1), (1, 1)], coarse[1, 1], []

    def weight(y, x, is_inner):
        near, far = coarse[1 + y, 1 + x], coarse[1 - y, 1 - x]
        a, b, c = correlation(near, own), correlation(far, own), correlation(near, far)
        ws2 = (max(a, 0) + max(b, 0)) / 2 if is_inner else max(a, 0)
        return {"smooth": 1, "ws1": max((a + b + c) / 3, 0) ** 2, "ws2": ws2}[mode]

    for k, (y, x) in enumerate(places):
        rows.append([*np.eye(4)[k], *2 * own])
        for step in ((y, 0), (0, x), (y, x)):
            neighbour = 2 * coarse[1 + step[0], 1 + step[1]]
            rows.append(weight(*step, False) ** 0.5 * np.r_[np.eye(4)[k], neighbour])
    for j, k in combinations(range(4), 2):
        step = np.subtract(places[k], places[j]) // 2
        rows.append(weight(*step, True) ** 0.5 * np.r_[np.eye(4)[j] - np.eye(4)[k], 0, 0])
    rows = np.array(rows)
    return np.linalg.lstsq(rows[:, :4], rows[:, 4:], rcond=None)[0].reshape(2, 2, 2)


@pytest.mark.parametrize("seed", range(8))
def test_each_mode_minimises_its_cost(seed):
    quarters = (noise(3, 3, 2, seed=seed, peak=24).astype(int) - 8) * (
        noise(3, 3, 1, seed=seed) > 50
    )
    search = layers((48, 24))
    fine = interpolate(search.usual_path, search.signal(quarters)).values[..., 2:4, 2:4]
    found = dict(zip(MODES, np.moveaxis(fine, 1, -1), strict=True))
    assert (found.pop("repeat") == quarters[1, 1] / 2).all()
    for mode, vectors in found.items():
        np.testing.assert_allclose(vectors, least_strain(quarters / 4, mode), atol=0.3)


@pytest.mark.parametrize("interpolation", [*MODES, "modes"])
def test_a_pan_is_recovered_from_the_coarsest_layer(interpolation):
    clip = open_clip("pattern:texture:256x128:frames=2:dx=8:dy=-4")
    vectors = find_motion(clip, search="layered", interpolation=interpolation)
    assert (vectors[1, 12:-12, 12:-12] == (8, -4)).all()


def test_smoothing_follows_a_zoom_better_than_repeating():
    clip = grey_clip(waves(lambda z, t: z / 1.05**t / 2, 2))
    repeat, smooth = (
        zoom_errors(find_motion(clip, search="layered", interpolation=m, range=8)[1], 1.05, 4)
        for m in ("repeat", "smooth")
    )
    assert smooth.mean() < 0.9 * repeat.mean()


def test_the_mode_map_is_never_worse_than_any_one_mode():
    guides = dict(
        zip((-1, 0), luma(open_clip("pattern:zoneplate:90x50:frames=2:dx=2")), strict=True)
    )
    searches = [layers((90, 50), mode) for mode in ("modes", *MODES)]
    chosen, *single = (each.search(each.usual_path, guides, [(0, -1)]) for each in searches)
    np.testing.assert_array_equal(chosen.costs, np.min([each.costs for each in single], axis=0))
    counts = np.bincount(chosen.modes.ravel())
    assert counts.all()
    assert chosen.bits - single[0].bits == counts @ [2, 3, 1, 3]


def test_vectors_cost_their_exponential_golomb_codes():
    assert coded_bits(np.array([[[0, 1], [-1, 3], [3, 0]]])) == (1 + 3) + (3 + 5) + (7 + 5)


def test_on_real_clips_the_mode_map_lies_between_repeating_and_searching(data):
    for path in data.glob("video/*.y4m"):
        clip = open_clip(path, frames=3)
        full, repeat, modes = (
            score_motion(clip, search="layered", range=8, **options)
            for options in ({"halvings": 0}, {"interpolation": "repeat"}, {})
        )
        assert full["psnr"] > modes["psnr"] > repeat["psnr"]
        assert full["bits"] > modes["bits"] > repeat["bits"]


def test_the_command_scores_a_search(capsys):
    assert main(["motion", "pattern:texture:64x32:frames=2", "search=layered:halvings=1"]) == 0
    assert "bits a frame" in capsys.readouterr().out
    with pytest.raises(GoldpelError, match="belongs to search=layered"):
        find_motion("pattern:noise:8x8", halvings=1)
    with pytest.raises(GoldpelError, match="not fields"):
        find_motion("pattern:noise:8x8i", search="layered")


@pytest.mark.slow
def test_the_rtl_gives_the_same_vectors_and_modes(quick_sim):
    pipeline = "retime=mci:factor=1:search=layered:halvings=1:range=8x6"
    assert verify_once(pipeline, "pattern:noise:33x9:frames=2:dx=9:dy=7", sim=quick_sim)


@pytest.mark.long
@pytest.mark.parametrize("method", ["mci", "obmc"])
def test_the_rtl_matches_on_a_real_clip(method, data):
    clip = open_clip(data / "video" / "foreman_cif.y4m", frames=2)
    assert verify_once(f"retime={method}:factor=2:search=layered", clip, backpressure=0.3)


def test_a_core_that_searches_all_layers_takes_no_vectors_and_gives_the_same_frames(tmp_path):
    last, every = (
        write_vectors(
            f"retime=mci:factor=2:search=layered:layers={layers}",
            "pattern:texture:48x32:frames=2:dx=3",
            tmp_path / layers,
        )["files"]
        for layers in ("last", "all")
    )
    assert set(last) - set(every) >= {"input_retime0_vectors.hex"}
    assert last["expected.hex"] == every["expected.hex"]


@pytest.mark.long
def test_all_layers_match_on_lines_that_fill_their_queues():
    pipeline = "retime=mci:factor=1:search=layered:layers=all:range=8x5"
    assert verify_once(pipeline, "pattern:texture:512x96:frames=2:dx=3:dy=2")
