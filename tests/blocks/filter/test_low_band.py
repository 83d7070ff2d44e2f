import numpy as np
import pytest

import goldpel
from goldpel import GoldpelError, merge_layers, run
from tests.support import grey_clip, luma, noise, verify_once


def stored(path, frames, **format):
    goldpel.write_clip(grey_clip(frames, **format), path)
    return f"filter=low-band:coarse={path}"


@pytest.mark.parametrize("options", [{}, {"angle": 180, "regularity": 2}])
def test_it_merges_residuals_as_the_two_wavelet_scalers_do(tmp_path, options):
    fine, coarse = (noise(2, *shape, peak=200).astype(int) - 100 for shape in ((20, 28), (10, 14)))
    stage = stored(tmp_path / "coarse.y4m", (coarse + 256).astype(np.uint16), depth=9)
    stage += "".join(f":{name}={value}" for name, value in options.items())
    merged = luma(run(stage, grey_clip((fine + 256).astype(np.uint16), depth=9)))
    expected = [merge_layers(*layers, **options) for layers in zip(fine, coarse, strict=True)]
    np.testing.assert_array_equal(merged.astype(int) - 256, np.clip(expected, -256, 255))


def test_halving_the_result_gives_the_coarse_layer(tmp_path):
    fine, coarse = noise(24, 32, peak=60) + 100, noise(12, 16, peak=60, seed=1) + 90
    halved = run(stored(tmp_path / "coarse.y4m", [coarse]) + ",scale=wavelet:factor=1/2", fine)
    assert np.abs(halved.astype(int) - coarse).max() <= 1


def test_a_coarse_layer_that_does_not_fit_is_refused(tmp_path):
    stage = stored(tmp_path / "coarse.y4m", [noise(4, 4)])
    with pytest.raises(GoldpelError, match="half the size"):
        run(stage, noise(8, 10))
    with pytest.raises(GoldpelError, match="odd side"):
        run(stage, noise(8, 9))
    with pytest.raises(GoldpelError, match="ends after 1 frames"):
        list(run(stage, grey_clip(noise(2, 8, 8))))


@pytest.mark.slow
def test_the_rtl_keeps_its_pace_on_lines_that_fill_its_buffers(tmp_path):
    stage = stored(tmp_path / "coarse.y4m", [noise(60, 256)]) + ":regularity=8"
    verdict = verify_once(stage, grey_clip([noise(120, 512)]), idle=0, backpressure=0)
    assert verdict
    assert verdict.clocks < 512 * (120 + 24)
