"""The public pictures and clips, in the folder that GOLDPEL_DATA names."""

import os
from pathlib import Path

import numpy as np

import goldpel
from goldpel.video.colour import to_luma


def data_files(pattern: str) -> list[Path]:
    """Exits if there are none."""
    found = sorted(Path(os.environ.get("GOLDPEL_DATA", "data")).glob(pattern))
    if not found:
        raise SystemExit(f"no {pattern}; set GOLDPEL_DATA to the folder of test pictures and clips")
    return [path for path in found if path.stem != "loss-mask"]


def luma_frames(path: Path, count: int = 20) -> list[np.ndarray]:
    clip = goldpel.open_clip(path, frames=count)
    return [to_luma(clip.format, frame) for frame in clip]
