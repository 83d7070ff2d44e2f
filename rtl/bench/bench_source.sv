// Plays a binary beat file into a port. Between beats, every line but tvalid carries noise.
module bench_source #(
    parameter int WIDTH = 8,
    parameter FILE = ""
) (
    input  logic             clk,
    input  logic             rst,
    input  logic [     31:0] seed,
    input  logic [     15:0] chance,
    input  logic [     63:0] limit,  // Of the beats that it may send so far.
    output logic [WIDTH-1:0] tdata,
    output logic             tvalid,
    input  logic             tready,
    output logic [      0:0] tuser,
    output logic             tlast,
    output logic             fid,
    output logic [     63:0] beats,
    output logic             unknown  // tready was X or Z.
);

  logic [31:0] noise;
  logic pause;

  bench_staller staller (.*);

`ifdef GOLDPEL_HARNESS
  import "DPI-C" function chandle goldpel_open(input string name, input string mode);
  import "DPI-C" function bit goldpel_read(input chandle file, input int bytes,
                                           output bit [287:0] beat);

  localparam int BEAT_W = 288;
  chandle file;

  initial file = goldpel_open(FILE, "rb");
`else
  localparam int BEAT_W = WIDTH + 8;
  integer file;

  initial file = $fopen(FILE, "rb");
`endif

  always @(posedge clk) begin : play
    /* verilator lint_off UNUSEDSIGNAL */  // The sideband byte has spare bits.
    logic [BEAT_W-1:0] beat;
    /* verilator lint_on UNUSEDSIGNAL */
    logic loaded;

    if (rst) begin
      {tvalid, fid, tlast, tuser, tdata, beats, unknown} <= '0;
    end else begin
      if (tvalid && tready) beats <= beats + 1;
      if (tvalid && ^tready === 1'bx) unknown <= 1'b1;
      if (!tvalid || tready) begin
        loaded = 1'b0;
        if (!pause && beats + 64'(tvalid) < limit) begin
`ifdef GOLDPEL_HARNESS
          loaded = goldpel_read(file, WIDTH / 8 + 1, beat);
`else
          loaded = $fread(beat, file) != 0;
`endif
        end
        tvalid <= loaded;
        {fid, tlast, tuser, tdata} <= loaded ? beat[WIDTH+2:0] : (WIDTH + 3)'({10{noise}});
      end
    end
  end

endmodule
