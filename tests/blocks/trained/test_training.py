import json

import numpy as np
import pytest
from PIL import Image

import goldpel
from goldpel import GoldpelError
from goldpel.blocks.trained import field_features, frame_features
from goldpel.quality.class_fitting import Examples, fit_tables
from tests.support import noise, verify_once

SHIPPED = {"deinterlace": field_features.FILTER.weights, "scale": frame_features.FILTER.weights}
SOURCES = {"deinterlace": "pattern:noise:12x8i", "scale": "pattern:noise:12x8"}
both_methods = pytest.mark.parametrize("block", SHIPPED)


@pytest.mark.parametrize("most", [10**6, 120_000])
def test_the_fit_recovers_planted_tables(most, monkeypatch):
    monkeypatch.setattr("goldpel.quality.class_fitting._MOST_EXAMPLES", most)
    random = np.random.default_rng(0)
    planted = random.uniform(-0.1, 0.1, (6, 256, 4))
    taps, rows = random.integers(-200, 200, (200_000, 4)), random.integers(0, 32, (200_000, 6))

    def result(tables):
        return (tables[range(6), rows].sum(axis=1) * taps).sum(axis=1).astype(np.float32)

    examples = Examples(
        taps.astype("i2"), rows.astype("u1"), result(planted), np.ones(len(taps), "f")
    )
    fitted = fit_tables(examples.only(np.arange(k, len(taps), 4)) for k in range(4)).reshape(
        planted.shape
    )
    # The prior is worth 200 examples, of the 6,250 that a row has, or of half as many.
    assert np.std(result(fitted) - result(planted)) < (0.04 if most > len(taps) else 0.07) * np.std(
        result(planted)
    )


@pytest.mark.slow
def test_it_fits_a_users_own_material(tmp_path):
    """Pixel art, on which each small pixel is four of the original's."""
    (tmp_path / "art").mkdir()
    (tmp_path / "art" / "README.md").write_text("Sprites")
    *known, unseen = (noise(128, 128, seed=seed).repeat(2, 0).repeat(2, 1) for seed in range(4))
    for index, picture in enumerate(known):
        Image.fromarray(picture).save(tmp_path / "art" / f"{index}.png")
    trained = goldpel.train("scale=trained", tmp_path / "art", tmp_path / "w.json")
    assert trained == json.loads((tmp_path / "w.json").read_text())
    assert trained["trained_on"] == ["0.png", "1.png", "2.png"]
    methods = ["scale=trained", f"scale=trained:weights={tmp_path}/w.json"]
    shipped, own = (each["mean"]["psnr"] for each in goldpel.score(methods, unseen)["methods"])
    assert own > shipped + 0.5


@pytest.mark.long
@both_methods
def test_training_gives_the_shipped_weights(block, data, tmp_path):
    trained = goldpel.train(f"{block}=trained", data / "training", tmp_path / "w.json")
    np.testing.assert_allclose(trained["weights"], SHIPPED[block].values(None), atol=1e-3)


@pytest.mark.long
@both_methods
def test_other_weights_load_at_run_time(block, tmp_path):
    other = np.random.default_rng(0).uniform(-0.05, 0.05, SHIPPED[block].size).round(4)
    (tmp_path / "w.json").write_text(json.dumps({"weights": other.tolist()}))
    later = (f"{block}=trained:weights={tmp_path}/w.json", SOURCES[block])
    assert verify_once(f"{block}=trained", SOURCES[block], then=[later]).match


DAMAGE = {
    "cut short": (lambda text: text[: len(text) // 2], "is damaged; train again"),
    "empty": (lambda text: "", "is damaged; train again"),
    "no weights": (lambda text: "[1, 2]", "is damaged; train again"),
    "one too few": (lambda text: text.rpartition(",")[0] + "]}", "needs 36864; make them with"),
    "the other's": (
        lambda _: SHIPPED["deinterlace"].shipped.read_text(),
        "there are 24576 weights",
    ),
    "not a number": (lambda text: text.rpartition(",")[0] + ", NaN]}", "'nan' is not a number"),
    "too large": (lambda text: text.rpartition(",")[0] + ", 99]}", "99 is outside -16 to 16"),
}


@pytest.mark.parametrize("damage", DAMAGE)
def test_a_bad_weights_file_is_refused(damage, tmp_path):
    spoil, message = DAMAGE[damage]
    (tmp_path / "w.json").write_text(spoil(SHIPPED["scale"].shipped.read_text()))
    with pytest.raises(GoldpelError, match=message):
        goldpel.run(f"scale=trained:weights={tmp_path}/w.json", SOURCES["scale"])


def test_a_missing_weights_file_is_not_called_damaged():
    with pytest.raises(GoldpelError, match="there is no file nowhere"):
        goldpel.run("scale=trained:weights=nowhere.json", SOURCES["scale"])


@pytest.mark.parametrize(
    ("method", "source", "message"),
    [
        ("trained", "8x8", "give deinterlace=trained or scale=trained"),
        ("scale=trained", "8x8i", "progressive clips"),
        ("deinterlace=trained", "8x8:frames=3", "8 frames or more"),
    ],
)
def test_what_it_cannot_learn_from_is_refused(method, source, message, tmp_path):
    with pytest.raises(GoldpelError, match=message):
        goldpel.train(method, f"pattern:noise:{source}", tmp_path / "w.json")
    assert not list(tmp_path.iterdir())
