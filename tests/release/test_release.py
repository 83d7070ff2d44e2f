"""A release's surface may grow, and nothing in it may change or go."""

import hashlib
import json

import pytest

import goldpel
from tests.release.surface import PARTS, RELEASES

RECORDS = {path.stem: json.loads(path.read_text()) for path in sorted(RELEASES.glob("*.json"))}
FILES = RELEASES / "files"
MADE_OPTIONAL = [("required", True, False), ("takes", "None", "?")]


def losses(released, today, where=""):
    """A table may gain keys, a list may go on further, and an argument may become optional."""
    if (where.rpartition("/")[2], released, today) in MADE_OPTIONAL:
        return []
    if isinstance(released, list) and isinstance(today, list):
        released, today = dict(enumerate(released)), dict(enumerate(today))
    if not (isinstance(released, dict) and isinstance(today, dict)):
        return [f"{where} was {released!r}, and is {today!r}"] * (released != today)
    for name in today.get("further", ()):  # `required` lists a new **name too, though it is not.
        if name not in released["required"].split():
            today = today | {"required": today["required"].removesuffix(name).strip()}
    gone = [f"{where}/{key} is gone" for key in released if key not in today]
    kept = (key for key in released if key in today)
    return gone + [loss for k in kept for loss in losses(released[k], today[k], f"{where}/{k}")]


def test_a_loss_is_noticed_and_growth_is_not():
    released = {"flags": {"--seed": 0}, "order": ["a", "b"]}
    assert not losses(released, {"flags": {"--seed": 0, "--new": 1}, "order": ["a", "b", "c"]})
    assert len(losses(released, {"flags": {"--seed": 1}, "order": ["b", "a"]})) == 3
    assert not losses({"required": True}, {"required": False})
    assert not losses({"required": "a"}, {"required": "a more", "further": ["more"]})
    assert losses({"required": "a"}, {"required": "a more", "further": []})
    assert losses({"required": False}, {"required": True})
    assert losses(released, {"flags": {}, "order": ["a"]}) == [
        "/flags/--seed is gone",
        "/order/1 is gone",
    ]


@pytest.mark.slow
@pytest.mark.parametrize("part", PARTS)
def test_the_surface_holds(part, tmp_path, icarus):
    today = json.loads(json.dumps(PARTS[part](tmp_path)))
    assert RECORDS
    for name, record in RECORDS.items():
        assert record[part]
        assert losses(record[part], today, name) == []


def test_stored_pipeline_table_weights_and_core_files_open_whole(quick_sim):
    source = "pattern:texture:24x16i:format=yuv420p:frames=2"
    frames = goldpel.run(FILES / "pipeline.toml", source)
    samples = b"".join(plane.tobytes() for frame in frames for plane in frame)
    assert hashlib.sha256(samples).hexdigest()[:32] == "7db0c70e8d6a4cd13d8d9b9012e75d7b"
    job = "scale=nearest:factor=1", "pattern:noise:8x4:format=rgb"
    assert goldpel.verify(*job, core=FILES / "core.toml", sim=quick_sim).match
