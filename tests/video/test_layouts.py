"""Everything that real tools write, against ffmpeg or against bytes that were packed by hand."""

import io

import av
import numpy as np
import pytest
from PIL import Image

import goldpel
from goldpel import GoldpelError, open_clip
from goldpel.errors import GoldpelWarning
from goldpel.video.y4m import open_y4m_pipe
from tests.support import assert_same_frames, decoded_by_ffmpeg, noise

DEEP = [f"{layout}p{depth}" for layout in (420, 422, 444) for depth in (9, 10, 12, 14, 16)]
TAGS = ["420jpeg", "420mpeg2", "420paldv", "420", "411", "422", "444", "444alpha", "mono", *DEEP]
TAGS += [f"mono{depth}" for depth in (9, 10, 12, 16)]


def y4m(path, header, markers=("FRAME", "FRAME")):
    """Of odd size, with frames as long as goldpel takes them to be."""
    head = f"YUV4MPEG2 W7 H5 F25:1 {header}\n".encode()
    format = open_y4m_pipe(io.BytesIO(head), "").format
    samples = sum(rows * columns for rows, columns in format.plane_shapes)
    frames = (noise(samples, seed=k, peak=format.peak).tobytes() for k in range(len(markers)))
    path.write_bytes(head + b"".join(f"{m}\n".encode() + next(frames) for m in markers))
    return path


@pytest.mark.parametrize("header", [*(f"C{tag}" for tag in TAGS), "", "XYSCSS=444", "I? A0:0"])
def test_every_y4m_colour_tag(tmp_path, header):
    path = y4m(tmp_path / "a.y4m", header, ["FRAME", "FRAME Xnote=1", "FRAME"])
    assert_same_frames(open_clip(path), decoded_by_ffmpeg(path))
    goldpel.write_clip(open_clip(path), tmp_path / "b.y4m")
    assert_same_frames(open_clip(path), decoded_by_ffmpeg(tmp_path / "b.y4m"))


def test_a_mixed_clip_takes_its_first_frames_order_and_warns_of_others(tmp_path):
    clip = open_clip(y4m(tmp_path / "a.y4m", "Im C422", ["FRAME Ibii", "FRAME I1pp"]))
    assert clip.format.field_order == "bff"
    with pytest.warns(GoldpelWarning, match="mixes field orders"):
        assert len(list(clip)) == 2


def test_a_cut_clip_is_refused_before_any_work_unless_its_wanted_frames_are_whole(tmp_path):
    path = y4m(tmp_path / "a.y4m", "Cmono", ["FRAME"] * 3)
    path.write_bytes(path.read_bytes()[:-1])
    with pytest.raises(GoldpelError, match="--frames 2"):
        open_clip(path)
    assert len(list(open_clip(path, frames=2))) == 2


def v210(y, cb, cr):
    samples = np.stack([cb, y[:, 0::2], cr, y[:, 1::2]], -1).reshape(len(y), -1).astype("<u4")
    triples = np.pad(samples, ((0, 0), (0, -samples.shape[1] % 96))).reshape(len(y), -1, 3)
    return [(triples << np.array([0, 10, 20])).sum(-1).astype("<u4")]


PACKERS = {
    "i420": ("yuv420p", lambda y, cb, cr: [y, cb, cr]),
    "yv12": ("yuv420p", lambda y, cb, cr: [y, cr, cb]),
    "nv12": ("yuv420p", lambda y, cb, cr: [y, np.stack([cb, cr], -1)]),
    "nv21": ("yuv420p", lambda y, cb, cr: [y, np.stack([cr, cb], -1)]),
    "nv16": ("yuv422p", lambda y, cb, cr: [y, np.stack([cb, cr], -1)]),
    "p010": ("yuv420p10", lambda y, cb, cr: [y << 6, np.stack([cb, cr], -1) << 6]),
    "p016": ("yuv420p16", lambda y, cb, cr: [y, np.stack([cb, cr], -1)]),
    "p210": ("yuv422p10", lambda y, cb, cr: [y << 6, np.stack([cb, cr], -1) << 6]),
    "uyvy": ("yuv422p", lambda y, cb, cr: [np.stack([cb, y[:, 0::2], cr, y[:, 1::2]], -1)]),
    "yuy2": ("yuv422p", lambda y, cb, cr: [np.stack([y[:, 0::2], cb, y[:, 1::2], cr], -1)]),
    "y210": ("yuv422p10", lambda y, b, r: [np.stack([y[:, 0::2], b, y[:, 1::2], r], -1) << 6]),
    "v210": ("yuv422p10", v210),
    "yuv420p10be": ("yuv420p10", lambda *planes: [plane.astype(">u2") for plane in planes]),
    "bgr24": ("rgb", lambda r, g, b: [np.stack([b, g, r], -1)]),
    "gbrp10le": ("rgb10", lambda r, g, b: [g, b, r]),
}


@pytest.mark.parametrize("size", ["52x6", "7x5", "2x2"])
@pytest.mark.parametrize("name", PACKERS)
def test_raw_layouts(tmp_path, name, size):
    format, pack = PACKERS[name]
    clip = open_clip(f"pattern:noise:{size}:format={format}:frames=2")
    pads = clip.format.width % 2 * (name in ("uyvy", "yuy2", "y210", "v210"))
    parts = (part for y, *rest in clip for part in pack(np.pad(y, ((0, 0), (0, pads))), *rest))
    (tmp_path / "a.bin").write_bytes(b"".join(part.tobytes() for part in parts))
    assert_same_frames(open_clip(tmp_path / "a.bin", size=size, pixel_format=name.upper()), clip)


@pytest.mark.parametrize("mode", ["1", "P", "LA", "RGBA"])
def test_palettes_bitmaps_and_alpha(tmp_path, mode):
    picture = Image.fromarray(noise(6, 7, 4)).convert(mode)
    picture.save(tmp_path / "a.png")
    ours = np.stack(next(iter(open_clip(tmp_path / "a.png"))), -1).squeeze()
    np.testing.assert_array_equal(ours, picture.convert({"1": "L", "P": "RGBA"}.get(mode, mode)))


def test_real_pictures_give_ffmpegs_samples_at_full_depth(data):
    suffixes = (".png", ".bmp", ".tiff", ".pgm", ".ppm")
    paths = [path for path in (data / "formats").iterdir() if path.suffix in suffixes]
    assert len(paths) >= 20
    for path in paths:
        clip = open_clip(path)
        [planes], deep = clip, clip.format.depth > 8
        colours = planes[:1] * 3 if clip.format.layout == "grey" else planes[:3]
        opaque = np.full_like(planes[0], clip.format.peak)
        ours = np.stack([*colours, planes[-1] if clip.format.alpha else opaque], -1)
        with av.open(path) as container:
            frame = next(container.decode(video=0))
        if frame.format.name.startswith("gray"):
            np.testing.assert_array_equal(planes[0], frame.to_ndarray(), str(path))
        else:
            theirs = frame.to_ndarray(format="rgba64le" if deep else "rgba")
            np.testing.assert_array_equal(ours, theirs, str(path))
