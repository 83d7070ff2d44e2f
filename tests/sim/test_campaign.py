"""Cores with the faults that only a real system would expose, and what the verdict says of them."""

import json
import shlex
from pathlib import Path
from xml.etree import ElementTree

import pytest

import goldpel
from goldpel import GoldpelError
from goldpel.cli import main
from goldpel.sim.bench.passes import PASSES
from goldpel.sim.user_core.resets import active_level
from tests.support import long_unless

pytestmark = pytest.mark.slow

FAULTY = Path(__file__).with_name("faulty")
IDENTITY, SOURCE = "scale=nearest:factor=1", "pattern:noise:32x16"

# The pass that fails, and words of the verdict.
FAILING = {
    "valid_waits_for_ready": ("wait-for-valid", "no beat moved"),
    "comb_loop": ("no-stalls", "no beat moved"),
    "dead_after_frame": ("back-to-back", "frame 1, row 0, column 0"),
    "back_to_back": ("no-stalls", "row 3, column 31"),
    "long_stall": ("sink-gaps", "only when the sink stalls for over 99 clocks"),
    "fifo512_no_full": ("heavy-stalls", "changed or withdrew a beat"),
    "valid_in_reset": ("random", "m_axis_tvalid was not low in reset"),
    "init_only": ("reset", "after a reset in mid-frame"),
    "own_error": ("random", "internal assertion failed: overflow"),
    "tkeep_zero": ("random", "tkeep or tstrb was low"),
}


def verify_faulty(name, sim, source=SOURCE, **options):
    return goldpel.verify(
        IDENTITY, source, rtl=[FAULTY / f"{name}.v"], top=name, sim=sim, **options
    )


def on_both(names, usual_on_verilator):
    """Verilator takes seconds to build each core."""
    return [
        pytest.param(name, sim, marks=[pytest.mark.long] * is_long)
        for name in names
        for sim, is_long in (("icarus", False), ("verilator", name not in usual_on_verilator))
    ]


@pytest.mark.parametrize(("name", "sim"), on_both(FAILING, ["own_error"]), indirect=["sim"])
def test_a_faulty_core_fails_in_the_pass_for_its_fault(name, sim):
    verdict = verify_faulty(name, sim)
    assert not verdict
    assert verdict.failure.name == FAILING[name][0]
    assert FAILING[name][1] in str(verdict)


@pytest.mark.parametrize("seed", range(4))
def test_a_register_without_a_reset_fails_on_verilator_at_any_seed(seed):
    verdict = verify_faulty("unreset_x", "verilator", seed=seed)
    assert not verdict
    assert "registers without a reset power up" in verdict.failure.when


def test_icarus_says_that_it_tried_no_power_up_states(icarus):
    assert "not checked: power-up states" in str(verify_faulty("unreset_x", icarus))


@pytest.mark.parametrize(
    ("name", "caveat"),
    [("wide_tuser", "m_axis_tuser above bit 0"), ("no_tready", "m_axis has no tready")],
)
def test_a_match_says_what_went_unchecked(name, caveat, quick_sim):
    verdict = verify_faulty(name, quick_sim)
    assert (verdict.match, verdict.bit_exact) == (True, False)
    assert f"NOT CHECKED IN FULL: {caveat}" in str(verdict)


def test_the_rate_is_given_and_can_be_required(quick_sim):
    verdict = verify_faulty("half_rate", quick_sim, max_clocks_per_beat=2)
    assert verdict.bit_exact
    assert "2 clocks a beat, and a latency of 1 clock" in str(verdict)
    slow = verify_faulty("half_rate", quick_sim, max_clocks_per_beat=1)
    assert [fault.kind for fault in slow.faults] == ["rate"]


