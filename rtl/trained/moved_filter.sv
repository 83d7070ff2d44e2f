// The second filter of deinterlace=trained-mc, for one component. It runs beside field_filter, and
// corrects that one's pixel filter_latency(CORRECTION_TAPS) + 1 clocks later.
module moved_filter
  import goldpel_pkg::*, trained_pkg::*;
#(
    parameter int DEPTH = 8,
    parameter int WEIGHT = fixed(SIGNED, 1, 9),
    parameter int TAP_WEIGHT = node(SIGNED, 4, 9, HALF_UP, SATURATE),
    parameter int OUTPUT = node(UNSIGNED, DEPTH, 0, HALF_UP, SATURATE),
    parameter FILE0 = "", FILE1 = "", FILE2 = "", FILE3 = "", FILE4 = "", FILE5 = "",
    localparam int WORD_W = CORRECTION_TAPS * width_of(WEIGHT), COLUMN_W = FIELD_LINES * DEPTH
) (
    input  logic                     clk,
    input  logic [       TABLES-1:0] write,       // These four: see class_filter.
    input  logic [TABLES*ADDR_W-1:0] write_addr,
    input  logic [TABLES*WORD_W-1:0] write_data,
    input  logic                     bank,
    input  logic                     step,
    input  logic [     COLUMN_W-1:0] samples,     // In field_shell's order, along the vector.
    input  logic [              2:0] phase,       // By which that misses the rows, in eighths.
    input  logic [   4*MEASURES-1:0] unmoved,     // These three: from field_filter.
    input  logic                     is_settled,  // The pixel is still, or woven.
    input  logic [        DEPTH-1:0] estimate,
    output logic [        DEPTH-1:0] pixel
);

  localparam int TAP_W = DEPTH + 2, PAIRS = CORRECTION_TAPS - 3, MOVED = MEASURES;

  // In tables 3 and 4, the phase takes the place of the first comparison.
  localparam logic [16*TABLES-1:0] CLASSIFIERS = {
    {5'(MOVED + GAP), 5'(GAP), 5'(MOTION), 1'b1},
    {5'(MOVED + GAP), 5'(GAP), 5'(MOVED + COMB), 1'b1},
    {5'(MOVED + MOTION), 5'(GAP), 5'(CURVATURE), 1'b1},
    {5'(MOVED + MOTION), 5'(CURVATURE), 5'(MOTION), 1'b1},
    {5'(MOVED + PAST), 5'(MOVED + FUTURE), 5'(MOVED + COMB), 1'b1},
    {5'(MOVED + GAP), 5'(CURVATURE), 5'(MOVED + MOTION), 1'b1}
  };

  logic [FIELD_LINES*8-1:0] levels;
  logic [4*MEASURES-1:0] measures;
  logic [TABLES*ROW_W-1:0] compared, by_phase, rows;
  logic [2:0] late_phase;
  logic was_settled, unused_is_still;

  for (genvar k = 0; k < FIELD_LINES; k++) begin : line
    logic [DEPTH:0] sample;

    assign {levels[8*k+:8], sample} = {samples[(k+1)*DEPTH-8+:8], 1'b0, samples[k*DEPTH+:DEPTH]};
  end
  for (genvar k = 0; k < TABLES; k++) begin : classifier
    logic [ROW_W-1:0] row;

    assign row = compared[k*ROW_W+:ROW_W];
    assign by_phase[k*ROW_W+:ROW_W] = k == 3 || k == 4 ? {late_phase, row[4:0]} : row;
  end

  field_levels measure (.clk, .step, .levels, .measures, .is_still(unused_is_still));
  class_rows #(.COUNT(2 * MEASURES), .CLASSIFIERS(CLASSIFIERS)) classify (
      .clk, .step, .measures({measures, unmoved}), .rows(compared)
  );

  // Each pair's lines are opposite each other: see field_taps for their order.
  localparam int EARLY_W = (PAIRS + 1) * (DEPTH + 1) + 2 * TAP_W;

  logic [PAIRS*(DEPTH+1)-1:0] sums, late_sums;
  logic [EARLY_W-1:0] stepped;
  logic [DEPTH:0] near, late_near, past, future, base;
  logic [TAP_W-1:0] between, outer, late_between, late_outer, own;
  logic [CORRECTION_TAPS*TAP_W-1:0] taps, exact;
  logic [TABLES*ROW_W-1:0] late_rows;
  logic is_plain;

  assign {past, future} = {line[4].sample + line[5].sample, line[12].sample + line[13].sample};

  always_ff @(posedge clk) begin
    if (step) begin
      sums <= {line[13].sample + line[4].sample, line[12].sample + line[5].sample,
               line[11].sample + line[6].sample, line[9].sample + line[8].sample,
               line[10].sample + line[7].sample, line[3].sample + line[0].sample};
      near <= line[1].sample + line[2].sample;
      between <= {1'b0, line[7].sample} - {1'b0, line[10].sample};
      outer <= {1'b0, past} - {1'b0, future};
      was_settled <= is_settled;
    end
    {taps, rows, base} <= {is_plain ? $bits(taps)'(0) : exact, late_rows, estimate, 1'b0};
  end

  delay_line #(.WIDTH(3), .DEPTH(FIELD_LATENCY + 1)) phase_beside (
      .clk, .clear(1'b0), .enable(step), .value(phase), .delayed(late_phase)
  );
  delay_line #(.WIDTH(EARLY_W), .DEPTH(FIELD_LATENCY)) beside_classifier (
      .clk, .clear(1'b0), .enable(step), .value({sums, near, between, outer}), .delayed(stepped)
  );
  delay_line #(
      .WIDTH(EARLY_W + TABLES * ROW_W + 1), .DEPTH(filter_latency(FIELD_TAPS))
  ) beside_first (
      .clk, .clear(1'b0), .enable(1'b1), .value({stepped, by_phase, was_settled}),
      .delayed({late_sums, late_near, late_between, late_outer, late_rows, is_plain})
  );

  for (genvar k = 0; k < PAIRS; k++) begin : pair
    assign exact[k*TAP_W+:TAP_W] = {1'b0, late_sums[k*(DEPTH+1)+:DEPTH+1]} - {1'b0, late_near};
  end

  assign own = {1'b0, estimate, 1'b0} - {1'b0, late_near};
  assign exact[PAIRS*TAP_W+:3*TAP_W] = {own, late_outer, late_between};

  class_filter #(
      .DEPTH(DEPTH), .TAPS(CORRECTION_TAPS), .TAP_W(TAP_W), .WEIGHT(WEIGHT),
      .TAP_WEIGHT(TAP_WEIGHT), .OUTPUT(OUTPUT), .FILE0(FILE0), .FILE1(FILE1), .FILE2(FILE2),
      .FILE3(FILE3), .FILE4(FILE4), .FILE5(FILE5)
  ) filter (
      .clk, .write, .write_addr, .write_data, .bank, .rows, .taps, .base,
      .low({DEPTH{1'b0}}), .high({DEPTH{1'b1}}), .pixel
  );

endmodule
