"""Each block's methods on one scene, degraded as `goldpel quality` degrades it."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np
from PIL import Image

import goldpel
from goldpel.video.clip import weave
from manual.figures import scene
from manual.figures.scene import HEIGHT, WIDTH, Picture
from manual.figures.sheet import write_sheet

Box = tuple[int, int, int, int]
"""Left, top, right and bottom."""

_FRAMES = 12
_SHOWN = 7
"""Late enough for the recursive searches to have found the motion, and between two inputs."""


def draw_scaling(path: Path) -> None:
    original = scene.frame()
    half = Image.fromarray(original).resize((WIDTH // 2, HEIGHT // 2), Image.Resampling.BICUBIC)
    panels = {"Original": original}
    for method in ("nearest", "bilinear", "lanczos3", "ium", "trained"):
        panels[f"scale={method}"] = goldpel.run(f"scale={method}:factor=2", np.asarray(half))
    _write_crops(path, panels, (124, 92, 220, 164))


def draw_deinterlacing(path: Path) -> None:
    originals = _footage(speed=3 + 0.25j)
    pairs = zip(originals[::2], originals[1::2], strict=True)
    woven = [weave(top[::2], bottom[1::2], 0) for top, bottom in pairs]
    panels = {"Original": originals[_SHOWN]}
    for method in ("weave", "bob", "adaptive", "trained", "trained-mc"):
        panels[f"deinterlace={method}"] = _shown(f"deinterlace={method}", woven, "tff")
    _write_crops(path, panels, (128, 104, 224, 190))


def draw_retiming(path: Path) -> None:
    panels = {}
    for pace, speed, pans in (
        ("Slow sign", 6, False),
        ("Fast pan", 20, True),
        ("Fast sign", 20, False),
    ):
        originals = _footage(speed, pans)
        panels[f"{pace}: original"] = originals[_SHOWN]
        for method in ("blend", "obmc", "pyramid"):
            shown = _shown(f"retime={method}:factor=2", originals[::2])
            panels[f"{pace}: {method}"] = shown
    _write_crops(path, panels, (112, 80, 220, 190), columns=4, zoom=2)


def draw_concealment(path: Path) -> None:
    original = scene.frame()
    lost = np.zeros(original.shape, bool)
    for left, top in ((144, 96), (192, 112), (128, 144), (192, 144)):
        lost[top : top + 16, left : left + 16] = True
    damaged = np.where(lost, np.uint8(0), original)
    panels = {"Original": original, "Four blocks lost": damaged}
    for method in ("gir", "erir", "fse"):
        stage = {"block": "conceal", "method": method, "mask": lost}
        panels[f"conceal={method}"] = goldpel.run([stage], damaged)
    _write_crops(path, panels, (120, 88, 216, 168))


def _footage(speed: complex, pans: bool = False) -> list[Picture]:
    return [scene.frame(time - _SHOWN, speed, pans) for time in range(_FRAMES)]


def _shown(pipeline: str, frames: list[Picture], field_order: str = "progressive") -> Picture:
    format = goldpel.VideoFormat(WIDTH, HEIGHT, field_order=field_order)
    clip = goldpel.Clip.from_frames(format, [[frame] for frame in frames])
    return list(goldpel.run(pipeline, clip))[_SHOWN][0]


def _write_crops(
    path: Path, pictures: Mapping[str, Picture], box: Box, columns: int = 3, zoom: int = 3
) -> None:
    left, top, right, bottom = box
    panels = {
        label: Image.fromarray(picture[top:bottom, left:right].repeat(zoom, 0).repeat(zoom, 1))
        for label, picture in pictures.items()
    }
    write_sheet(path, panels, columns)
