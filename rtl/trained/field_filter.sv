// The filter of deinterlace=trained, for one component. Columns pass at each `step`, and a column's
// pixel comes filter_latency(FIELD_TAPS) clocks after it has taken FIELD_LATENCY further steps.
module field_filter
  import goldpel_pkg::*, trained_pkg::*;
#(
    parameter int DEPTH = 8,
    parameter int WEIGHT = fixed(SIGNED, 1, 9),
    parameter int TAP_WEIGHT = node(SIGNED, 4, 9, HALF_UP, SATURATE),
    parameter int OUTPUT = node(UNSIGNED, DEPTH, 0, HALF_UP, SATURATE),
    parameter FILE0 = "", FILE1 = "", FILE2 = "", FILE3 = "", FILE4 = "", FILE5 = "",
    localparam int WORD_W = FIELD_TAPS * width_of(WEIGHT), COLUMN_W = FIELD_LINES * DEPTH
) (
    input  logic                     clk,
    input  logic [       TABLES-1:0] write,       // These four: see class_filter.
    input  logic [TABLES*ADDR_W-1:0] write_addr,
    input  logic [TABLES*WORD_W-1:0] write_data,
    input  logic                     bank,
    input  logic                     step,
    input  logic [     COLUMN_W-1:0] samples,     // These three: see field_taps.
    input  logic                     is_woven,
    input  logic                     takes_next,
    output logic [   4*MEASURES-1:0] measures,    // These two: see field_levels.
    output logic                     is_still,
    output logic [        DEPTH-1:0] pixel
);

  localparam int TAP_W = DEPTH + 2;
  localparam logic [16*TABLES-1:0] CLASSIFIERS = {
    {5'(MOTION), 5'(BETWEEN_HERE), 5'(GAP_HERE), 1'b1},
    {5'(BETWEEN), 5'(UPWARD), 5'(DOWNWARD), 1'b0},
    {5'(BETWEEN), 5'(LEFTWARD), 5'(RIGHTWARD), 1'b0},
    {5'(VERTICAL), 5'(RISING), 5'(FALLING), 1'b0},
    {5'(PAST), 5'(FUTURE), 5'(COMB), 1'b1},
    {5'(GAP), 5'(CURVATURE), 5'(MOTION), 1'b1}
  };

  logic [FIELD_LINES*8-1:0] levels;
  logic [TABLES*ROW_W-1:0] rows;
  logic [FIELD_TAPS*TAP_W-1:0] taps;
  logic [DEPTH:0] base;

  for (genvar k = 0; k < FIELD_LINES; k++) begin : top_bits
    assign levels[8*k+:8] = samples[(k+1)*DEPTH-8+:8];
  end

  field_levels measure (.clk, .step, .levels, .measures, .is_still);
  class_rows #(.CLASSIFIERS(CLASSIFIERS)) classify (.clk, .step, .measures, .rows);
  field_taps #(.DEPTH(DEPTH)) gather (
      .clk, .step, .samples, .is_still, .is_woven, .takes_next, .taps, .base
  );
  class_filter #(
      .DEPTH(DEPTH), .TAPS(FIELD_TAPS), .TAP_W(TAP_W), .WEIGHT(WEIGHT), .TAP_WEIGHT(TAP_WEIGHT),
      .OUTPUT(OUTPUT), .FILE0(FILE0), .FILE1(FILE1), .FILE2(FILE2), .FILE3(FILE3), .FILE4(FILE4),
      .FILE5(FILE5)
  ) filter (
      .clk, .write, .write_addr, .write_data, .bank, .rows, .taps, .base,
      .low({DEPTH{1'b0}}), .high({DEPTH{1'b1}}), .pixel
  );

endmodule
