"""One build of the scaler changes size and filter between frames."""

from pathlib import Path

import cocotb
from cocotb.triggers import RisingEdge

import goldpel
from hdl_tests.support import simulate, start, this_case
from hdl_tests.video_ports import attach, read_pictures, receive, send

WIDTHS = "taps=4:phases=8:order=vertical:bits.coeff=S2.8:bits.vertical=S10.2"
MODES = {
    "first": (f"scale=bicubic:size=13x9:{WIDTHS}", "pattern:noise:8x6"),
    "second": (f"scale=lanczos2:size=5x11:{WIDTHS}", "pattern:noise:9x7:seed=1"),
}


def apply(dut, manifest, bank):
    for name, value in (manifest["settings"] | {"scale0_bank": bank}).items():
        dut[name].value = value


@cocotb.test(timeout_time=100, timeout_unit="us")
async def settings_and_the_other_bank_may_change_during_a_frame(dut):
    first, second = (this_case()[mode] for mode in MODES)
    source, sink = (attach(dut, stream, 0.2) for stream in first["streams"])
    for table in first["tables"]:
        dut[f"{table}_we"].value = 0
    apply(dut, first, bank=0)
    await start(dut)
    expected = []
    for mode in MODES:
        given, wanted = (read_pictures(s, Path(mode)) for s in this_case()[mode]["streams"])
        send(source, given)
        expected += wanted

    while not (dut.s_axis_tvalid.value and dut.s_axis_tready.value):
        await RisingEdge(dut.clk)
    apply(dut, second, bank=1)
    for name, table in second["tables"].items():
        for phase, word in enumerate(Path("second", table["hex"]).read_text().split()):
            dut[f"{name}_we"].value = 1
            dut[f"{name}_addr"].value = table["rows"] + phase
            dut[f"{name}_data"].value = int(word, 16)
            await RisingEdge(dut.clk)
        dut[f"{name}_we"].value = 0
    assert await receive(sink, expected) == expected


def test_mode_change(quick_sim, tmp_path):
    manifests = {mode: goldpel.write_vectors(*job, tmp_path / mode) for mode, job in MODES.items()}
    sources = goldpel.write_rtl(*MODES["first"], tmp_path)
    simulate(quick_sim, __name__, tmp_path, "goldpel_chain", sources=sources[:-1], **manifests)
