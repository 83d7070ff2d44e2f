// TAPS neighbouring beats of a line, the leftmost lowest, with the edge pixels replicated or zero.
// See window_walker for the geometry, which counts beats; only `in_size` is in pixels.
// `fraction` leads `window` by two clocks of `advance`.
module pixel_window
  import goldpel_pkg::*;
#(
    parameter int WIDTH = 8,
    parameter int TAPS = 3,
    parameter int FRAC = 1,
    parameter bit ZERO_EDGES = 0,
    parameter bit LOCKSTEP = 0,  // `window_ready` is an enable, which does not wait for a window.
    parameter int PIXELS = 1,
    parameter int PIXELS_W = WIDTH,  // The low bits of a beat; any above only stay in step.
    parameter bit FIXED = 0  // The geometry is constant; see counter_bits.
) (
    input  logic                    clk,
    input  logic                    restart,   // The reset between pictures.
    input  logic [      SIZE_W-1:0] in_size,   // In pixels.
    input  logic [      SIZE_W-1:0] out_size,  // In beats.
    input  logic [WHOLE_W+FRAC-1:0] start,     // In input beats, with FRAC fraction bits.
    input  logic [WHOLE_W+FRAC-1:0] step,      // Likewise.
    input  logic [       WIDTH-1:0] in_data,
    input  logic                    in_valid,
    output logic                    in_ready,
    output logic [  TAPS*WIDTH-1:0] window,    // The leftmost lowest.
    output logic                    window_valid,
    input  logic                    window_ready,
    output logic                    advance,   // The pipeline moves on.
    output logic [        FRAC-1:0] fraction   // Of the position, in a beat.
);

  parameter_check #(.HOLDS(TAPS >= 1), .MESSAGE("TAPS must be at least 1")) check_taps ();

  localparam int PIXEL_W = PIXELS_W / PIXELS;

  logic [SIZE_W-1:0] beats;
  logic [PIXELS-1:0] used_last, used;
  logic [WIDTH-1:0] newest, entering, first;
  logic next, shift, take, last_take, fill, emit, shift_q, fill_q, emit_q;

  assign advance = window_ready || (!LOCKSTEP && !window_valid);
  assign in_ready = advance && take;
  assign next = advance && (in_valid || !take);

  window_walker #(.FRAC(FRAC), .FIXED(FIXED)) walker (
      .clk, .restart, .in_size(beats), .out_size, .start, .step, .next, .shift, .take, .last_take,
      .fill, .emit, .fraction
  );

  // A lane beyond the line takes the pixel before it, which may be the last of the beat before.
  // The block is not named `lane`, which a simulator can take for one in a module above.
  for (genvar p = 0; p < PIXELS; p++) begin : filled
    logic [PIXEL_W-1:0] previous, pixel;

    if (p == 0) begin : lowest
      assign previous = window[(TAPS-1)*WIDTH+PIXELS_W-PIXEL_W+:PIXEL_W];
    end else begin : higher
      assign previous = filled[p-1].pixel;
    end
    assign pixel = used[p] ? newest[p*PIXEL_W+:PIXEL_W] : ZERO_EDGES ? '0 : previous;
    assign entering[p*PIXEL_W+:PIXEL_W] = pixel;
    assign first[p*PIXEL_W+:PIXEL_W] = ZERO_EDGES ? '0 : newest[0+:PIXEL_W];
  end
  if (WIDTH > PIXELS_W) begin : carried
    assign {entering[WIDTH-1:PIXELS_W], first[WIDTH-1:PIXELS_W]} = {2{newest[WIDTH-1:PIXELS_W]}};
  end

  always_ff @(posedge clk) begin
    beats <= beats_of(in_size, PIXELS);
    used_last <= PIXELS'(last_lanes(in_size, PIXELS));
    if (advance) begin
      newest <= in_data;
      used <= !take ? '0 : last_take ? used_last : '1;
      {shift_q, fill_q, emit_q} <= {next && shift, fill, next && emit};

      if (shift_q) window <= (TAPS * WIDTH)'({entering, fill_q ? {TAPS{first}} : window} >> WIDTH);
      window_valid <= emit_q;
    end
    if (restart) {emit_q, window_valid} <= '0;
  end

endmodule
