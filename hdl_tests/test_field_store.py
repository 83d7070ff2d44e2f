"""A design with its field store, against cocotbext-axi's RAM with every channel pausing."""

import random
from collections import Counter

import cocotb
import pytest
from cocotb.triggers import ClockCycles, RisingEdge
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
    def __init__(self, dut, latency=30, stall=0.2, shares_reset=True):
        case = this_case()
        self.dut, self.bus = dut, f"m_axi{case['store']}"
        bus, own_reset = AxiBus.from_prefix(dut, self.bus), dut[f"{self.bus}_aresetn"]
        own_reset.value = 0
        reset = dut.rst if shares_reset else own_reset
        self.ram = AxiRam(bus, dut.clk, reset, reset_active_level=shares_reset, size=1 << 20)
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


class BusWatch:
    """Counts what crosses the bus, and fails if the master changes or withdraws an offer."""

    def __init__(self, dut, bus):
        self.pin = lambda name: dut[f"{bus}_{name}"].value
        self.counts = Counter()
        cocotb.start_soon(self._watch(dut.clk))

    async def _watch(self, clock):
        payloads, waiting = {"aw": ["addr"], "w": ["data", "last"], "ar": ["addr", "id"]}, {}
        while True:
            await RisingEdge(clock)
            for channel in ("aw", "w", "b", "ar", "r"):
                valid, ready = (self.pin(channel + name) == 1 for name in ("valid", "ready"))
                if channel in payloads:
                    offer = valid and [self.pin(channel + name) for name in payloads[channel]]
                    assert waiting.pop(channel, offer) == offer, channel
                    waiting |= {channel: offer} if valid and not ready else {}
                self.counts[channel] += valid and ready

    def is_inside(self, channel):
        """A burst of 16 words is open."""
        return self.counts[channel] != 16 * self.counts[f"a{channel}"]


@bounded
async def a_reset_of_the_store_alone_breaks_off_no_burst(dut):
    bench = Bench(dut, shares_reset=False)
    await start(dut)
    dut[f"{bench.bus}_aresetn"].value = 1
    watch = BusWatch(dut, bench.bus)
    for channel, clocks in zip("wrwrwr", [1, 1, 6, 6, 2, 90], strict=True):
        send(bench.source, bench.pictures)
        await ClockCycles(dut.clk, random.randint(100, 400))
        while not watch.is_inside(channel):
            await RisingEdge(dut.clk)
        bench.source.clear()
        await pulse(dut, "rst", clocks)
        bench.sink.clear()
    await ClockCycles(dut.clk, 3)
    while dut.status.value[4]:
        await RisingEdge(dut.clk)
    assert not watch.is_inside("w")
    assert not watch.is_inside("r")
    assert watch.counts["b"] == watch.counts["aw"]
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


def check_store(name, sim, folder, alter=lambda: None):
    pipeline, size, ports = CASES[name]
    job = pipeline, f"pattern:noise:{size}", folder
    streams = goldpel.write_vectors(*job, **ports)["streams"]
    case = {"streams": streams, "store": "_store1" * (name == "mid-chain")}
    sources = goldpel.write_rtl(*job, **ports)
    alter()
    simulate(sim, __name__, folder, "goldpel_system", sources=sources, **case)


@pytest.mark.slow
@pytest.mark.parametrize("name", long_unless(["adaptive", "faster"], CASES))
def test_store(name, quick_sim, tmp_path):
    check_store(name, quick_sim, tmp_path)


# For each test above, a fault that it has to find.
FAULTS = {
    "a_reset_of_the_store_alone_breaks_off_no_burst": (
        *("field_store.sv", "rst && is_low(m_axi_aresetn)", "rst"),
    ),
    "gives_the_golden_vectors_and_keeps_to_its_slots": (
        *("memory_master.sv", "<= base + (32'(", "<= (32'("),
    ),
    "a_broken_picture_spoils_only_the_outputs_that_read_it": (
        *("store_writer.sv", ".COMPLETES(1)", ".COMPLETES(0)"),
    ),
    "starts_afresh_after_a_reset": (
        *("store_schedule.sv", "if (rst) {settling, ends, now, row,"),
        "if (rst && row === 'x) row <= 0;\n    if (rst) {settling, ends, now,",
    ),
    "reports_a_memory_that_fails": ("memory_master.sv", "m_axi_bresp != 0", "m_axi_bresp == 1"),
}


@pytest.mark.slow
@pytest.mark.parametrize("test", long_unless(list(FAULTS)[:1], FAULTS))
def test_a_planted_fault_fails(test, icarus, tmp_path):
    name, right, wrong = FAULTS[test]

    def plant():
        text = (tmp_path / name).read_text()
        assert right in text
        (tmp_path / name).write_text(text.replace(right, wrong))

    with pytest.raises(AssertionError, match=rf"{test}\S* +FAIL"):
        check_store("faster" if "alone" in test else "adaptive", icarus, tmp_path, plant)
