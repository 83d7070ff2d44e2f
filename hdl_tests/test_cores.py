"""Every datapath's exported top, beat by beat."""

import cocotb
import pytest
from cocotb.triggers import ClockCycles, RisingEdge

import goldpel
from golden.freeze import recipe_of
from hdl_tests.handshake import STALLS
from hdl_tests.support import pulse, simulate, start, this_case
from hdl_tests.video_ports import (
    EARLY_EOL,
    EARLY_SOF,
    LATE_EOL,
    LATE_SOF,
    attach,
    read_pictures,
    receive,
    receive_line,
    send,
)
from tests.support import CLOCKS_PER_PIXEL, DATAPATH_NAMES, WITH_A_MEMORY, long_unless

bounded = cocotb.test(timeout_time=500, timeout_unit="us")

# A method that keeps a statistic of the frame before is clean one frame later than the others.
CLEAN_AGAIN = 2

ONE_FOR_EACH_SHELL = ["scale=lanczos3", "scale=ium", "deinterlace=adaptive", "deinterlace=mc"]

# The others need a memory, and get their broken frames and resets as whole systems.
STREAMED = [name for name in DATAPATH_NAMES if name not in WITH_A_MEMORY]

COLOURED = ["colour=rgb"]

_FEW_SWEEPS = ":block_size=4:margin=1:sweeps=2"
SMALL = {
    "scale=fem": ":factor=2" + _FEW_SWEEPS,
    "conceal=gir": ":mask=random:loss_size=2:loss=0.3" + _FEW_SWEEPS,
    "conceal=fse": ":mask=random:loss_size=2:block_size=2:support=1:iterations=2:tile=4",
    **{f"retime={name}": ":factor=1" for name in ("obmc", "repeat", "blend", "mci")},
    "retime=gir": ":factor=1" + _FEW_SWEEPS,
}


class Bench:
    def __init__(self, dut, idle=0.2, stall=0.2):
        *others, output = this_case()["streams"]
        inputs = [stream for stream in others if stream["direction"] == "input"]
        sides = [stream for stream in others if stream not in inputs]
        self.dut = dut
        self.sources = [attach(dut, stream, idle) for stream in inputs]
        self.sink = attach(dut, output, stall)
        self.sides = [(attach(dut, stream, stall), read_pictures(stream)) for stream in sides]
        self.inputs = [read_pictures(stream) for stream in inputs]
        self.expected = read_pictures(output)
        self.faults = 0

    async def _watch_status(self):
        while True:
            await self.dut.status.value_change
            self.faults |= int(self.dut.status.value) & 15

    def send(self):
        cocotb.start_soon(self._watch_status())
        for source, pictures in zip(self.sources, self.inputs, strict=True):
            send(source, pictures)

    async def check(self, first=0):
        """Pictures before `first` may be anything."""
        assert (await receive(self.sink, self.expected))[first:] == self.expected[first:]
        for sink, expected in self.sides:
            assert (await receive(sink, expected))[first:] == expected[first:]
        await ClockCycles(self.dut.clk, 100)
        assert self.sink.empty()
        assert self.sink.idle()
        assert all(source.idle() for source in self.sources)


@bounded
@cocotb.parametrize((("idle", "stall"), STALLS))
async def clean_streams(dut, idle, stall):
    bench = Bench(dut, idle, stall)
    await start(dut)
    bench.send()
    await bench.check()
    assert bench.faults == 0


@bounded
async def tvalid_does_not_wait_for_tready(dut):
    bench = Bench(dut, stall=0)
    bench.sink.pause = True
    await start(dut)
    bench.send()
    await RisingEdge(dut.m_axis_tvalid)
    bench.sink.pause = False
    await bench.check()


@bounded
async def a_late_end_of_line_or_start_of_frame_loses_only_the_surplus(dut):
    bench, surplus = Bench(dut), [(1, 0, 0)] * 3
    await start(dut)
    for pictures in bench.inputs:
        pictures[0][:2][-1].extend(surplus)  # A side port may have only one line.
        pictures[0][-1] += surplus
        pictures[1].append(surplus)
        pictures[0].insert(0, surplus)
    bench.send()
    await bench.check()
    assert bench.faults == LATE_EOL | LATE_SOF


@bounded
@cocotb.parametrize(length=[1, 3])
async def an_early_end_of_line_spoils_only_its_frame(dut, length):
    bench = Bench(dut)
    await start(dut)
    picture = bench.inputs[0][0]
    picture[0], picture[-1] = picture[0][:length], picture[-1][:length]
    bench.send()
    await bench.check(first=CLEAN_AGAIN)
    assert bench.faults == EARLY_EOL


@bounded
@cocotb.parametrize(lines=[1, 3], port=[0, -1])
async def an_early_start_of_frame_restarts_at_once(dut, lines, port):
    bench = Bench(dut)
    await start(dut)
    was_cut = len(bench.inputs[port][0]) > lines
    del bench.inputs[port][0][lines:]
    bench.send()
    for source in bench.sources:
        await source.wait()
    clocks = 400 + 3 * sum(s["beats"] for s in this_case()["streams"][-2:])
    await ClockCycles(dut.clk, clocks * this_case()["pace"])
    beats = []
    while not bench.sink.empty():
        beats += await receive_line(bench.sink)
    clean = [beat for picture in bench.expected[CLEAN_AGAIN:] for line in picture for beat in line]
    assert beats[-len(clean) :] == clean
    assert bench.faults & EARLY_SOF or not was_cut


@bounded
async def a_reset_in_mid_frame_leaves_nothing_behind(dut):
    bench = Bench(dut)
    await start(dut)
    bench.send()
    await receive_line(bench.sink)
    for source in bench.sources:
        source.clear()
    await pulse(dut, "rst")
    for sink in (bench.sink, *(side for side, _ in bench.sides)):
        sink.clear()
    bench.send()
    await bench.check()


@pytest.mark.slow
@pytest.mark.parametrize("name", long_unless(ONE_FOR_EACH_SHELL, [*STREAMED, "verilator"]))
def test_core(name, quick_sim, tmp_path):
    if name == "verilator":
        sim, pipeline, size = name, "deinterlace,scale:factor=1.5", "7x8i:frames=2"
    else:
        recipe = recipe_of(name)
        pipeline = name + SMALL.get(name, ":size=10x7" * (":size=" in recipe["pipeline"]))
        interlaced = "i:" in recipe["input"]
        sim, size = quick_sim, "7x8i:frames=2" if interlaced else "7x5:frames=3"
    source = f"pattern:noise:{size}:format={'yuv444p10' if name in COLOURED else 'grey10'}"
    streams = goldpel.write_vectors(pipeline, source, tmp_path)["streams"]
    sources = goldpel.write_rtl(pipeline, source, tmp_path)
    pace = CLOCKS_PER_PIXEL.get(name, 1)
    simulate(sim, __name__, tmp_path, "goldpel_top", sources=sources, streams=streams, pace=pace)
