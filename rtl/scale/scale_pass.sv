// One axis of the polyphase scaler: window, weights, dot product, rounding.
module scale_pass
  import goldpel_pkg::*;
#(
    parameter bit VERTICAL = 1,
    parameter int COMPONENTS = 1,
    parameter int MAX_WIDTH = 2048,
    parameter int TAPS = 6,
    parameter int PHASES = 256,
    parameter int STEP_FRAC = 28,
    parameter bit ZERO_EDGES = 0,
    parameter bit MIRRORS = 0,  // See mirror_taps.
    parameter int INPUT = fixed(UNSIGNED, 8, 0),
    parameter int COEFF = fixed(SIGNED, 2, 12),
    parameter int OUTPUT = node(SIGNED, 10, 4, HALF_UP, SATURATE),
    parameter COEFF_FILE = ""
) (
    input  logic                                   clk,
    input  logic                                   restart,
    /* verilator lint_off UNUSEDSIGNAL */  // A horizontal pass needs no line width.
    input  logic [                     SIZE_W-1:0] line_width,
    /* verilator lint_on UNUSEDSIGNAL */
    input  logic [                     SIZE_W-1:0] in_size,
    input  logic [                     SIZE_W-1:0] out_size,
    input  logic [          WHOLE_W+STEP_FRAC-1:0] start,
    input  logic [          WHOLE_W+STEP_FRAC-1:0] step,
    input  logic                                   bank,
    input  logic                                   coeff_we,
    input  logic [               $clog2(PHASES):0] coeff_addr,
    input  logic [       TAPS*width_of(COEFF)-1:0] coeff_data,
    input  logic [ COMPONENTS*width_of(INPUT)-1:0] in_data,
    input  logic                                   in_valid,
    output logic                                   in_ready,
    output logic [COMPONENTS*width_of(OUTPUT)-1:0] out_data,
    output logic                                   out_valid,
    input  logic                                   out_ready
);

  localparam int IN_W = width_of(INPUT), OUT_W = width_of(OUTPUT), PIXEL_W = COMPONENTS * IN_W;
  localparam int PHASE_W = $clog2(PHASES), SCALED_W = STEP_FRAC + PHASE_W + 1;
  localparam int SUM_W = signed_width_of(INPUT) + signed_width_of(COEFF) + $clog2(TAPS);
  localparam int LATENCY = $clog2(TAPS) + 2;

  logic [TAPS*PIXEL_W-1:0] window, pixels_in_use;
  logic window_valid, window_ready, advance;
  logic [STEP_FRAC-1:0] fraction;
  logic [PHASE_W-1:0] phase;
  logic [TAPS*width_of(COEFF)-1:0] weights;

  assign window_ready = out_ready;

  if (VERTICAL) begin : down
    line_window #(
        .WIDTH(PIXEL_W), .TAPS(TAPS), .FRAC(STEP_FRAC), .MAX_WIDTH(MAX_WIDTH), .REPEATS(1),
        .ZERO_EDGES(ZERO_EDGES)
    ) lines (.*);
  end else begin : across
    pixel_window #(.WIDTH(PIXEL_W), .TAPS(TAPS), .FRAC(STEP_FRAC), .ZERO_EDGES(ZERO_EDGES)) pixels (
        .*
    );
  end

  if (MIRRORS) begin : mirror
    mirror_taps #(.WIDTH(PIXEL_W), .TAPS(TAPS)) edges (
        .*, .repeats(VERTICAL ? line_width : SIZE_W'(1)), .next(window_valid && window_ready),
        .mirrored(pixels_in_use)
    );
  end else begin : no_mirror
    assign pixels_in_use = window;
  end

  // Only wiring where PHASES is a power of two.
  assign phase = PHASE_W'(SCALED_W'(fraction) * SCALED_W'(PHASES) >> STEP_FRAC);

  table_ram #(.WIDTH(TAPS * width_of(COEFF)), .ROWS(PHASES), .FILE(COEFF_FILE)) coefficients (
      .clk, .write(coeff_we), .write_addr(coeff_addr), .write_data(coeff_data),
      .enable(advance), .read_addr({bank, phase}), .read_data(weights)
  );

  for (genvar c = 0; c < COMPONENTS; c++) begin : component
    logic [TAPS*IN_W-1:0] samples;
    logic signed [SUM_W-1:0] sum;
    logic [OUT_W-1:0] rounded, result;

    for (genvar k = 0; k < TAPS; k++) begin : tap
      assign samples[k*IN_W+:IN_W] = pixels_in_use[k*PIXEL_W+c*IN_W+:IN_W];
    end

    dot_product #(.TAPS(TAPS), .SAMPLE(INPUT), .WEIGHT(COEFF)) filter (.*, .enable(out_ready));
    requantise #(.IN_W(SUM_W), .IN_FRAC(frac_of(INPUT) + frac_of(COEFF)), .NODE(OUTPUT)) round (
        .value(sum), .result(rounded)
    );

    always_ff @(posedge clk) if (out_ready) result <= rounded;
    assign out_data[c*OUT_W+:OUT_W] = result;
  end

  delay_line #(.DEPTH(LATENCY)) valid (
      .clk, .clear(restart), .enable(out_ready), .value(window_valid), .delayed(out_valid)
  );

endmodule
