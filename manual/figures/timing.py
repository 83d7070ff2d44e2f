"""The timing diagram of a video stream."""

from itertools import groupby
from pathlib import Path
from typing import NamedTuple

_WIDTH, _HEIGHT = 4, 2
_IDLE_BEFORE, _STALL_AT = 2, 5
"""The pixels before which the source idles, and at which the sink stalls."""

_LEFT, _CLOCK, _ROW, _SWING, _TOP, _SLOPE = 76, 58, 38, 22, 34, 4


class Clock(NamedTuple):
    """The signals during one clock. None is a value that does not matter."""

    tvalid: bool
    tready: bool = True
    tdata: str | None = None
    tuser: bool | None = None
    tlast: bool | None = None
    remark: str = ""


def clocks() -> list[Clock]:
    stream = [Clock(tvalid=False)]
    for index in range(_WIDTH * _HEIGHT):
        row, column = divmod(index, _WIDTH)
        is_first, is_last = index == 0, column == _WIDTH - 1
        remark = "start of frame" if is_first else "end of line" if is_last else ""
        beat = Clock(True, True, f"{row},{column}", is_first, is_last, remark)
        if index == _IDLE_BEFORE:
            stream.append(Clock(tvalid=False, remark="source idles"))
        if index == _STALL_AT:
            stream.append(beat._replace(tready=False, remark="sink stalls"))
        stream.append(beat)
    return [*stream, Clock(tvalid=False)]


def draw_stream_timing(path: Path) -> None:
    stream, signals = clocks(), ("tvalid", "tready", "tdata", "tuser", "tlast")
    bottom = _TOP + _ROW * (1 + len(signals))
    width, height = _LEFT + _CLOCK * len(stream) + 10, bottom + 44
    shapes = [f'<rect width="{width}" height="{height}" fill="white"/>']
    for index, clock in enumerate(stream):
        left = _LEFT + _CLOCK * index
        shapes.append(_text(left + _CLOCK // 2, _TOP - 14, clock.remark))
        shapes.append(f'<path d="M{left} {_TOP - 6}V{bottom - 6}" stroke="#ccc"/>')
        if clock.tvalid and clock.tready:
            shapes.append(f'<circle cx="{left + _CLOCK}" cy="{bottom}" r="4" fill="#1565c0"/>')
    cycle = f"v{-_SWING}h{_CLOCK // 2}v{_SWING}h{_CLOCK // 2}"
    shapes.append(_outline(f"M{_LEFT} {_TOP + _SWING}{cycle * len(stream)}"))
    for row, name in enumerate(("clk", *signals)):
        top = _TOP + _ROW * row
        shapes.append(_text(_LEFT - 12, top + 16, name, anchor="end"))
        if name in signals:
            shapes += _waveform([getattr(clock, name) for clock in stream], top)
    key = (
        "A dot marks a clock edge at which a beat moves. "
        "tdata shows the pixel's row and column. Grey values do not matter."
    )
    shapes.append(_text(width // 2, bottom + 30, key))
    path.write_text(
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" '
        f'viewBox="0 0 {width} {height}" font-family="Helvetica, Arial, sans-serif" '
        'font-size="13">\n' + "\n".join(filter(None, shapes)) + "\n</svg>\n"
    )


def _waveform(values: list[str | bool | None], top: int) -> list[str]:
    shapes, left, low, middle = [], _LEFT, top + _SWING, top + _SWING // 2
    before = None
    for value, run in groupby(values):
        right = left + _CLOCK * len(list(run))
        if isinstance(value, bool):
            level = top if value else low
            start = middle if before is None else low if value else top
            lead = f"M{left} {level}" if left == _LEFT else f"M{left} {start}V{level}"
            shapes.append(_outline(f"{lead}H{right}"))
        else:
            shapes.append(
                _outline(
                    f"M{left} {middle}L{left + _SLOPE} {top}H{right - _SLOPE}L{right} {middle}"
                    f"L{right - _SLOPE} {low}H{left + _SLOPE}Z",
                    fill="#e3f2fd" if value else "#ddd",
                )
            )
            shapes.append(_text((left + right) // 2, top + 16, value or ""))
        if value is None and isinstance(before, bool):
            shapes.append(_outline(f"M{left} {top if before else low}V{middle}"))
        left, before = right, value
    return shapes


def _outline(path: str, fill: str = "none") -> str:
    return f'<path d="{path}" fill="{fill}" stroke="black" stroke-width="1.3"/>'


def _text(x: int, y: int, words: str, anchor: str = "middle") -> str:
    return words and f'<text x="{x}" y="{y}" text-anchor="{anchor}">{words}</text>'
