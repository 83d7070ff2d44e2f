from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import goldpel
from goldpel import GoldpelError
from goldpel.fixed.fitting import fitted
from goldpel.fixed.work import adders_for
from goldpel.video.metrics import psnr
from tests.support import luma, verify_once

ROWS = st.lists(st.floats(-1, 2), min_size=2, max_size=8)


def test_adders_are_as_few_as_any_sum_of_powers_of_two_takes():
    powers = [sign << shift for sign in (1, -1) for shift in range(9)]
    least = {0: 0}
    for count in range(5):
        for terms in product(powers, repeat=count + 1) if count < 4 else ():
            least.setdefault(sum(terms), count)
    assert all(adders_for(number) == least.get(number, 4) for number in range(-255, 256))


@given(ROWS, st.integers(2, 12))
def test_a_joint_fit_keeps_a_rows_sum_and_stays_near(row, fraction):
    row = np.array([*row, 1 - sum(row)])
    raw = fitted(row, fraction, "joint", "line")
    assert raw.sum() == 1 << fraction
    assert np.abs(raw - row * 2**fraction).max() <= 2


@given(ROWS, st.integers(2, 14), st.integers(0, 4))
def test_a_fit_for_few_adders_takes_no_more(row, fraction, most):
    raw = fitted(np.array(row), fraction, f"{most}-adders", "line")
    assert max(map(adders_for, raw.tolist())) <= most


def test_a_joint_fit_is_the_best_of_all_integers_for_correlated_pixels():
    random = np.random.default_rng(0)
    covariance = 5 + 0.9 ** np.abs(np.arange(4)[:, None] - np.arange(4))
    steps, best = np.array(list(product(range(-2, 4), repeat=4))), 0
    for row in random.dirichlet(np.ones(4), 50):
        every = np.floor(row * 32) + steps
        errors = np.vstack([fitted(row, 5, "joint", "line"), every[every.sum(1) == 32]]) - row * 32
        noise = np.einsum("ki,ij,kj->k", errors, covariance, errors)
        best += noise[0] <= 1.02 * noise.min()
    assert best >= 48


def test_joint_weights_beat_rounded_ones_on_photographs(data):
    pipeline, gains = "scale=lanczos3:factor=1.7:phases=256", []
    for name in ("boat", "lake"):
        picture = luma(goldpel.open_clip(data / f"images/{name}.png"))[0, 100:300, 100:300]
        ideal = goldpel.run(pipeline, picture, ideal=True)
        rounded, joint = (
            psnr(ideal, goldpel.run(f"{pipeline}:bits.coeff=5:fit.coeff={fit}", picture))
            for fit in ("rounded", "joint")
        )
        gains.append(joint - rounded)
    assert min(gains) > 1


@pytest.mark.parametrize(
    ("pipeline", "source"),
    [
        ("scale=lanczos3:factor=3/2:bits.coeff=5:fit.coeff=joint", "12x10"),
        ("colour=rgb:fit.coeff=1-adders", "8x6:format=yuv444p"),
    ],
)
def test_a_fit_reaches_the_rtl_and_a_vector_set(pipeline, source, quick_sim, tmp_path):
    source, rounded = f"pattern:noise:{source}", pipeline.rpartition(":")[0]
    own, usual = (luma(goldpel.run(each, source)) for each in (pipeline, rounded))
    assert (own != usual).any()
    assert verify_once(pipeline, source, sim=quick_sim)
    goldpel.write_vectors(pipeline, source, tmp_path / "set")
    assert goldpel.verify(tmp_path / "set", sim=quick_sim, quick=True)


@pytest.mark.parametrize(
    ("setting", "message"), [("fit.coeff=jiont", "joint"), ("fit.vertical=joint", "constant")]
)
def test_a_wrong_fit_is_refused(setting, message):
    with pytest.raises(GoldpelError, match=message):
        goldpel.run(f"scale:factor=2:{setting}", "pattern:ramp:8x8")
