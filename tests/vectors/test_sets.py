import hashlib
import json

import numpy as np
import pytest

import goldpel
from goldpel import GoldpelError
from goldpel.vectors.vector_set import VectorSet
from tests.support import luma

PIPELINE, SOURCE = "deinterlace=median,scale:factor=1.5", "pattern:noise:12x8i:format=yuv420p10"


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.fixture
def folder(tmp_path):
    goldpel.write_vectors(PIPELINE, SOURCE, tmp_path / "set")
    return tmp_path / "set"


def test_beats_are_packed_as_documented(tmp_path):
    picture = np.array([[[1, 2, 3], [1023, 0, 0]], [[0, 1023, 0], [0, 0, 1023]]], np.uint16)
    clip = goldpel.Clip.from_array(picture, depth=10, field_order="tff")
    goldpel.write_vectors("deinterlace=bob", clip, tmp_path, top_fid=1)
    lines = ["500100c02", "63ff00000", "1000003ff", "2000ffc00"]
    assert (tmp_path / "input.hex").read_text() == "".join(f"{line}\n" for line in lines)
    assert (tmp_path / "input.bin").read_bytes() == bytes.fromhex("".join(f"0{x}" for x in lines))


def test_the_expected_file_is_the_models_output(folder):
    words = [int(line, 16) & 0x3FF for line in (folder / "expected.hex").read_text().split()]
    assert words == luma(goldpel.run(PIPELINE, SOURCE)).ravel().tolist()


def test_every_file_is_hashed_and_every_run_gives_the_same_bytes(folder, tmp_path):
    manifest = goldpel.write_vectors(PIPELINE, SOURCE, tmp_path / "again")
    files = contents(folder)
    assert files == contents(tmp_path / "again")
    assert json.loads(files.pop("manifest.json")) == manifest
    assert manifest["files"] == {n: hashlib.sha256(data).hexdigest() for n, data in files.items()}


@pytest.mark.parametrize("damage", ["flip", "truncate", "delete"])
def test_damage_to_any_file_is_refused(folder, damage):
    VectorSet.open(folder)
    for name, data in contents(folder).items():
        middle = data.index(b"18") if name == "manifest.json" else len(data) // 2
        flipped = data[:middle] + bytes([data[middle] ^ 2]) + data[middle + 1 :]
        (folder / name).write_bytes(flipped if damage == "flip" else data[:middle])
        if damage == "delete":
            (folder / name).unlink()
        with pytest.raises(GoldpelError, match=name):
            VectorSet.open(folder)
        (folder / name).write_bytes(data)


def test_a_later_format_asks_for_an_upgrade(folder):
    path = folder / "manifest.json"
    path.write_text(path.read_text().replace('"version": 1', '"version": 99'))
    with pytest.raises(GoldpelError, match="upgrade goldpel"):
        VectorSet.open(folder)


def test_rewriting_drops_the_old_sets_files_and_keeps_the_users(folder):
    (folder / "notes.txt").write_text("mine")
    manifest = goldpel.write_vectors("scale:factor=2", "pattern:ramp:8x8", folder)
    assert set(contents(folder)) == {*manifest["files"], "manifest.json", "notes.txt"}


def test_a_failure_midway_leaves_the_old_set_whole(folder, tmp_path):
    before, clip = contents(folder), tmp_path / "cut.y4m"
    goldpel.write_clip(goldpel.open_clip(SOURCE + ":frames=4"), clip)
    clip.write_bytes(clip.read_bytes()[:-5])
    with pytest.raises(GoldpelError, match="truncated"):
        goldpel.write_vectors(PIPELINE, clip, folder)
    assert contents(folder) == before
