import random

import cocotb
import pytest

from hdl_tests.handshake import STALLS, exchange
from hdl_tests.support import simulate, start


@cocotb.test(timeout_time=100, timeout_unit="us")
@cocotb.parametrize((("idle", "stall"), STALLS))
async def words_leave_as_they_came(dut, idle, stall):
    dut.in_valid.value = 0
    await start(dut)
    sent = [random.getrandbits(8) for _ in range(200)]
    received, clocks = await exchange(dut, sent, len(sent), idle, stall)
    assert received == sent
    assert idle or stall or clocks <= len(sent) + 2


@pytest.mark.parametrize(
    ("top", "parameters"), [("skid_buffer", {}), ("stream_fifo", {"DEPTH": 5})]
)
def test_queue(quick_sim, tmp_path, top, parameters):
    simulate(quick_sim, __name__, tmp_path, top, parameters)
