from itertools import product

import cocotb
import pytest
from cocotb.clock import Clock
from cocotb.triggers import RisingEdge

from goldpel.fixed.format import Format
from hdl_tests.support import pack, simulate, this_case


@cocotb.test()
async def every_combination_of_operands(dut):
    case = this_case()
    formats = [Format(signed, 2, 0) for signed in case["signs"]]
    operands = [product(range(f.low, f.high + 1), repeat=case["TAPS"]) for f in formats]
    combinations, latency, sums = list(product(*operands)), 2 + (case["TAPS"] - 1).bit_length(), []
    cocotb.start_soon(Clock(dut.clk, 2, "ns").start(start_high=False))
    dut.enable.value = 1
    for samples, weights in combinations + combinations[: latency - 1]:
        dut.samples.value, dut.weights.value = pack(samples, 2), pack(weights, 2)
        await RisingEdge(dut.clk)
        sums.append(dut.sum.value)
    expected = [sum(a * b for a, b in zip(*pair, strict=True)) for pair in combinations]
    assert [total.to_signed() for total in sums[latency - 1 :]] == expected


@pytest.mark.parametrize(("taps", "signs"), [(3, (0, 1)), (2, (1, 1)), (2, (0, 0)), (1, (1, 0))])
def test_dot_product(quick_sim, tmp_path, taps, signs):
    sample, weight = (sign << 16 | 2 << 8 | 128 for sign in signs)
    parameters = {"TAPS": taps, "SAMPLE": sample, "WEIGHT": weight}
    simulate(quick_sim, __name__, tmp_path, "dot_product", parameters, signs=signs)
