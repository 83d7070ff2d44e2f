import cocotb
import pytest
from cocotb.triggers import RisingEdge, Timer

from hdl_tests.support import pulse, simulate, start, this_case


@cocotb.test(timeout_time=100, timeout_unit="us")
async def every_operand(dut):
    case = this_case()
    if "FACTOR" in case:
        for value in range(256):
            dut["value"].value = value
            await Timer(1, "ns")
            assert dut.product.value == value * case["FACTOR"] % 256
        return
    await start(dut, "restart")
    for divisor in range(1, 64):
        dut.divisor.value = divisor
        await pulse(dut, "restart")
        await RisingEdge(dut.done)
        await Timer(1, "ns")
        quotient, rest = divmod(1 << case["POWER"], divisor)
        assert dut.result.value == 2 * quotient + (rest > 0)


@pytest.mark.parametrize("factor", [0, 1, -1, 15, -15, 20, 35])
def test_constant_multiply(quick_sim, tmp_path, factor):
    simulate(quick_sim, __name__, tmp_path, "constant_multiply", {"WIDTH": 8, "FACTOR": factor})


@pytest.mark.parametrize("power", [1, 9])
def test_reciprocal(quick_sim, tmp_path, power):
    simulate(quick_sim, __name__, tmp_path, "reciprocal", {"WIDTH": 6, "POWER": power})
