from functools import partial

import av
import numpy as np
import pytest

import goldpel
from goldpel.pipeline.directed import bind_to
from goldpel.pipeline.registry import select_methods

bind = bind_to

# For tests of the arithmetic or the ports, to which the rest of the campaign adds only time.
verify_once = partial(goldpel.verify, quick=True)

QUIET_BROWSER = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]

METHODS = select_methods()
METHOD_NAMES = [f"{method.block}={method.name}" for method in METHODS]


def _one_for_each_datapath():
    seen, names = set(), []
    for name in METHOD_NAMES:
        modules = set(goldpel.methods(name)[0]["modules"])
        if not modules <= seen:
            seen |= modules
            names.append(name)
    return names


# For the slow tests: methods that differ only in constants share their RTL.
DATAPATH_NAMES = _one_for_each_datapath()

WITH_A_MEMORY = ["retime=pyramid", "deinterlace=trained-mc"]

CLOCKS_PER_PIXEL = {f"{method.block}={method.name}": method.clocks_per_pixel for method in METHODS}


def long_unless(quick, names):
    """As parameters. Those that are not among `quick` are left to the long run."""
    return [pytest.param(name, marks=[pytest.mark.long] * (name not in quick)) for name in names]


def luma(clip):
    return np.array([frame[0] for frame in clip])


def grey_clip(frames, **format):
    height, width = frames[0].shape
    return goldpel.Clip.from_frames(
        goldpel.VideoFormat(width, height, **format), [[frame] for frame in frames]
    )


def interlace(clip, order="tff"):
    """Field k is sampled from frame k."""
    frames, woven = list(clip), []
    for first, second in zip(frames[::2], frames[1::2], strict=False):
        top, bottom = (first, second) if order == "tff" else (second, first)
        woven.append([plane.copy() for plane in top])
        for plane, other in zip(woven[-1], bottom, strict=True):
            plane[1::2] = other[1::2]
    format = goldpel.open_clip(clip, field_order=order).format
    return goldpel.Clip.from_frames(format, woven)


def assert_same_frames(first, second):
    first, second = list(first), list(second)
    assert len(first) == len(second) > 0
    for one, other in zip(first, second, strict=True):
        for a, b in zip(one, other, strict=True):
            np.testing.assert_array_equal(a, b)


def noise(*shape, seed=0, peak=255):
    dtype = np.uint8 if peak < 256 else np.uint16
    return np.random.default_rng(seed).integers(0, peak + 1, shape).astype(dtype)


def decoded_by_ffmpeg(path):
    with av.open(path) as container:
        for frame in container.decode(video=0):
            dtype = "<u2" if frame.format.components[0].bits > 8 else "u1"
            yield [
                np.frombuffer(p, dtype).reshape(p.height, -1)[:, : p.width] for p in frame.planes
            ]
