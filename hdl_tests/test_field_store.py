"""A design with its field store, against cocotbext-axi's RAM with every channel pausing."""

import random

import cocotb
import pytest
from cocotb.triggers import ClockCycles
from cocotbext.axi import AxiBus, AxiRam

import goldpel
from hdl_tests.support import pulse, simulate, start, this_case
from hdl_tests.video_ports import attach, read_pictures, receive, send
from tests.support import long_unless

BASE = 0x5000
bounded = cocotb.test(timeout_time=1, timeout_unit="ms")


def waits(longest):
    while True:
        yield from [False] * random.randint(1, 20)
        yield from [True] * random.randint(0, longest)


class Bench:
    def __init__(self, dut, latency=30, stall=0.2):
        case = this_case()
        self.dut, self.bus = dut, f"m_axi{case['store']}"
        self.ram = AxiRam(AxiBus.from_prefix(dut, self.bus), dut.clk, dut.rst, size=1 << 20)
        writes, reads = self.ram.write_if, self.ram.read_if
        for side in (writes, reads):
            side.log.setLevel("WARNING")
        for channel in (writes.aw_channel, writes.w_channel, writes.b_channel):
            channel.set_pause_generator(waits(latency))
        for channel in (reads.ar_channel, reads.r_channel):
            channel.set_pause_generator(waits(latency))
        dut[f"store{case['store']}_base"].value = BASE
        given, *_, wanted = case["streams"]
        self.source, self.sink = attach(dut, given, 0.1), attach(dut, wanted, stall)
        # The live input has each picture once; a store may send one several times.
        self.pictures = []
        for picture in read_pictures(given):
            self.pictures += [picture] * (self.pictures[-1:] != [picture])
        # A clip's last outputs use stand-ins for pictures that a live input has yet to bring.
        self.expected = read_pictures(wanted)[:-3]


@bounded
@cocotb.parametrize((("latency", "stall"), [(0, 0), (60, 0.1), (5, 0.8)]))
async def gives_the_golden_vectors_and_keeps_to_its_slots(dut, latency, stall):
    bench = Bench(dut, latency, stall)
    await start(dut)
    send(bench.source, bench.pictures)
    assert await receive(bench.sink, bench.expected) == bench.expected
    memory = bench.ram.read(0, 1 << 20)
    assert not any(memory[:BASE] + memory[BASE + 8 * 4096 :])
    assert dut[f"store{this_case()['store']}_memory_error"].value == 0


@bounded
async def a_broken_picture_spoils_only_the_outputs_that_read_it(dut):
    bench = Bench(dut)
    await start(dut)
    del bench.pictures[0][1:]
    del bench.pictures[1][0][1:]
    bench.pictures[1][1] += bench.pictures[1][1][1:]
    send(bench.source, bench.pictures)
    # A core ahead of a store abandons the short picture before any of it has left.
    wanted = bench.expected[bool(this_case()["store"]) :]
    assert (await receive(bench.sink, wanted))[5:] == wanted[5:]


@bounded
async def starts_afresh_after_a_reset(dut):
    bench = Bench(dut)
    await start(dut)
    send(bench.source, bench.pictures)
    await receive(bench.sink, bench.expected[:2])
    await ClockCycles(dut.clk, random.randint(0, 40))
    bench.source.clear()
    await pulse(dut, "rst")
    bench.sink.clear()
    send(bench.source, bench.pictures)
    assert await receive(bench.sink, bench.expected) == bench.expected


@bounded
async def reports_a_memory_that_fails(dut):
    bench = Bench(dut)

    async def refuse(*_):
        raise OSError

    bench.ram.write_if._write = refuse
    bench.ram.write_if.log.setLevel("ERROR")
    await start(dut)
    send(bench.source, bench.pictures)
    await receive(bench.sink, bench.expected[:1])
    assert dut[f"store{this_case()['store']}_memory_error"].value == 1


CASES = {
    "adaptive": ("deinterlace", "9x7i:frames=6", {}),
    "bursts": ("deinterlace=weave", "70x12i:format=rgb10:frames=6", {"pixels_per_clock": 2}),
    "packed": ("deinterlace", "10x8i:format=yuv420p:frames=6:order=bff", {"packed": True}),
    "faster": ("retime=blend:factor=6/5", "8x4:frames=12", {}),
    "slower": ("retime=repeat:factor=2/3", "8x4:frames=18", {}),
    "mid-chain": ("sharpen=ump,deinterlace=median", "8x6i:frames=6", {}),
}


@pytest.mark.parametrize("name", long_unless(["adaptive", "faster"], CASES))
def test_store(name, quick_sim, tmp_path):
    pipeline, size, ports = CASES[name]
    job = pipeline, f"pattern:noise:{size}", tmp_path
    streams = goldpel.write_vectors(*job, **ports)["streams"]
    case = {"streams": streams, "store": "_store1" * (name == "mid-chain")}
    sources = goldpel.write_rtl(*job, **ports)
    simulate(quick_sim, __name__, tmp_path, "goldpel_system", sources=sources, **case)