# A sound register slice that makes its own sidebands. Each fault overrides some of its lines.
SLICE = """
module core (
    input clk, rst, input [7:0] s_axis_tdata, input s_axis_tvalid, s_axis_tuser, s_axis_tlast,
    output s_axis_tready, output reg [7:0] m_axis_tdata, output m_axis_tvalid,
    input m_axis_tready, output reg m_axis_tuser, m_axis_tlast {pins});
  reg full;
  integer column, frames, idle, stalled, n {more};
  wire takes = s_axis_tvalid && s_axis_tready;
  assign s_axis_tready = {ready};
  assign m_axis_tvalid = {valid};
  always @(posedge clk) if ({enable}) begin
    if (m_axis_tready) full <= 0;
    if (takes) begin
      {{full, m_axis_tdata}} <= {{1'b1, {data}}};
      {{m_axis_tuser, m_axis_tlast}} <= {{s_axis_tuser, column == {width} - 1}};
      column <= column == {width} - 1 ? 0 : column + 1;
      frames <= frames + s_axis_tuser;
      n <= n + 1;
    end
    idle <= s_axis_tvalid ? 0 : idle + 1;
    stalled <= full && !m_axis_tready ? stalled + 1 : 0;
    if (rst) {{{cleared}, frames, idle, stalled, n}} <= 0;
    {fault}
  end
  {outside}
endmodule
"""
SOUND = dict.fromkeys(["pins", "more", "fault", "outside"], "") | {
    "ready": "!rst && (!full || m_axis_tready)",
    "valid": "full",
    "data": "s_axis_tdata",
    "cleared": "full, column",
    "enable": "1",
}
ACLKEN = {"pins": ", input aclken"}

OWN_FAULTS = {
    "a counter that reset misses": (
        "reset",
        {"cleared": "full", "outside": "initial column = 0;"},
    ),
    "a reset that waits for the sink": (
        "reset",
        {"fault": "if (rst && stalled > 3 && !m_axis_tready) {full, stalled} <= {1'b1, stalled};"},
    ),
    "tvalid in the clock after reset": (
        "random",
        {"valid": "full || (was && !rst)", "outside": "reg was; always @(posedge clk) was <= rst;"},
    ),
    "a timeout on the source": (
        "source-gaps",
        {"fault": "if (idle == 1000) column <= 0;"},
    ),
    "a pause before a frame's last beat": (
        "source-gaps",
        {"data": "n == 511 && idle > 200 ? ~s_axis_tdata : s_axis_tdata"},
    ),
    "a stall on a line's last beat": (
        "sink-gaps",
        {"fault": "if (m_axis_tlast && stalled == 250) full <= 0;"},
    ),
    "a counter of frames that wraps": (
        "back-to-back",
        {"data": "frames > 4 ? 8'd0 : s_axis_tdata"},
    ),
    "a frame that starts right after another": (
        "back-to-back",
        {"fault": "if (takes && s_axis_tuser && full && n > 0) m_axis_tuser <= 0;"},
    ),
    "a pipeline that moves only with tready": (
        "wait-for-valid",
        {"ready": "!rst && m_axis_tready"},
    ),
    "a strobe without its keep": (
        "random",
        {
            "pins": ", output [1:0] m_axis_tkeep, m_axis_tstrb",
            "outside": "assign {m_axis_tkeep, m_axis_tstrb} = 4'b01_11;",
        },
    ),
    "a tdest that changes in a stall": (
        "random",
        {"pins": ", output m_axis_tdest", "outside": "assign m_axis_tdest = stalled[0];"},
    ),
    "an assertion that only a long stall breaks": (
        "sink-gaps",
        {"fault": "if (!rst) assert (stalled < 2000);"},
    ),
    "a clock enable that is ignored": ("clock-enable", ACLKEN),
    "a reset that needs the clock enable": ("clock-enable", ACLKEN | {"enable": "aclken"}),
}


def verify_slice(folder, sim, lines, size="32x16", **options):
    (folder / "core.sv").write_text(SLICE.format(**SOUND | lines, width=size.partition("x")[0]))
    source = f"pattern:noise:{size}"
    return goldpel.verify(
        IDENTITY, source, rtl=[folder / "core.sv"], top="core", sim=sim, **options
    )


def test_a_sound_core_passes_every_pass_that_applies(tmp_path, sim):
    lines = {
        "pins": ", input aclken, output irq, m_axis_tkeep, m_axis_tid",
        "enable": "aclken || rst",
        # Such a check fires on the state at power-up, which is no fault.
        "fault": 'if (stalled < 0) $error("a negative count");',
        "outside": "assign {irq, m_axis_tkeep, m_axis_tid} = 3'b010;",
    }
    verdict = verify_slice(tmp_path, sim, lines)
    assert verdict.bit_exact, str(verdict)
    absent = {"whole-frame", "registers", "clock-ratios", "broken-frames"}
    absent |= {"power-up"} if sim == "icarus" else set()
    assert set(verdict.passes) == set(PASSES) - absent
    assert (verdict.clocks_per_beat, verdict.latency, verdict.notes) == (1, 1, ())
    assert "the outputs irq, m_axis_tid" in verdict.unchecked


