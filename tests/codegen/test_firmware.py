"""The firmware's whole numbers against the model's floats and fractions."""

import ctypes
import re
import subprocess

import numpy as np
import pytest

import goldpel
from goldpel.blocks.motion.affine import estimate_affine
from tests.support import luma, noise


def texture(seed):
    return luma(goldpel.open_clip(f"pattern:texture:300x180:seed={seed}"))[0]


def serving(size, folder, flags):
    goldpel.write_rtl("deinterlace=mc:search=global", f"pattern:ramp:{size}i", folder, system=True)
    strict = ["-std=c99", "-pedantic", "-Wall", "-Wextra", "-Werror", "-shared", "-fPIC", *flags]
    subprocess.run(["gcc", *strict, "goldpel_motion.c", "-o", "fit.so"], cwd=folder, check=True)
    return ctypes.CDLL(str(folder / "fit.so")).goldpel_serve_motion


def fitted(serve, current, earlier, depth=8):
    store = np.stack([current, earlier]).astype("<u2" if depth > 8 else "u1") << depth - 8
    rows, width = current.shape
    told = [1, 0, store[0].nbytes, rows << 16 | width, depth << 16 | store.itemsize]
    mailbox = np.array([*told, *6 * [0]], np.uint32)
    assert serve(*(ctypes.c_void_p(each.ctypes.data) for each in (mailbox, store)))
    return mailbox[5:].view(np.int32).reshape(2, 3)


TRAPPING = ["-O1", "-fsanitize=undefined", "-fsanitize-undefined-trap-on-error"]


@pytest.mark.parametrize(("width", "height", "flags"), [(200, 141, TRAPPING), (37, 3, ["-O2"])])
def test_it_gives_the_models_bits(width, height, flags, tmp_path):
    serve, models = serving(f"{width}x{height}", tmp_path, flags), set()
    for seed in range(6):
        rows, random = (height + seed % 2) // 2, np.random.default_rng(seed)
        y, x = np.mgrid[:rows, :width]
        scene, (zoom, dx, dy) = texture(seed), random.uniform(-1, 1, 3)
        current = scene[y + 50, x + 50]
        earlier = scene[
            (y + 50 + 3 * dy).astype(int), (x * (1 + zoom / 50) + 50 + 9 * dx).astype(int)
        ]
        if seed > 3:  # Part of it moves on its own, so that tiles are dropped.
            earlier[:, : width // 3] = np.roll(current, 4, 1)[:, : width // 3]
        expected = estimate_affine(current, earlier, -2, interlaced=True)
        np.testing.assert_array_equal(fitted(serve, current, earlier, 8 + seed), expected)
        models.add(expected.tobytes())
    assert len(models) > 3
    assert not fitted(serve, np.full((rows, width), 9), noise(rows, width)).any()


def test_it_has_no_floating_point(tmp_path):
    goldpel.write_rtl("deinterlace=mc:search=global", "pattern:ramp:64x64i", tmp_path, system=True)
    files = sorted(tmp_path.glob("*.[ch]"))
    assert len(files) == 4
    for path in files:
        code = re.sub(r"/\*.*?\*/", "", path.read_text(), flags=re.DOTALL)
        assert not re.search(r"\b(float|double|math)\b|\d\.\d", code), path.name
