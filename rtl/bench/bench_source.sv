// Plays a binary beat file into a port, from its start after each reset. Between beats, every line
// but tvalid carries noise.
/* verilator lint_off PROCASSINIT */  // What outlasts a reset has an initial value.
module bench_source #(
    parameter int WIDTH = 8,
    parameter FILE = "",
    parameter GAPS = ""
) (
    input  logic             clk,
    input  logic             rst,
    input  logic             enable,  // ACLKEN: no beat moves without it.
    input  logic [     31:0] seed,    // Of the pauses; not zero.
    input  logic [     15:0] chance,  // Of a pause, in 65536ths.
    input  logic [     63:0] limit,   // Of the beats that it may send so far.
    input  logic [      7:0] strays,  // Beats of noise that come first, outside any frame.
    output logic [WIDTH-1:0] tdata,
    output logic             tvalid,
    input  logic             tready,
    output logic [      0:0] tuser,   // Start of frame.
    output logic             tlast,   // End of line.
    output logic             fid,
    output logic [     63:0] beats    // Since the latest reset.
);

  logic [31:0] noise;
  logic [7:0] strayed;
  logic pause, holds, is_free, is_stray, counts, unused_releases, was_reset = 1'b0;

  assign counts = tvalid && !is_stray;
  assign is_free = !rst && enable && (!tvalid || tready);

  bench_staller staller (.clk, .rst, .seed, .chance, .noise, .pause);
  bench_gaps #(.FILE(GAPS)) gaps (
      .clk, .beat(beats + 64'(counts)), .counts(is_free), .is_still(1'b0), .holds,
      .releases(unused_releases)
  );

`ifdef GOLDPEL_HARNESS
  import "DPI-C" function chandle goldpel_open(input chandle old, input string name,
                                               input string mode);
  import "DPI-C" function longint goldpel_read(input chandle file, input int bytes);

  // A beat comes in pieces of up to 7 bytes, each below a bit that says whether it was there.
  localparam int BYTES = WIDTH / 8 + 1, TOP = (BYTES - 1) / 7, BEAT_W = 56 * TOP + 56;
  chandle file = null;

  always @(posedge clk) if (rst && !was_reset) file <= goldpel_open(file, FILE, "rb");
`else
  localparam int BEAT_W = WIDTH + 8;
  integer file = 0;

  always @(posedge clk) begin
    if (rst && !was_reset) begin
      if (file != 0) $fclose(file);
      file <= $fopen(FILE, "rb");
    end
  end
`endif

  always @(posedge clk) begin : play
    /* verilator lint_off UNUSEDSIGNAL */  // The sideband byte has spare bits.
    logic [BEAT_W-1:0] beat;
    /* verilator lint_on UNUSEDSIGNAL */
    logic loaded;

    was_reset <= rst;
    if (rst) begin
      {tvalid, fid, tlast, tuser, tdata, beats, strayed, is_stray} <= '0;
    end else if (is_free && strayed < strays) begin
      {tvalid, is_stray, tdata, strayed} <= {2'b11, WIDTH'({17{noise}}), strayed + 1'b1};
    end else if (is_free) begin
      if (counts) beats <= beats + 1;
      is_stray <= 1'b0;
      loaded = 1'b0;
      if (!pause && !holds && beats + 64'(counts) < limit) begin
`ifdef GOLDPEL_HARNESS
        for (int k = TOP; k >= 0; k--) begin
          {loaded, beat[56*k+:56]} = 57'(goldpel_read(file, k == TOP ? BYTES - 7 * k : 7));
        end
`else
        loaded = $fread(beat, file) != 0;
`endif
      end
      tvalid <= loaded;
      {fid, tlast, tuser, tdata} <= loaded ? beat[WIDTH+2:0] : (WIDTH + 3)'({17{noise}});
    end
  end

endmodule
/* verilator lint_on PROCASSINIT */
