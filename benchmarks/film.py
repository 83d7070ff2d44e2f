"""How `deinterlace=trained` holds 3:2 film that is clean, noisy or coded, and leaves video alone.

A field counts as held only if every pixel is its true weave.
"""

from collections.abc import Callable
from fractions import Fraction

import av
import numpy as np

import goldpel
from benchmarks.material import data_files, luma_frames
from goldpel.video.clip import weave

Frames = list[np.ndarray]

FILM_FRAMES, VIDEO_FRAMES = 24, 60


def pulled_down(count: int, cadence: tuple[int, ...] = (3, 2)) -> list[int]:
    """The film frame that each field shows."""
    shown = [frame for frame in range(count) for _ in range(cadence[frame % len(cadence)])]
    return shown[: len(shown) // 2 * 2]


def interlaced(frames: Frames) -> Frames:
    """A field from each, top field first."""
    pairs = zip(frames[::2], frames[1::2], strict=False)
    return [weave(first[::2], second[1::2], 0) for first, second in pairs]


def with_noise(frames: Frames, sigma: float = 3) -> Frames:
    random = np.random.default_rng(0)
    noisy = (frame + sigma * random.standard_normal(frame.shape, np.float32) for frame in frames)
    return [np.rint(frame).clip(0, 255).astype(np.uint8) for frame in noisy]


def through_mpeg2(frames: Frames, quantiser: int = 4) -> Frames:
    """As broadcast: interlaced coding, with groups of 15 pictures and two B pictures in a row."""
    height, width = frames[0].shape
    encoder, decoder = (av.CodecContext.create("mpeg2video", mode) for mode in "wr")
    encoder.width, encoder.height, encoder.pix_fmt = width, height, "yuv420p"
    encoder.time_base, encoder.thread_count = Fraction(1, 30), 1
    limits = dict.fromkeys(("qmin", "qmax"), str(quantiser))
    encoder.options = {**limits, "flags": "+ildct+ilme", "g": "15", "bf": "2"}
    packets = []
    for index, luma in enumerate(frames):
        planes = np.concatenate([luma, np.full((height // 2, width), 128, np.uint8)])
        frame = av.VideoFrame.from_ndarray(planes, "yuv420p")
        frame.pts = index
        packets += encoder.encode(frame)
    packets += [*encoder.encode(None), None]
    return [frame.to_ndarray()[:height] for packet in packets for frame in decoder.decode(packet)]


SOURCES: dict[str, Callable[[Frames], Frames]] = {
    "clean": list,
    "noise": with_noise,
    "MPEG-2": through_mpeg2,
}


def deinterlaced(frames: Frames, method: str = "trained") -> Frames:
    format = goldpel.VideoFormat(*frames[0].shape[::-1], field_order="tff")
    clip = goldpel.Clip.from_frames(format, ([frame] for frame in frames))
    return [plane for (plane,) in goldpel.run(f"deinterlace={method}", clip)]


def held_fields(frames: Frames, shown: list[int]) -> list[bool]:
    """From the first that is woven, and without the last, whose partner may be missing."""
    results, video = deinterlaced(frames), deinterlaced(frames, "trained:film=false")
    held, first = [], None
    for now, result in enumerate(results[:-1]):
        if first is None and not np.array_equal(result, video[now]):
            first = now
        partners = (at for at in (now - 1, now + 1) if at >= 0 and shown[at] == shown[now])
        missing = slice(1 - now % 2, None, 2)
        held.append(
            any(np.array_equal(result[missing], frames[at // 2][missing]) for at in partners)
        )
    return held[first:] if first is not None else []


def false_locks(frames: Frames) -> int:
    pairs = zip(deinterlaced(frames), deinterlaced(frames, "trained:film=false"), strict=True)
    return sum(not np.array_equal(*pair) for pair in pairs)


def main() -> None:
    totals = {name: np.zeros(3, int) for name in SOURCES}
    for path in data_files("video/*") + data_files("fullsize/*"):
        video = luma_frames(path, VIDEO_FRAMES)
        shown = pulled_down(min(len(video), FILM_FRAMES))
        film, cells = interlaced([video[frame] for frame in shown]), []
        for name, spoil in SOURCES.items():
            held, woven = held_fields(spoil(film), shown), false_locks(spoil(interlaced(video)))
            totals[name] += sum(held), len(held), woven
            cells.append(f"{name} {sum(held)} of {len(held)}" + f", {woven} false" * bool(woven))
        print(f"{path.stem}: {'; '.join(cells)}", flush=True)
    for name, (held, fields, woven) in totals.items():
        print(f"{name}: {held} of {fields} fields held; {woven} fields of video woven")


if __name__ == "__main__":
    main()
