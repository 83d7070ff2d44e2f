"""The pipelined multiplier, adder tree and tournament against Python, with a random enable."""

import random

import cocotb
import pytest
from cocotb.clock import Clock
from cocotb.triggers import RisingEdge

from hdl_tests.support import pack, simulate, this_case


@cocotb.test()
async def each_result_follows_its_operands(dut):
    case, results = this_case(), []
    cocotb.start_soon(Clock(dut.clk, 2, "ns").start(start_high=False))
    for inputs in case["inputs"] + case["inputs"][: case["latency"]]:
        for name, value in inputs.items():
            dut[name].value = value
        for enable in [0] * random.randint(0, 2) + [1]:
            dut.enable.value = enable
            await RisingEdge(dut.clk)
        results.append(dut[case["output"]].value)
    assert [int(result) for result in results[case["latency"] :]] == case["expected"]


@pytest.mark.parametrize("widths", [(8, 18), (19, 18), (36, 37)])
def test_multiplier(quick_sim, tmp_path, widths):
    draw = random.Random(0)
    ends = [[-(1 << w - 1), (1 << w - 1) - 1, -1, 0] for w in widths]
    pairs = [(a, b) for a in ends[0] for b in ends[1]]
    pairs += [tuple(draw.randint(*end[:2]) for end in ends) for _ in range(100)]
    case = {
        "inputs": [{"a": a, "b": b} for a, b in pairs],
        "expected": [a * b % (1 << sum(widths)) for a, b in pairs],
    }
    parameters = {"A_W": widths[0], "B_W": widths[1]}
    simulate(
        quick_sim, __name__, tmp_path, "multiplier", parameters, output="product", latency=4, **case
    )


def test_adder_tree(quick_sim, tmp_path):
    draw = random.Random(0)
    rows = [[draw.getrandbits(8) for _ in range(5)] for _ in range(100)]
    case = {
        "inputs": [{"terms": pack(row, 8)} for row in rows],
        "expected": [sum(row) % 256 for row in rows],
    }
    parameters = {"COUNT": 5}
    simulate(
        quick_sim, __name__, tmp_path, "adder_tree", parameters, output="sum", latency=3, **case
    )


@pytest.mark.parametrize("best", [min, max])
def test_tournament_gives_the_first_of_equals(quick_sim, tmp_path, best):
    draw = random.Random(0)
    rows = [[draw.getrandbits(2) << 3 | place for place in range(7)] for _ in range(100)]
    case = {
        "inputs": [{"entries": pack(row, 5)} for row in rows],
        "expected": [best(row, key=lambda entry: entry >> 3) for row in rows],
    }
    parameters = {"COUNT": 7, "KEY_W": 2, "TAG_W": 3, "GREATEST": int(best is max)}
    simulate(
        quick_sim, __name__, tmp_path, "tournament", parameters, output="winner", latency=3, **case
    )
