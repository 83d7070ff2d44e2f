"""The pyramid search, on scenes whose motion is known."""

import numpy as np
import pytest

import goldpel
from goldpel.blocks.motion.pyramid import MIDWAY, pyramid_of, search
from goldpel.options import Pair
from tests.blocks.scenes import waves
from tests.support import luma, noise

REACH = Pair(192, 64)


def between(earlier, later, phase=MIDWAY, reach=REACH):
    return search(pyramid_of(earlier), pyramid_of(later), phase, reach)


@pytest.fixture(scope="module")
def scene():
    return luma(goldpel.open_clip("pattern:texture:1100x500"))[0]


@pytest.mark.parametrize(("dx", "dy"), [(128, 48), (-128, -48), (-181, 7), (67, -61), (0, 0)])
@pytest.mark.parametrize("phase", [MIDWAY, 51])
def test_it_finds_a_pan_anywhere_in_its_reach(scene, dx, dy, phase):
    views = (scene[70 - t * dy : 430 - t * dy, 190 - t * dx : 900 - t * dx] for t in (0, 1))
    vectors, is_cut = between(*views, phase)
    assert not is_cut
    assert (vectors[8:-8, 11:-11] == (4 * dx, 4 * dy)).all(-1).mean() > 0.95


def test_it_is_exact_to_a_quarter_of_a_pixel():
    vectors = between(*waves(lambda z, t: z - t * (5.25 - 2.75j), 2)).vectors
    assert (vectors[1:-1, 1:-1] == (21, -11)).all(-1).mean() > 0.9


def test_no_vector_leaves_the_range():
    vectors = between(*waves(lambda z, t: z - t * (6 - 3j), 2), reach=Pair(5, 2)).vectors
    assert np.abs(vectors).max((0, 1)).tolist() == [20, 8]


def test_an_object_has_its_own_vector_where_it_is_at_that_phase(scene):
    def frame(left):
        picture = scene[:256, :512].copy()
        picture[32:224, left : left + 192] = scene[300:492, 800:992]
        return picture

    dx = between(frame(128), frame(192), phase=64).vectors[12:20, :, 0]
    assert (dx[:, 10:20] == 256).all()
    assert not dx[:, :6].any()
    assert not dx[:, 26:].any()


def test_another_scene_is_a_cut_and_a_fade_is_not(scene):
    view = scene[:240, :320]
    coarse = np.kron(noise(15, 20), np.ones((16, 16), np.uint8))
    assert between(view, coarse).is_cut
    assert not between(view, (0.95 * view).astype(np.uint8)).is_cut
