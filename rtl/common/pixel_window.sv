// TAPS neighbouring pixels of a line, the leftmost lowest, with the edges replicated or zero.
// See window_walker for the geometry. `fraction` leads `window` by two clocks of `advance`.
module pixel_window
  import goldpel_pkg::*;
#(
    parameter int WIDTH = 8,
    parameter int TAPS = 3,
    parameter int FRAC = 1,
    parameter bit ZERO_EDGES = 0
) (
    input  logic                    clk,
    input  logic                    restart,
    input  logic [      SIZE_W-1:0] in_size,
    input  logic [      SIZE_W-1:0] out_size,
    input  logic [WHOLE_W+FRAC-1:0] start,
    input  logic [WHOLE_W+FRAC-1:0] step,
    input  logic [       WIDTH-1:0] in_data,
    input  logic                    in_valid,
    output logic                    in_ready,
    output logic [  TAPS*WIDTH-1:0] window,
    output logic                    window_valid,
    input  logic                    window_ready,
    output logic                    advance,
    output logic [        FRAC-1:0] fraction
);

  logic next, shift, take, fill, emit;
  logic shift_q, fill_q, emit_q;
  logic [WIDTH-1:0] newest;
  logic [TAPS*WIDTH-1:0] beyond;

  assign beyond = ZERO_EDGES ? '0 : {TAPS{newest}};
  assign advance = window_ready || !window_valid;
  assign in_ready = advance && take;
  assign next = advance && (in_valid || !take);

  window_walker #(.FRAC(FRAC)) walker (.*);

  always_ff @(posedge clk) begin
    if (advance) begin
      if (next && take) newest <= in_data;
      else if (next && shift && ZERO_EDGES) newest <= '0;
      {shift_q, fill_q, emit_q} <= {next && shift, fill, next && emit};

      if (shift_q) window <= (TAPS * WIDTH)'({newest, fill_q ? beyond : window} >> WIDTH);
      window_valid <= emit_q;
    end
    if (restart) {emit_q, window_valid} <= '0;
  end

endmodule