@pytest.mark.parametrize(("fault", "sim"), on_both(OWN_FAULTS, []), indirect=["sim"])
def test_a_planted_fault_fails_in_its_pass(tmp_path, fault, sim):
    name, lines = OWN_FAULTS[fault]
    verdict = verify_slice(tmp_path, sim, lines)
    assert not verdict
    assert verdict.failure.name == name, str(verdict)


FIFO = """
module core (
    input clk, rst, input [7:0] s_axis_tdata, input s_axis_tvalid, s_axis_tuser, s_axis_tlast,
    output s_axis_tready, output [7:0] m_axis_tdata, output m_axis_tvalid,
    input m_axis_tready, output m_axis_tuser, m_axis_tlast);
  reg [9:0] words[8192];
  integer written, read;
  wire has_room = written - read < 8192;
  assign {s_axis_tready, m_axis_tvalid} = {READY, !rst && written != read};
  assign {m_axis_tuser, m_axis_tlast, m_axis_tdata} = words[read % 8192];
  always @(posedge clk) begin
    if (s_axis_tvalid && has_room) begin
      words[written % 8192] <= {s_axis_tuser, s_axis_tlast, s_axis_tdata};
      written <= written + 1;
    end
    if (m_axis_tvalid && m_axis_tready) read <= read + 1;
    if (rst) {written, read} <= 0;
  end
endmodule
"""


@pytest.mark.parametrize(
    ("ready", "matches"), [("has_room", True), ("1'b1", False), ("written - read <= 8192", False)]
)
def test_a_deep_fifo_is_filled_from_a_tiny_picture(tmp_path, icarus, ready, matches):
    (tmp_path / "core.sv").write_text(FIFO.replace("READY", ready))
    own = {"rtl": [tmp_path / "core.sv"], "top": "core", "sim": icarus}
    verdict = goldpel.verify(IDENTITY, "pattern:noise:9x7", only="fill", **own)
    assert verdict.match == matches
    assert not any("a full buffer" in what for what in verdict.unchecked)


LATE_FAULTS = {
    "only when the sink stalls for over 149 clocks": {
        "fault": "if (n == 320 * 240 && stalled == 150) full <= 0;"
    },
    "after a reset in mid-frame": {
        "more": ", total = 0",
        "fault": "if (takes) total <= total + 1;",
        "data": "total == 320 * 240 && total != n ? ~s_axis_tdata : s_axis_tdata",
    },
}


@pytest.mark.parametrize("when", long_unless(list(LATE_FAULTS)[:1], LATE_FAULTS))
def test_a_fault_at_the_end_of_a_large_picture_is_found(tmp_path, when):
    verdict = verify_slice(tmp_path, "verilator", LATE_FAULTS[when], "320x240")
    assert verdict.failure.name == "whole-frame"
    assert when in verdict.failure.when


@pytest.mark.parametrize(
    ("name", "skip"),
    [
        ("dead_after_frame", "back-to-back"),
        ("init_only", "reset"),
        ("long_stall", "backpressure"),
        ("valid_waits_for_ready", "wait-for-valid"),
    ],
)
def test_a_skipped_pass_is_a_caveat(name, skip, quick_sim):
    verdict = verify_faulty(name, quick_sim, skip=skip)
    assert (verdict.match, verdict.caveats) == (True, (f"skipped: {skip}",))


def test_quick_is_the_released_single_pass_with_a_caveat(quick_sim):
    verdict = verify_faulty("half_rate", quick_sim, quick=True)
    assert (verdict.match, verdict.bit_exact, verdict.passes) == (True, False, ("random",))
    assert verdict.clocks == verify_faulty("half_rate", quick_sim).clocks == 1159  # As released.


