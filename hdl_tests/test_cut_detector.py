"""A cut is one bit, which shows a wrong sum only at the threshold. These frames lie on it."""

import cocotb
import numpy as np
from cocotb.triggers import FallingEdge

from goldpel.blocks.retime.cuts import cut_detector, is_cut
from goldpel.video.format import VideoFormat
from hdl_tests.support import simulate, start
from hdl_tests.video_ports import attach, receive_line, send

# Width, height and contrast. The wide ones have cells of several pixels, and part cells.
FRAMES = [(7, 6, 255), (6, 13, 255), (13, 7, 60), (9, 4, 60), (91, 9, 255)]


def at_the_threshold(earlier, alike, unlike):
    """Two frames between `alike` and `unlike`, one level apart. Only the second is a cut."""
    distances = np.abs(unlike - alike).ravel()
    before = np.cumsum(distances) - distances

    def after(steps):
        moved = np.clip(steps - before, 0, distances).reshape(alike.shape)
        return alike + np.sign(unlike - alike) * moved

    low, high = 0, distances.sum()
    assert not is_cut(earlier, after(low))
    assert is_cut(earlier, after(high))
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (low, middle) if is_cut(earlier, after(middle)) else (middle, high)
    return after(low), after(high)


def beats(frame):
    return [
        [(int(level), int(x == y == 0), 0) for x, level in enumerate(line)]
        for y, line in enumerate(frame)
    ]


@cocotb.test()
async def one_level_tips_the_decision(dut):
    random = np.random.default_rng(0)
    ports = ({"direction": "input", "port": port} for port in ("s_axis", "s_axis_next1"))
    sources = [attach(dut, port, chance=0.5) for port in ports]
    sink = attach(dut, {"direction": "output", "port": "m_axis"})
    await start(dut)
    for width, height, contrast in FRAMES:
        await FallingEdge(dut.clk)
        for name, setting in cut_detector(VideoFormat(width, height).streams[0]).settings.items():
            dut[name].value = setting.value
        earlier = random.integers(0, contrast + 1, (height, width))
        panned = np.roll(earlier, (height // 6, -(width // 12)), (0, 1))
        for answer, later in enumerate(
            at_the_threshold(earlier, panned, np.full_like(panned, 255))
        ):
            for source, frame in zip(sources, (earlier, later), strict=True):
                send(source, [beats(frame)])
            assert await receive_line(sink) == [(answer, 1, 0)]


def test_cut_detector(quick_sim, tmp_path):
    simulate(quick_sim, __name__, tmp_path, "cut_detector")
