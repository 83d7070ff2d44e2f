"""Scenes, masks and scores that the tests of several blocks share."""

import numpy as np

from goldpel import open_clip, run
from goldpel.video.metrics import psnr
from tests.support import interlace, luma

WIDTH, HEIGHT = 192, 128
CLIPS = ["foreman_cif", "coastguard_cif", "news_cif", "mobile_cif_lossy", "suzie_qcif", "hall_qcif"]


def mean_psnr(method, data):
    scores = []
    for name in CLIPS:
        clip = open_clip(data / "video" / f"{name}.y4m", frames=20)
        pairs = zip(luma(clip), luma(run(f"deinterlace={method}", interlace(clip))), strict=True)
        scores.append(np.mean([psnr(*pair) for pair in pairs][2:18]))
    return np.mean(scores)


def waves(where, frames, seed=0):
    """A scene that is known between its pixels too. `where(z, t)` is what z shows at time t."""
    random = np.random.default_rng(seed)
    frequencies = random.uniform(0.05, 0.7, 40) * np.exp(2j * np.pi * random.random(40))
    phases = random.uniform(0, 2 * np.pi, 40)
    y, x = np.mgrid[:HEIGHT, :WIDTH]
    z = x - WIDTH / 2 + 1j * (y - HEIGHT / 2)
    sums = (np.sin((where(z, t)[..., None] * frequencies).real + phases) for t in range(frames))
    return [np.rint(128 + 8 * each.sum(-1)).clip(0, 255).astype(np.uint8) for each in sums]


def zoom_errors(vectors, turn, block_height):
    rows, columns = np.mgrid[: vectors.shape[0], : vectors.shape[1]] + 0.5
    z = 8 * columns - 0.5 - WIDTH / 2 + 1j * (block_height * rows - 0.5 - HEIGHT / 2)
    return np.abs(vectors @ [1, 1j] - z * np.log(turn))


def conceal(method, picture, lost, ideal=False, **options):
    stage = {"block": "conceal", "method": method, "mask": lost, **options}
    return run([stage], picture, ideal=ideal)


def blobs(height, width, seed=0):
    """Holes of any shape, which touch the borders and each other."""
    return luma(open_clip(f"pattern:texture:{width}x{height}:frames=1:seed={seed}"))[0] > 135
