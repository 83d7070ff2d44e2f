"""The cores that change no sample: they guard a port, part and join streams, or let one wait."""

from collections.abc import Sequence

from goldpel.blocks.core import Core, Memory, frame_settings
from goldpel.blocks.facets import Costed
from goldpel.fixed.format import Format
from goldpel.hardware.ports import Port
from goldpel.video.format import SUBSAMPLING, Stream, VideoFormat

GUARD, SPLIT, JOIN, QUEUE = "frame_guard", "chroma_split", "chroma_join", "skew_queue"
FORK, FEED, VECTOR_SCALER = "stream_fork", "side_feed", "vector_scaler"
MAILBOX = "motion_mailbox"

# More than any core looks ahead along a line.
_SLACK_BEATS = 32


def _samples(depth: int) -> Format:
    return Format(False, depth, 0)


def guard(port: Port) -> Core:
    settings = frame_settings(port.stream, port.format.interlaced)
    parameters = {"WIDTH": port.bits, "PIXELS": port.lanes}
    return Core(GUARD, _samples(port.stream.depth), parameters, settings, fixed_parameters={})


def regrouper(module: str, format: VideoFormat, lanes: int) -> Core:
    across, down = (spacing == 2 for spacing in SUBSAMPLING[format.layout])
    parameters = {"DEPTH": format.depth, "PIXELS": lanes, "ALPHA": format.alpha}
    parameters |= {"HALVED_ACROSS": across, "HALVED_DOWN": down}
    return Core(module, _samples(format.depth), parameters, {})


def skew_queue(method: Costed, stream: Stream, lanes: int) -> Core:
    """Holds what arrives for one row of a stage while the other row still needs more.

    Between a split and a join neither row can run ahead, so without it they would lock.
    """
    [other] = (each for each in method.streams if each != stream)
    own, others = method.cores(stream), method.cores(other)
    shrink = -(-other.height // method.result_stream(other).height)
    needed = sum(core.latency_lines * (shrink if k else 1) for k, core in enumerate(others))
    taken = own[0].latency_lines if own and _goes_by_lines(own) else 0
    lines = -(-needed * other.spacing.y // stream.spacing.y) - taken
    # Rows whose lines do not correspond one to one meet at rounded positions.
    halved = any(each.spacing.y > 1 for each in (*method.streams, *method.result_streams))
    if halved or not _goes_by_lines([*own, *others]):
        lines = max(lines, 0) + 2 + shrink
    return queue(stream, lines, lanes)


def queue(stream: Stream, lines: int, lanes: int = 1) -> Core:
    beats = min(max(lines, 0), stream.height) * -(-stream.width // lanes) + _SLACK_BEATS
    bits = lanes * len(stream.components) * stream.depth
    parameters = {"WIDTH": bits, "FIFO_DEPTH": beats}
    return Core(
        QUEUE, _samples(stream.depth), parameters, {}, line_buffers=[Memory(bits + 3, beats)]
    )


def _goes_by_lines(cores: Sequence[Core]) -> bool:
    """The cores with lanes are those whose latency is exact, and not only a bound."""
    return all(core.lane_parameters is not None for core in cores)
