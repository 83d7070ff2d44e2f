// Writes every beat of a port since the latest reset to a hex file. It knows nothing of what is
// expected: the comparison is made afterwards.
/* verilator lint_off PROCASSINIT */  // What outlasts a reset has an initial value.
module bench_sink #(
    parameter int WIDTH = 8,
    parameter FILE = "",
    parameter GAPS = "",
    parameter bit CAN_STALL = 1,
    parameter bit IS_RASTER = 0  // Every clock is written, and those with DE, on tuser, are beats.
) (
    input  logic             clk,
    input  logic             rst,
    input  logic             enable,           // ACLKEN: no beat moves without it.
    input  logic [     31:0] seed,             // Of the pauses; not zero.
    input  logic [     15:0] chance,           // Of a pause, in 65536ths.
    input  logic             waits_for_valid,  // Before it raises tready.
    input  logic             aims_gaps,        // A gap's clocks count only while a beat is offered.
    input  logic             is_still,
    input  logic             flush,            // The file is about to be read.
    input  logic [WIDTH-1:0] tdata,
    input  logic             tvalid,
    output logic             tready,
    input  logic [      0:0] tuser,            // Start of frame.
    input  logic             tlast,            // End of line.
    input  logic             fid,
    output logic             moves,            // A beat does.
    output logic             releases,         // See bench_gaps.
    output logic [     63:0] beats             // Since the latest reset.
);

  logic [31:0] unused_noise;
  logic [WIDTH+3:0] beat;
  logic pause, holds, takes, was_reset = 1'b0;

  assign beat = {1'b0, fid, tlast, tuser, tdata};
  assign takes = (!rst && enable && tvalid && tready) === 1'b1;
  assign moves = takes && (!IS_RASTER || tuser !== 1'b0);

  bench_staller staller (.clk, .rst, .seed, .chance, .noise(unused_noise), .pause);
  bench_gaps #(.FILE(GAPS)) gaps (
      .clk, .beat(beats + 64'(moves)), .counts(!rst && (tvalid === 1'b1 || !aims_gaps)),
      .is_still, .holds, .releases
  );

`ifdef GOLDPEL_HARNESS
  import "DPI-C" function chandle goldpel_open(input chandle old, input string name,
                                               input string mode);
  import "DPI-C" function void goldpel_write(input chandle file, input int digits,
                                             input longint piece, input bit ends_line);

  localparam int DIGITS = WIDTH / 4 + 1, TOP = (DIGITS - 1) / 16;
  logic [64*TOP+63:0] pieces;
  chandle file = null;

  assign pieces = (64 * TOP + 64)'(beat);

  always @(posedge clk) begin
    if (rst && !was_reset) file <= goldpel_open(file, FILE, "w");
    if (takes) begin
      for (int k = TOP; k >= 0; k--) begin
        goldpel_write(file, k == TOP ? DIGITS - 16 * k : 16, pieces[64*k+:64], k == 0);
      end
    end
  end
`else
  integer file = 0;

  always @(posedge clk) begin
    if (rst && !was_reset) begin
      if (file != 0) $fclose(file);
      file <= $fopen(FILE, "w");
    end
    if (takes) $fwrite(file, "%h\n", beat);
    if (flush) $fflush(file);
  end
`endif

  always @(posedge clk) begin
    was_reset <= rst;
    if (rst) begin
      {beats, tready} <= {64'd0, !CAN_STALL};
    end else if (enable) begin
      if (moves) beats <= beats + 1;
      if (CAN_STALL) tready <= !pause && !holds && (!waits_for_valid || (tvalid === 1'b1 && !tready));
    end
  end

endmodule
/* verilator lint_on PROCASSINIT */
