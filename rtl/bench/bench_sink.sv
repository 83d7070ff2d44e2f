// Writes every beat of a port to a hex file, and watches the handshake. It knows nothing of what
// is expected: the comparison is made afterwards.
module bench_sink #(
    parameter int WIDTH = 8,
    parameter FILE = ""
) (
    input  logic             clk,
    input  logic             rst,
    input  logic [     31:0] seed,
    input  logic [     15:0] chance,
    input  logic             flush,
    input  logic [WIDTH-1:0] tdata,
    input  logic             tvalid,
    output logic             tready,
    input  logic [      0:0] tuser,
    input  logic             tlast,
    input  logic             fid,
    output logic [     63:0] beats,
    output logic [     63:0] last_clock,  // Clocks from reset to the latest beat.
    output logic             unknown,     // tvalid was X or Z.
    output logic             unstable     // A beat changed, or was withdrawn, before it was taken.
);

  logic [63:0] clocks;
  logic [31:0] unused_noise;
  logic [WIDTH+3:0] beat, held;
  logic pause, stalled;

  bench_staller staller (.*, .noise(unused_noise));

  assign beat = {1'b0, fid, tlast, tuser, tdata};

`ifdef GOLDPEL_HARNESS
  import "DPI-C" function chandle goldpel_open(input string name, input string mode);
  import "DPI-C" function void goldpel_write(input chandle file, input int digits,
                                             input bit [287:0] beat);

  chandle file;

  initial file = goldpel_open(FILE, "w");
  always @(posedge clk) begin
    if (!rst && tvalid && tready) goldpel_write(file, WIDTH / 4 + 1, 288'(beat));
  end
`else
  integer file;

  initial file = $fopen(FILE, "w");
  always @(posedge clk) begin
    if (!rst && tvalid && tready) $fwrite(file, "%h\n", beat);
    if (flush) $fflush(file);
  end
`endif

  always @(posedge clk) begin
    if (rst) begin
      {beats, clocks, last_clock, stalled, unknown, unstable} <= '0;
      tready <= chance == 0;  // A core with no tready must never be stalled.
    end else begin
      clocks <= clocks + 1;
      tready <= !pause;
      {stalled, held} <= {tvalid && !tready, beat};
      if (^tvalid === 1'bx) unknown <= 1'b1;
      if (stalled && {tvalid, beat} !== {1'b1, held}) unstable <= 1'b1;
      if (tvalid && tready) begin
        beats <= beats + 1;
        last_clock <= clocks + 1;
      end
    end
  end

endmodule
