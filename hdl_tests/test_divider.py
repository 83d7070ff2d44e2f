"""The divider, and the model's `quotient`, against exact fractions on every pair of operands."""

from fractions import Fraction
from itertools import product

import cocotb
import numpy as np
import pytest
from cocotb.clock import Clock
from cocotb.triggers import RisingEdge

from goldpel.fixed.datapath import Elaboration
from goldpel.fixed.format import Format
from goldpel.fixed.node import Precision
from goldpel.fixed.rounding import Rounding, divide
from goldpel.fixed.signal import Signal
from hdl_tests.support import simulate, this_case

OPERANDS = list(product(range(-32, 32), range(16)))


@cocotb.test()
async def every_pair_of_operands(dut):
    case, results = this_case(), []
    cocotb.start_soon(Clock(dut.clk, 2, "ns").start(start_high=False))
    dut.enable.value = 1
    for dividend, divisor in OPERANDS + OPERANDS[: case["latency"]]:
        dut.dividend.value, dut.divisor.value = dividend, divisor
        await RisingEdge(dut.clk)
        results.append(dut.quotient.value)
    assert [result.to_signed() for result in results[case["latency"] :]] == case["expected"]


@pytest.mark.parametrize(
    ("point", "whole", "fraction", "rounding"),
    [(0, 2, 2, "half-even"), (3, 0, 3, "ceil"), (-3, 1, 0, "half-away"), (1, 3, 1, "toward-zero")],
)
def test_divider(quick_sim, tmp_path, point, whole, fraction, rounding):
    rounding, limit = Rounding(rounding), 1 << whole

    def exact(dividend, divisor):
        ratio = dividend * Fraction(2) ** -point / (divisor or Fraction(1, 1000))
        raw = min(max(ratio, -limit), limit) * Fraction(1 << fraction)
        return divide(raw.numerator, raw.denominator, rounding)

    expected = [exact(*pair) for pair in OPERANDS]
    dividends, divisors = np.array(OPERANDS).T
    signals = Signal(dividends, point, -32, 31), Signal.of(divisors, Format(False, 4, 0))
    path = Elaboration(Precision.parse(rounding=rounding))
    assert path.quotient("q", *signals, limit, fraction, "").raw.tolist() == expected

    node = list(Rounding).index(rounding) << 20 | 1 << 16 | whole + 2 << 8 | fraction + 128
    parameters = {"DIVIDEND_W": 6, "DIVISOR_W": 4, "POINT": point, "WHOLE": whole, "NODE": node}
    case = {"expected": expected, "latency": whole + fraction + 5}
    simulate(quick_sim, __name__, tmp_path, "divider", parameters, **case)
