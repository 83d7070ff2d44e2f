"""Pictures and compressed clips, through PyAV."""

from collections.abc import Iterator
from contextlib import closing, contextmanager
from fractions import Fraction
from pathlib import Path
from typing import Any

import av

from goldpel.errors import GoldpelError
from goldpel.video import avframes
from goldpel.video.clip import Clip, Frame, checked_frame
from goldpel.video.format import VideoFormat

# AVFieldOrder. Muxers write 4 and 5 for interleaved fields, the first letter being first in time.
_FIELD_ORDERS = {2: "tff", 3: "bff", 4: "tff", 5: "bff"}
_SITINGS = {"left": "left", "center": "centre", "topleft": "topleft"}


@contextmanager
def _video_stream(path: Path) -> Iterator[av.VideoStream]:
    try:
        # A file object, so that ffmpeg reads neither a protocol nor a pattern into the name.
        with path.open("rb") as file, av.open(file, "r") as container:
            if not container.streams.video:
                raise GoldpelError(f"{path} holds no video")
            stream = container.streams.video[0]
            stream.codec_context.options = {"err_detect": "crccheck+explode"}
            yield stream
    except av.FFmpegError as error:
        raise GoldpelError(
            f"{path} cannot be decoded ({error.strerror}): it is damaged, or not a picture or "
            "clip; for raw samples, give --size and --pixel-format"
        ) from None


def _decode(path: Path) -> Iterator[tuple[av.VideoStream, av.VideoFrame]]:
    with _video_stream(path) as stream:
        for packet in stream.container.demux(stream):  # type: ignore[union-attr]
            frames = packet.decode()
            if packet.is_corrupt or any(frame.is_corrupt for frame in frames):
                raise GoldpelError(f"{path} is truncated or damaged; copy it again")
            yield from ((stream, frame) for frame in frames)


def open_container(path: Path) -> Clip:
    with closing(_decode(path)) as decoded:  # type: ignore[type-var]
        first = next(decoded, None)
        if first is None:
            raise GoldpelError(f"{path} holds no frames")
        pixel_format = first[1].format.name
        format = VideoFormat(**avframes.describe(first[1]) | _describe_stream(*first))

    def read() -> Iterator[Frame]:
        for index, (_, frame) in enumerate(_decode(path)):
            origin = f"frame {index} of {path}"
            if frame.format.name != pixel_format:
                raise GoldpelError(f"{origin} changes pixel format; split the clip there")
            yield checked_frame(format, avframes.from_av(frame, format), origin)

    return Clip(format, read)


def _describe_stream(stream: av.VideoStream, frame: av.VideoFrame) -> dict[str, Any]:
    order = _FIELD_ORDERS.get(stream.codec_context.field_order)
    return {
        "rate": avframes.ratio(stream.guessed_rate or stream.average_rate) or Fraction(25),
        "aspect": avframes.ratio(stream.sample_aspect_ratio),
        "field_order": order or ("tff" if frame.interlaced_frame else "progressive"),
        # PyAV does not expose the siting. JPEG centres its chroma; the video codecs put it left.
        "siting": "centre" if stream.codec_context.name == "mjpeg" else "left",
    }


def encode_picture(format: VideoFormat, frame: Frame, codec: str) -> bytes:
    """A grey or RGB frame of 8 or 16 bits as a PNG, TIFF or BMP file."""
    names = {
        ("grey", False): ("gray", "gray16"),
        ("grey", True): ("ya8", "ya16"),
        ("rgb", False): ("rgb24", "rgb48"),
        ("rgb", True): ("rgba", "rgba64"),
    }[format.layout, format.alpha]
    name = names[0] if format.depth == 8 else names[1] + ("be" if codec == "png" else "le")
    encoder: Any = av.CodecContext.create(codec, "w")
    encoder.width, encoder.height = format.width, format.height
    encoder.pix_fmt = {"rgb24": "bgr24", "rgba": "bgra"}.get(name, name) if codec == "bmp" else name
    encoder.flags |= av.codec.context.Flags.bitexact
    packets = encoder.encode(avframes.to_av(frame, format, name)) + encoder.encode(None)
    return b"".join(bytes(packet) for packet in packets)


def write_lossless(clip: Clip, path: Path) -> None:
    """FFV1 in Matroska."""
    format = clip.format
    name = avframes.planar_name(format)
    stored = {"gbrp": "bgr0", "gbrap": "bgra"}.get(name, name)
    if stored not in {known.name for known in av.Codec("ffv1", "w").video_formats or ()}:
        raise GoldpelError(f"FFV1 cannot hold {format}; write .y4m or .raw instead")
    with path.open("wb") as file, av.open(file, "w", "matroska", {"fflags": "bitexact"}) as output:
        stream: Any = output.add_stream("ffv1", format.rate, {"level": "3", "slicecrc": "1"})
        stream.width, stream.height, stream.pix_fmt = format.width, format.height, stored
        encoder = stream.codec_context
        encoder.field_order = {"progressive": 1, "tff": 2, "bff": 3}[format.field_order]
        encoder.color_range = {v: k for k, v in avframes.RANGES.items()}.get(format.range, 0)
        if format.aspect:
            encoder.sample_aspect_ratio = format.aspect
        for frame in clip:
            output.mux(stream.encode(avframes.to_av(frame, format, name)))
        output.mux(stream.encode(None))
