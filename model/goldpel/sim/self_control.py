"""What `bench_control` does from Python, as part of the bench, for the compiled harness."""

from collections.abc import Sequence

from goldpel.sim.hdl import Wire

_SUPERVISOR = """\
  longint unsigned clocks = 0, quiet = 0, moved = 0, silence, patience, total;
  logic is_whole, is_over;
  integer report;

  always @(posedge clk) begin
    clocks <= clocks + 1;
    if (clocks % 128 == 127) begin
      {{total, is_whole, is_over}} = {{64'd0, 2'b10}};
{ports}
      quiet = total == moved ? quiet + 128 : 0;
      moved = total;
      if (clocks % 8192 == 127) begin
        report = $fopen("progress", "w");
        $fwrite(report, "%0d", total);
        $fclose(report);
      end
      if (is_over || quiet >= (is_whole ? silence : patience)) begin
        report = $fopen("outcome.json", "w");
        $fwrite(report, "{{\\"hung\\": %0d, \\"counters\\": {{", !is_whole && !is_over);
{counters}
        $fwrite(report, "}}}}");
        $fclose(report);
        $finish;
      end
    end
  end"""

_PORT = """\
      if ({0}_wanted != '1) begin
        total += {0}_beats;
        is_whole &= {0}_beats == {0}_wanted;
        is_over |= {0}_beats > {0}_wanted;
      end"""


def self_control(ports: Sequence[str], controls: Sequence[Wire], counters: Sequence[Wire]) -> str:
    """Each control comes in a plusarg. A port with no `wanted` may move any number of beats."""
    wanted = [f"{port}_wanted" for port in ports]
    given = [*(wire.name for wire in controls), *wanted, "silence", "patience"]
    reads = (f'    if (!$value$plusargs("{name}=%h", {name})) {name} = \'1;' for name in given)
    reports = (
        f'        $fwrite(report, "{", " * bool(k)}\\"{wire.name}\\": %0d", {wire.name});'
        for k, wire in enumerate(counters)
    )
    return "\n".join(
        [
            f"  logic [63:0] {', '.join(wanted)};",
            _SUPERVISOR.format(
                ports="\n".join(map(_PORT.format, ports)), counters="\n".join(reports)
            ),
            "  initial begin",
            *reads,
            "  end",
        ]
    )
