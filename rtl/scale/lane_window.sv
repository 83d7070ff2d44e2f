// pixel_window for PIXELS outputs a beat, each at its own position: tap k of `window` is a beat of
// every output's tap k. The sizes are in pixels. `fractions` lead `window` by two clocks of
// `enable`.
module lane_window
  import goldpel_pkg::*;
#(
    parameter int PIXELS = 4,
    parameter int PIXEL_W = 8,
    parameter int TAPS = 6,
    parameter int FRAC = 28,
    parameter int MAX_STEP = 1,
    parameter bit ZERO_EDGES = 0,
    parameter bit FIXED = 0,  // The geometry is constant; see counter_bits.
    localparam int WIDTH = PIXELS * PIXEL_W
) (
    input  logic                    clk,
    input  logic                    restart,   // The reset between pictures.
    input  logic [      SIZE_W-1:0] in_size,   // In pixels.
    input  logic [      SIZE_W-1:0] out_size,  // In pixels.
    input  logic [WHOLE_W+FRAC-1:0] start,     // In input pixels, with FRAC fraction bits.
    input  logic [WHOLE_W+FRAC-1:0] step,      // Likewise.
    input  logic [       WIDTH-1:0] in_data,
    input  logic                    in_valid,
    output logic                    in_ready,
    input  logic                    enable,    // The pipeline moves on.
    output logic [  TAPS*WIDTH-1:0] window,
    output logic                    window_valid,
    output logic [ PIXELS*FRAC-1:0] fractions  // Of each lane's position.
);

  // The walker follows the last lane, in beats: the same position, with the point further left.
  localparam int LANE_W = $clog2(PIXELS), POSITION_W = WHOLE_W + LANE_W + FRAC;
  localparam int BEATS = ((PIXELS - 1) * MAX_STEP + TAPS - 2) / PIXELS + 2;

  /* verilator lint_off UNUSEDSIGNAL */  // The oldest beat may be needed only in part.
  logic [BEATS*WIDTH-1:0] row;
  /* verilator lint_on UNUSEDSIGNAL */
  logic [POSITION_W-1:0] last_start;
  logic [LANE_W+FRAC-1:0] place;
  logic [SIZE_W-1:0] beats;
  logic row_valid, unused_advance;

  always_ff @(posedge clk) begin
    last_start <= POSITION_W'(start) + lane[0].lag;
    beats <= beats_of(out_size, PIXELS);
    if (enable) window_valid <= row_valid;
    if (restart) window_valid <= 1'b0;
  end

  pixel_window #(
      .WIDTH(WIDTH), .TAPS(BEATS), .FRAC(LANE_W + FRAC), .ZERO_EDGES(ZERO_EDGES), .LOCKSTEP(1),
      .PIXELS(PIXELS), .FIXED(FIXED)
  ) beats_around (
      .clk, .restart, .in_size, .out_size(beats), .start(last_start), .step({step, LANE_W'(0)}),
      .in_data, .in_valid, .in_ready, .window(row), .window_valid(row_valid), .window_ready(enable),
      .advance(unused_advance), .fraction(place)
  );

  for (genvar p = 0; p < PIXELS; p++) begin : lane
    // A lane's newest tap lies up to BEHIND pixels before the newest beat.
    localparam int STEPS = PIXELS - 1 - p, BEHIND = STEPS * MAX_STEP;
    localparam int OFFSET_W = $clog2(BEHIND + PIXELS);
    localparam int LOWEST = (BEATS - 1) * PIXELS - BEHIND - (TAPS - 1);

    /* verilator lint_off UNUSEDSIGNAL */  // Only the first lane needs all of it.
    logic [POSITION_W-1:0] lag, exact_lag;
    /* verilator lint_on UNUSEDSIGNAL */
    logic [OFFSET_W+FRAC-1:0] lead, position;
    logic [OFFSET_W-1:0] offset;

    constant_multiply #(.WIDTH(POSITION_W), .FACTOR(STEPS)) steps (
        .value(POSITION_W'(step)), .product(exact_lag)
    );

    always_ff @(posedge clk) begin
      lag <= exact_lag;
      lead <= {OFFSET_W'(BEHIND), FRAC'(0)} - (OFFSET_W + FRAC)'(lag);
      if (enable) position <= (OFFSET_W + FRAC)'(place) + lead;
      if (enable) offset <= position[FRAC+:OFFSET_W];
    end
    assign fractions[p*FRAC+:FRAC] = position[FRAC-1:0];

    for (genvar k = 0; k < TAPS; k++) begin : tap
      logic [PIXEL_W-1:0] choices[BEHIND+PIXELS];

      for (genvar n = 0; n < BEHIND + PIXELS; n++) begin : choice
        assign choices[n] = row[(LOWEST+k+n)*PIXEL_W+:PIXEL_W];
      end
      always_ff @(posedge clk) if (enable) window[k*WIDTH+p*PIXEL_W+:PIXEL_W] <= choices[offset];
    end
  end

endmodule
