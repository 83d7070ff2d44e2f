"""The options that mirror other people's scalers, against scipy's interpolation."""

import numpy as np
import pytest
from scipy import ndimage

import goldpel
from tests.support import noise

MODES = {"mirror": "mirror", "symmetric": "reflect", "wrap": "grid-wrap"}
MODES |= {"constant:fill=90": "grid-constant"}


def interpolated(picture, rows, columns, mode="nearest"):
    places = np.meshgrid(rows, columns, indexing="ij")
    return ndimage.map_coordinates(picture.astype(float), places, order=1, mode=mode, cval=90)


@pytest.mark.parametrize("weighting", ["separable", "2d"])
@pytest.mark.parametrize("edge", MODES)
def test_edges_with_an_explicit_step(edge, weighting):
    picture = noise(5, 6)
    pipeline = "scale=bilinear:size=14x12:step=0.75x0.5:start=-1"
    pipeline += f":edge={edge}:weighting={weighting}"
    exact = interpolated(picture, np.arange(12) * 0.5 - 1, np.arange(14) * 0.75 - 1, MODES[edge])
    np.testing.assert_array_equal(goldpel.run(pipeline, picture), np.floor(exact + 0.5 + 1e-9))


def test_aligned_corners():
    picture = noise(5, 6)
    ours = goldpel.run("scale=bilinear:size=13x9:align=corners", picture, ideal=True)
    exact = interpolated(picture, np.linspace(0, 4, 9), np.linspace(0, 5, 13))
    np.testing.assert_allclose(ours, exact, atol=1e-6)
