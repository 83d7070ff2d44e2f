"""Pictures and compressed clips, through PyAV."""

from collections.abc import Generator, Iterator
from contextlib import closing, contextmanager
from fractions import Fraction
from pathlib import Path
from typing import Any, NamedTuple

import av
from av.container import InputContainer
from av.video.frame import PictureType

from goldpel.errors import GoldpelError
from goldpel.fixed.signal import Array
from goldpel.video import avframes
from goldpel.video.clip import Clip, Frame, checked_frame
from goldpel.video.format import MAX_SIZE, VideoFormat
from goldpel.video.promises import check_promise

# AVFieldOrder. Muxers write 4 and 5 for interleaved fields, the first letter being first in time.
_FIELD_ORDERS = {2: "tff", 3: "bff", 4: "tff", 5: "bff"}

# A playlist or script must not make ffmpeg open anything else. Decoders round sizes up.
_LIMITS = {"max_pixels": str((MAX_SIZE + 64) ** 2), "protocol_whitelist": "none"}


class CodedFrame(NamedTuple):
    width: int
    height: int
    is_bidirectional: bool
    vectors: Array | None
    """Records with the fields of ffmpeg's AVMotionVector."""


@contextmanager
def _container(path: Path) -> Iterator[InputContainer]:
    try:
        # A file object, so that ffmpeg reads neither a protocol nor a pattern into the name.
        with path.open("rb") as file, av.open(file, "r", options=_LIMITS) as container:
            if not container.streams.video:
                raise GoldpelError(f"{path} holds no video")
            yield container
    except av.FFmpegError as error:
        raise GoldpelError(
            f"{path} cannot be decoded ({error.strerror}): it is damaged, larger than "
            f"{MAX_SIZE}x{MAX_SIZE}, or not a picture or clip; for raw samples, give --size and "
            "--pixel-format"
        ) from None


def _decode(path: Path, **options: str) -> Generator[tuple[av.VideoStream, av.VideoFrame]]:
    """Left to itself, ffmpeg conceals damage and takes a truncated clip for a shorter one."""
    damaged = GoldpelError(f"{path} is truncated or damaged; copy it again")
    with _container(path) as container:
        stream, end = container.streams.video[0], Fraction(0)
        if not stream.codec_context:
            raise GoldpelError(f"{path} is in a codec that PyAV lacks; convert it to y4m")
        if stream.codec_context.name != "tiff":  # There, any unknown tag would count as damage.
            options["err_detect"] = "crccheck+explode"
        stream.codec_context.options = _LIMITS | options
        for packet in container.demux():
            if packet.pts is not None and packet.time_base:
                end = max(end, (packet.pts + (packet.duration or 0)) * _ratio(packet.time_base))
            if packet.stream.index == stream.index:
                frames: list[Any] = packet.decode()
                if packet.is_corrupt or any(frame.is_corrupt for frame in frames):
                    raise damaged
                yield from ((stream, frame) for frame in frames)
        states_length = container.format.name.startswith(("matroska", "mov"))
        promised = Fraction(container.duration or 0, av.time_base)
        if states_length and end + Fraction(9, 10) / _rate(stream) < promised:
            raise damaged


def coded_vectors(path: Path) -> Iterator[CodedFrame]:
    """Each frame's motion vectors, as the decoder exports them, in the order of display."""
    for _, frame in _decode(path, flags2="+export_mvs"):
        found: Any = frame.side_data.get("MOTION_VECTORS")
        table = None if found is None else found.to_ndarray().copy()
        yield CodedFrame(frame.width, frame.height, frame.pict_type == PictureType.B, table)


def _ratio(value: Any) -> Fraction:
    return Fraction(value.numerator, value.denominator) if value else Fraction(0)


def _rate(stream: av.VideoStream) -> Fraction:
    return _ratio(stream.guessed_rate or stream.average_rate) or Fraction(25)


def open_container(path: Path) -> Clip:
    check_promise(path)
    with closing(_decode(path)) as decoded:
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
        "rate": _rate(stream),
        "aspect": _ratio(stream.sample_aspect_ratio) or None,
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
    """FFV1 in Matroska. PyAV has no way to store the aspect or the siting there."""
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
        for frame in clip:
            output.mux(stream.encode(avframes.to_av(frame, format, name)))
        output.mux(stream.encode(None))
