// One axis of the polyphase scaler: window, weights, dot product, rounding.
module scale_pass
  import goldpel_pkg::*;
#(
    parameter bit VERTICAL = 1,
    parameter int COMPONENTS = 1,
    parameter int PIXELS = 1,
    /* verilator lint_off UNUSEDPARAM */
    parameter int MAX_STEP = 1,  // With more than one pixel a beat: the step, rounded up.
    /* verilator lint_on UNUSEDPARAM */
    parameter int MAX_WIDTH = 2048,
    parameter int TAPS = 6,
    parameter int PHASES = 256,
    parameter int STEP_FRAC = 28,
    parameter bit ZERO_EDGES = 0,
    parameter bit MIRRORS = 0,  // See mirror_taps.
    parameter int INPUT = fixed(UNSIGNED, 8, 0),
    parameter int COEFF = fixed(SIGNED, 2, 12),
    parameter int OUTPUT = node(SIGNED, 10, 4, HALF_UP, SATURATE),
    parameter COEFF_FILE = "",
    parameter bit FIXED = 0,  // The geometry and the table are constant.
    parameter int WEIGHT = COEFF  // The part of COEFF that is multiplied.
) (
    input  logic                                          clk,
    input  logic                                          restart,  // The reset between pictures.
    /* verilator lint_off UNUSEDSIGNAL */  // A horizontal pass needs no line width.
    // Of this picture, in pixels.
    input  logic [                            SIZE_W-1:0] line_width,
    /* verilator lint_on UNUSEDSIGNAL */
    // Of the input, along this axis.
    input  logic [                            SIZE_W-1:0] in_size,
    // Of the output, along this axis.
    input  logic [                            SIZE_W-1:0] out_size,
    input  logic [                 WHOLE_W+STEP_FRAC-1:0] start,    // In inputs; see window_walker.
    input  logic [                 WHOLE_W+STEP_FRAC-1:0] step,     // Likewise.
    input  logic                                          bank,     // Of the tables, in use.
    input  logic                                          coeff_we,
    input  logic [                      $clog2(PHASES):0] coeff_addr,  // {bank, row}
    // One phase's taps, the first lowest.
    input  logic [              TAPS*width_of(COEFF)-1:0] coeff_data,
    input  logic [ PIXELS*COMPONENTS*width_of(INPUT)-1:0] in_data,  // As INPUT.
    input  logic                                          in_valid,
    output logic                                          in_ready,
    output logic [PIXELS*COMPONENTS*width_of(OUTPUT)-1:0] out_data,  // As the node OUTPUT.
    output logic                                          out_valid,
    input  logic                                          out_ready
);

  localparam int COEFF_W = width_of(COEFF), WEIGHT_W = width_of(WEIGHT);
  localparam int UNUSED_W = frac_of(COEFF) - frac_of(WEIGHT);  // The low bits of a coefficient.

  parameter_check #(.HOLDS(PHASES >= 2), .MESSAGE("PHASES must be at least 2")) check_phases ();
  parameter_check #(
      .HOLDS(!MIRRORS || PIXELS == 1), .MESSAGE("MIRRORS needs PIXELS to be 1")
  ) check_mirrors ();
  parameter_check #(
      .HOLDS(UNUSED_W >= 0 && UNUSED_W + WEIGHT_W <= COEFF_W),
      .MESSAGE("USED_X and USED_Y must lie within COEFF")
  ) check_weight ();

  localparam int IN_W = width_of(INPUT), OUT_W = width_of(OUTPUT), PIXEL_W = COMPONENTS * IN_W;
  localparam int BEAT_W = PIXELS * PIXEL_W, ROW_W = TAPS * COEFF_W;
  localparam int TABLES = VERTICAL ? 1 : PIXELS;  // Along a line, each lane has its own phase.
  localparam int PHASE_W = $clog2(PHASES), SCALED_W = STEP_FRAC + PHASE_W + 1;
  localparam int SUM_W = signed_width_of(INPUT) + signed_width_of(WEIGHT) + $clog2(TAPS);
  localparam int SUM_FRAC = frac_of(INPUT) + frac_of(WEIGHT);

  // A fixed mode keeps only the registers that its arithmetic needs. Six terms can be added in
  // a clock. Six multipliers can all lie beside their window, and twelve beside their adders.
  localparam int PRODUCTS = PIXELS * COMPONENTS * TAPS;
  localparam bit NARROW = FIXED && TAPS * WEIGHT_W <= 6;
  localparam bit OWN_PRODUCT = !FIXED || !fits_multiplier(INPUT, WEIGHT) || PRODUCTS > 12;
  localparam bit ISOLATED = OWN_PRODUCT || PIXELS > 1 || PRODUCTS > 6;
  localparam bit OWN_RESULT = !FIXED || (!NARROW && SUM_FRAC > frac_of(OUTPUT));
  localparam int SUM_LATENCY = NARROW ? 1 : 1 + 32'(ISOLATED) + 32'(OWN_PRODUCT) + $clog2(TAPS);
  localparam int LATENCY = SUM_LATENCY + 32'(OWN_RESULT);

  logic [TAPS*BEAT_W-1:0] window, pixels_in_use;
  logic [TABLES*STEP_FRAC-1:0] fractions;
  /* verilator lint_off UNUSEDSIGNAL */  // The bits outside WEIGHT.
  logic [TABLES*ROW_W-1:0] rows;
  /* verilator lint_on UNUSEDSIGNAL */
  logic window_valid, unused_advance;

  if (VERTICAL) begin : down
    line_window #(
        .WIDTH(BEAT_W), .TAPS(TAPS), .FRAC(STEP_FRAC), .MAX_WIDTH(MAX_WIDTH / PIXELS), .REPEATS(1),
        .ZERO_EDGES(ZERO_EDGES), .LOCKSTEP(1), .FIXED(FIXED)
    ) lines (
        .clk, .restart, .line_width(beats_of(line_width, PIXELS)), .in_size, .out_size, .start,
        .step, .in_data, .in_valid, .in_ready, .window, .window_valid, .window_ready(out_ready),
        .advance(unused_advance), .fraction(fractions)
    );
  end else if (PIXELS == 1) begin : across
    pixel_window #(
        .WIDTH(BEAT_W), .TAPS(TAPS), .FRAC(STEP_FRAC), .ZERO_EDGES(ZERO_EDGES), .LOCKSTEP(1),
        .FIXED(FIXED)
    ) pixels (
        .clk, .restart, .in_size, .out_size, .start, .step, .in_data, .in_valid, .in_ready,
        .window, .window_valid, .window_ready(out_ready), .advance(unused_advance),
        .fraction(fractions)
    );
  end else begin : across_in_lanes
    lane_window #(
        .PIXELS(PIXELS), .PIXEL_W(PIXEL_W), .TAPS(TAPS), .FRAC(STEP_FRAC), .MAX_STEP(MAX_STEP),
        .ZERO_EDGES(ZERO_EDGES), .FIXED(FIXED)
    ) pixels (
        .clk, .restart, .in_size, .out_size, .start, .step, .in_data, .in_valid, .in_ready,
        .enable(out_ready), .window, .window_valid, .fractions
    );
    assign unused_advance = 1'b0;
  end

  if (MIRRORS) begin : mirror
    mirror_taps #(.WIDTH(BEAT_W), .TAPS(TAPS)) edges (
        .clk, .restart, .repeats(VERTICAL ? line_width : SIZE_W'(1)), .in_size, .out_size,
        .next(window_valid && out_ready), .window, .mirrored(pixels_in_use)
    );
  end else begin : no_mirror
    assign pixels_in_use = window;
  end

  for (genvar t = 0; t < TABLES; t++) begin : copy
    logic [SCALED_W-1:0] fraction;
    logic [PHASE_W-1:0] phase;

    // Only wiring where PHASES is a power of two.
    assign fraction = SCALED_W'(fractions[t*STEP_FRAC+:STEP_FRAC]);
    assign phase = PHASE_W'(fraction * SCALED_W'(PHASES) >> STEP_FRAC);

    table_ram #(.WIDTH(ROW_W), .ROWS(PHASES), .FILE(COEFF_FILE)) coefficients (
        .clk, .write(coeff_we), .write_addr(coeff_addr), .write_data(coeff_data),
        .enable(out_ready), .read_addr({bank, phase}), .read_data(rows[t*ROW_W+:ROW_W])
    );
  end

  for (genvar c = 0; c < PIXELS * COMPONENTS; c++) begin : sample
    logic [TAPS*IN_W-1:0] samples;
    logic [TAPS*WEIGHT_W-1:0] weights;
    logic signed [SUM_W-1:0] sum;
    logic [OUT_W-1:0] rounded, result;

    for (genvar k = 0; k < TAPS; k++) begin : tap
      assign samples[k*IN_W+:IN_W] = pixels_in_use[k*BEAT_W+c*IN_W+:IN_W];
      assign weights[k*WEIGHT_W+:WEIGHT_W] =
          rows[c/COMPONENTS%TABLES*ROW_W+k*COEFF_W+UNUSED_W+:WEIGHT_W];
    end

    if (NARROW) begin : in_logic
      narrow_dot_product #(.TAPS(TAPS), .SAMPLE(INPUT), .WEIGHT(WEIGHT)) filter (
          .clk, .enable(out_ready), .samples, .weights, .sum
      );
    end else begin : in_multipliers
      dot_product #(
          .TAPS(TAPS), .SAMPLE(INPUT), .WEIGHT(WEIGHT), .ISOLATED(ISOLATED),
          .OWN_PRODUCT(OWN_PRODUCT)
      ) filter (
          .clk, .enable(out_ready), .samples, .weights, .sum
      );
    end

    requantise #(.IN_W(SUM_W), .IN_FRAC(SUM_FRAC), .NODE(OUTPUT)) round (
        .value(sum), .result(rounded)
    );

    if (OWN_RESULT) begin : held
      always_ff @(posedge clk) if (out_ready) result <= rounded;
    end else begin : exact
      assign result = rounded;
    end
    assign out_data[c*OUT_W+:OUT_W] = result;
  end

  delay_line #(.DEPTH(LATENCY)) valid (
      .clk, .clear(restart), .enable(out_ready), .value(window_valid), .delayed(out_valid)
  );

endmodule
