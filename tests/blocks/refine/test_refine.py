import numpy as np
import pytest
from scipy import ndimage, sparse
from scipy.sparse.linalg import spsolve

from goldpel import run
from goldpel.blocks.conceal.mask import lost_blocks
from goldpel.video.metrics import psnr
from tests.blocks.scenes import blobs, conceal
from tests.support import noise


def harmonic(picture, lost):
    """The direct solution of Wu's equations 3.32 to 3.34."""

    def second_difference(size):
        matrix = sparse.diags([-1.0, 2.0, -1.0], [-1, 0, 1], (size, size)).tolil()
        matrix[0, 1] = matrix[-1, -2] = -2
        return matrix

    rows = sparse.kronsum(*map(second_difference, picture.shape[::-1]), "csr")[lost.ravel()]
    result = picture.astype(float)
    result[lost] = spsolve(rows[:, lost.ravel()], -rows[:, ~lost.ravel()] @ result[~lost])
    return result


@pytest.mark.slow
@pytest.mark.parametrize("start", ["zero", "least", "mean"])
def test_the_refinement_agrees_with_a_direct_solution(start):
    picture, lost = noise(40, 56), blobs(40, 56)
    wide = {"block_size": 64, "sweeps": "none", "bits": {"estimate": 16}, "start": start}
    assert np.abs(conceal("gir", picture, lost, **wide) - harmonic(picture, lost)).max() < 0.51
    np.testing.assert_allclose(
        conceal("gir", picture, lost, True, **wide), harmonic(picture, lost), atol=1e-4
    )


def test_the_defaults_come_within_an_lsb_of_it_on_lost_blocks():
    picture, lost = noise(100, 90), lost_blocks(100, 90)
    assert np.abs(conceal("gir", picture, lost) - harmonic(picture, lost)).max() <= 1


@pytest.mark.parametrize("factor", [1, 2, 3, 5])
def test_fem_is_the_direct_solution_too(factor):
    picture = noise(19, 22)
    enlarged = picture.repeat(factor, 0).repeat(factor, 1)
    lost = np.ones(enlarged.shape, bool)
    lost[::factor, ::factor] = False
    result = run(f"scale=fem:factor={factor}", picture)
    assert np.abs(result - (harmonic(enlarged, lost) if factor > 1 else picture)).max() <= 1
    np.testing.assert_array_equal(
        run(f"scale=epir:factor={factor}", picture)[::factor, ::factor], picture
    )


def straight_edge(orientation, softness, size=48):
    y, x = np.mgrid[:size, :size] - (size - 1.3) / 2
    angle = np.radians(22.5 * orientation)
    distance = y * np.cos(angle) + x * np.sin(angle)
    return np.rint(40 + 170 * np.clip(distance / softness + 0.5, 0, 1)).astype(np.uint8)


@pytest.mark.parametrize("softness", [0.001, 1, 3])
@pytest.mark.parametrize("orientation", range(8))
def test_erir_beats_gir_across_a_straight_edge(orientation, softness):
    picture, lost = straight_edge(orientation, softness), lost_blocks(48, 48)
    plain, along = (psnr(picture[lost], conceal(m, picture, lost)[lost]) for m in ("gir", "erir"))
    assert along > plain + 2


@pytest.mark.parametrize("orientation", [2, 6])
def test_epir_beats_fem_on_a_diagonal(orientation):
    picture = straight_edge(orientation, 2)
    small = np.ascontiguousarray(picture[::2, ::2])
    plain, along = (psnr(picture, run(f"scale={m}:factor=2", small)) for m in ("fem", "epir"))
    assert along > plain


@pytest.mark.parametrize("sweeps", [1, 3])
def test_unrolled_sweeps_are_jacobis_from_a_bilinear_start(sweeps):
    picture = noise(9, 11)
    expected = ndimage.map_coordinates(
        picture.astype(float), np.mgrid[:18, :22] / 2, order=1, mode="nearest"
    )
    for _ in range(sweeps):
        cross = np.array([[0, 1, 0], [1, 0, 1], [0, 1, 0]]) / 4
        expected = ndimage.correlate(expected, cross, mode="nearest")
        expected[::2, ::2] = picture
    assert np.abs(run(f"scale=fem:factor=2:unrolled={sweeps}", picture) - expected).max() < 1.01


@pytest.mark.parametrize("slope", [1, -1])
def test_the_unrolled_edge_sweep_straightens_a_diagonal(slope):
    y, x = np.mgrid[:48, :48] - 24
    edge = np.rint(128 + 100 * np.tanh((y - slope * x) / 1.5)).astype(np.uint8)
    fem, epir = (
        psnr(edge[6:-6, 6:-6], run(f"scale={name}:factor=2:unrolled=2", edge[::2, ::2])[6:-6, 6:-6])
        for name in ("fem", "epir")
    )
    assert epir > fem + 0.5
