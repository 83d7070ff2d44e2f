"""Random traffic on the valid and ready pairs that join the primitives."""

import random

from cocotb.triggers import RisingEdge


async def exchange(dut, sent, count, idle, stall, output=("out_data", "out_valid", "out_ready")):
    """Offer `sent` on `in_*` until `count` words have left. Returns them, and the clocks taken."""
    data, valid, ready = (dut[name] for name in output)
    waiting, received, offering, clocks = list(sent), [], False, 0
    while len(received) < count or waiting:
        offering = offering or (bool(waiting) and random.random() >= idle)
        dut.in_valid.value = offering
        dut.in_data.value = int(waiting[0]) if offering else random.getrandbits(len(dut.in_data))
        ready.value = taking = random.random() >= stall
        await RisingEdge(dut.clk)
        clocks += 1
        if offering and dut.in_ready.value:
            offering, waiting = False, waiting[1:]
        if taking and valid.value:
            received.append(int(data.value))
    dut.in_valid.value = 0
    return received, clocks


STALLS = [(0, 0), (0.6, 0), (0, 0.8), (0.4, 0.4)]