def test_a_chance_of_zero_still_means_that_a_side_never_stalls(quick_sim):
    verdict = verify_faulty("long_stall", quick_sim, backpressure=0)
    assert verdict.match
    assert "back-pressure, because --backpressure is 0" in verdict.unchecked


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"skip": "resett"}, "did you mean 'reset'"),
        ({"skip": "random"}, "cannot be skipped"),
        ({"only": "clock-enable"}, "does not apply"),
        ({"quick": True, "only": "fill"}, "drop it"),
        ({"quick": True, "max_clocks_per_beat": 1}, "needs the pass no-stalls"),
        ({"max_clocks_per_beat": 0.5}, "1 or more"),
    ],
)
def test_choices_that_cannot_be_met_are_refused(options, message, quick_sim):
    with pytest.raises(GoldpelError, match=message):
        verify_faulty("half_rate", quick_sim, **options)


def test_the_printed_command_repeats_the_failure_with_waves(tmp_path, monkeypatch, capsys, icarus):
    monkeypatch.chdir(tmp_path)
    own = ["--rtl", str(FAULTY / "long_stall.v"), "--top", "long_stall", "--sim", icarus]
    assert main(["verify", IDENTITY, SOURCE, *own, "--junit", "result.xml", "--json"]) == 1
    first = json.loads(capsys.readouterr().out)
    assert main([*shlex.split(first["failure"]["repeat"])[1:], "--json"]) == 1
    again = json.loads(capsys.readouterr().out)
    assert (again["faults"], again["passes"]) == (first["faults"], [])
    assert "wait_n" in (tmp_path / "sink-gaps.vcd").read_text()


@pytest.mark.parametrize("trouble", [["--top", "absent"], ["--no-such-flag"], ["--frames", "0"]])
def test_an_error_replaces_the_junit_file_of_an_earlier_pass(tmp_path, trouble, quick_sim):
    words = ["verify", IDENTITY, SOURCE, "--rtl", str(FAULTY / "half_rate.v"), "--top", "half_rate"]
    words += ["--quick", "--sim", quick_sim, "--junit", str(report := tmp_path / "result.xml")]
    for more, status, errors in (([], 0, "0"), (trouble, 2, "1")):
        assert main([*words, *more]) == status
        assert ElementTree.parse(report).find("testsuite").get("errors") == errors


def test_a_match_names_the_corner_cases_that_its_input_missed(quick_sim):
    def missed(source):
        pipeline = "scale=bilinear:factor=2x1"
        return goldpel.verify(pipeline, source, sim=quick_sim, idle=0, backpressure=0).corner_cases

    line = missed("pattern:bars:10x4i:format=grey10:order=bff")
    assert "scale0.output rounding tie" in line
    [better] = (word for word in line.split() if word.startswith("pattern:"))
    assert better == "pattern:corners:10x4i:format=grey10:order=bff"
    assert "scale0.output rounding tie" not in (missed(f"{better}:frames=6") or "")


@pytest.mark.parametrize(
    ("names", "level"),
    [
        ("rst reset areset sys_rst i_rst rst_i rst_in ap_rst noc_rst main_reset clear", 1),
        ("n_rst N_RESET nrst i_n_rst n_sys_rst rstn rst_n aresetn rst_ni rst_n_i", 0),
        ("rst_b reset_l resetb ap_rst_n rst_n_sync clrn clear_n nclr", 0),
    ],
)
def test_a_resets_level_follows_from_its_name(names, level):
    assert {name: active_level(name) for name in names.split()} == dict.fromkeys(
        names.split(), level
    )


@pytest.mark.parametrize("name", ["not_rst", "b_rst", "inv_reset", "n_rst_n", "rstx", "run"])
def test_a_doubtful_reset_is_asked_about(name):
    with pytest.raises(GoldpelError, match="set reset_active"):
        active_level(name)


def test_a_reset_named_n_rst_is_driven_low(tmp_path, quick_sim):
    text = SLICE.format(**SOUND, width=32).replace("input clk, rst,", "input clk, n_rst,")
    (tmp_path / "core.sv").write_text(text.replace("reg full;", "reg full; wire rst = !n_rst;"))
    assert goldpel.verify(IDENTITY, SOURCE, rtl=[tmp_path / "core.sv"], top="core", sim=quick_sim)


def test_the_histogram_leaves_out_what_was_excused(tmp_path, quick_sim):
    data = "n == 40 ? s_axis_tdata ^ 8'd4 : n < 32 ? ~s_axis_tdata : s_axis_tdata ^ 8'd1"
    verdict = verify_slice(tmp_path, quick_sim, {"data": data}, tolerance=1, ignore_border=1)
    [(error, count)] = verdict.streams[0].histogram.items()
    assert (abs(error), count) == (4, 1)
