// A sweep along edges, a pixel a clock. The 4x4 squares of pixels around each pixel vote. If an
// edge is dominant and the pixel is not known, it becomes the mean of its two neighbours along the
// edge. See unrolled_sweep for a word.
module unrolled_edges
  import goldpel_pkg::*, refine_pkg::*;
#(
    parameter int COMPONENTS = 1,
    parameter int DEPTH = 8,
    parameter int W = 15,
    parameter int MAX_WIDTH = 2048,
    parameter int ESTIMATE = node(UNSIGNED, 8, 6, HALF_UP, SATURATE),
    localparam int WORD_W = 1 + COMPONENTS * W
) (
    input  logic                   clk,
    input  logic                   restart,     // The reset between pictures.
    input  logic [     SIZE_W-1:0] line_width,  // Of this picture, in pixels.
    input  logic [     SIZE_W-1:0] lines,
    input  logic [THRESHOLD_W-1:0] threshold,   // A gradient above it votes; in 8-bit levels.
    input  logic [     WORD_W-1:0] in_data,
    input  logic                   in_valid,
    output logic                   in_ready,
    output logic [     WORD_W-1:0] out_data,
    output logic                   out_valid,
    input  logic                   out_ready
);

  localparam int VALUES_W = COMPONENTS * W, COLUMN_W = 5 * VALUES_W;
  localparam int GUIDE = frac_of(ESTIMATE) + DEPTH - 8;
  localparam int PART_W = GRADIENT_W + 2, TOTAL_W = GRADIENT_W + 4, BOTH_W = 8 * PART_W + COLUMN_W;

  logic [COLUMN_W-1:0] rows, own, column;
  /* verilator lint_off UNUSEDSIGNAL */  // No square or edge reaches some of these.
  logic [COLUMN_W-1:0] previous, next;
  logic [5*BOTH_W-1:0] window;
  /* verilator lint_on UNUSEDSIGNAL */
  logic [8*PART_W-1:0] early_parts, parts;
  logic [8*TOTAL_W-1:0] totals;
  logic [3:0] marked;  // The pixel is known, at each window and between them.
  logic rows_valid, rows_ready, squares_valid, votes, parts_valid, parts_ready, valid, enable;

  centred_lines #(
      .WIDTH(VALUES_W), .CARRY_W(1), .RADIUS(2), .LOCKSTEP(1), .MAX_WIDTH(MAX_WIDTH)
  ) vertical (
      .clk, .restart, .line_width, .lines, .in_data(in_data[VALUES_W-1:0]),
      .in_carry(in_data[VALUES_W]), .in_valid, .in_ready, .rows, .carry(marked[0]),
      .out_valid(rows_valid), .out_ready(rows_ready)
  );
  centred_columns #(.WIDTH(COLUMN_W), .CARRY_W(1), .LOCKSTEP(1)) for_squares (
      .clk, .restart, .line_width, .in_data(rows), .in_carry(marked[0]), .in_valid(rows_valid),
      .in_ready(rows_ready), .columns({next, own, previous}), .carry(marked[1]),
      .out_valid(squares_valid), .out_ready(votes)
  );
  pipeline_tail #(
      .CARRY_W(1 + COLUMN_W), .RESULT_W(8 * PART_W), .LATENCY(GRADIENT_LATENCY + 2)
  ) after_votes (
      .clk, .restart, .enable(votes), .in_carry({marked[1], own}), .in_valid(squares_valid),
      .result(early_parts), .out_carry({marked[2], column}), .out_result(parts),
      .out_valid(parts_valid), .out_ready(parts_ready)
  );
  centred_columns #(.WIDTH(BOTH_W), .CARRY_W(1), .RADIUS(2), .LOCKSTEP(1)) for_edges (
      .clk, .restart, .line_width, .in_data({parts, column}), .in_carry(marked[2]),
      .in_valid(parts_valid), .in_ready(parts_ready), .columns(window), .carry(marked[3]),
      .out_valid(valid), .out_ready(enable)
  );

  for (genvar r = 0; r < 4; r++) begin : square
    logic [8*GRADIENT_W-1:0] cast;

    edge_gradient gradient (
        .clk, .enable(votes), .threshold, .votes(cast),
        .top_left(own[r*VALUES_W+GUIDE+:8]), .bottom_left(own[(r+1)*VALUES_W+GUIDE+:8]),
        .top_right(next[r*VALUES_W+GUIDE+:8]), .bottom_right(next[(r+1)*VALUES_W+GUIDE+:8])
    );
  end

  for (genvar k = 0; k < 8; k++) begin : tally
    logic [4*PART_W-1:0] in_column;
    logic [4*TOTAL_W-1:0] in_row;

    for (genvar n = 0; n < 4; n++) begin : term
      assign in_column[n*PART_W+:PART_W] = PART_W'(square[n].cast[k*GRADIENT_W+:GRADIENT_W]);
      assign in_row[n*TOTAL_W+:TOTAL_W] = TOTAL_W'(window[n*BOTH_W+COLUMN_W+k*PART_W+:PART_W]);
    end

    adder_tree #(.COUNT(4), .WIDTH(PART_W)) down (
        .clk, .enable(votes), .terms(in_column), .sum(early_parts[k*PART_W+:PART_W])
    );
    adder_tree #(.COUNT(4), .WIDTH(TOTAL_W)) across (
        .clk, .enable, .terms(in_row), .sum(totals[k*TOTAL_W+:TOTAL_W])
    );
  end

  logic [VALUES_W-1:0] means, kept;
  logic [2:0] orientation;
  logic is_dominant, follows, is_known, has_mean;

  edge_winner #(.WIDTH(TOTAL_W)) winner (.clk, .enable, .totals, .orientation, .is_dominant);

  for (genvar c = 0; c < COMPONENTS; c++) begin : component
    logic [W:0] sums[8];
    logic [W:0] sum;
    logic [W-1:0] rounded;

    for (genvar k = 0; k < 8; k++) begin : way
      localparam int CENTRE = 2 * BOTH_W + 2 * VALUES_W + c * W;
      localparam int STEP = 32'($signed(RIGHTWARDS[4*k+:4])) * BOTH_W
                          + 32'(DOWNWARDS[4*k+:4]) * VALUES_W;

      logic signed [W-1:0] later, earlier;
      logic [W:0] both;

      assign {later, earlier, sums[k]} = {window[CENTRE+STEP+:W], window[CENTRE-STEP+:W], both};

      delay_line #(.WIDTH(W + 1), .DEPTH(2 + WINNER_LATENCY)) beside_winner (
          .clk, .clear(1'b0), .enable, .value((W + 1)'(later) + (W + 1)'(earlier)), .delayed(both)
      );
    end

    requantise #(.IN_W(W + 1), .IN_FRAC(frac_of(ESTIMATE) + 1), .NODE(ESTIMATE), .OUT_W(W)) round (
        .value(sum), .result(rounded)
    );

    always_ff @(posedge clk) if (enable) {sum, means[c*W+:W]} <= {sums[orientation], rounded};
  end

  delay_line #(.DEPTH(2)) beside_mean (
      .clk, .clear(1'b0), .enable, .value(is_dominant), .delayed(follows)
  );
  sideband_delay #(.WIDTH(WORD_W), .DEPTH(4 + WINNER_LATENCY)) beside_edges (
      .clk, .restart, .enable, .in_data({marked[3], window[2*BOTH_W+2*VALUES_W+:VALUES_W]}),
      .in_valid(valid), .out_data({is_known, kept}), .out_valid(has_mean)
  );
  skid_buffer #(.WIDTH(WORD_W)) slice (
      .clk, .rst(restart), .in_data({is_known, follows && !is_known ? means : kept}),
      .in_valid(has_mean), .in_ready(enable), .out_data, .out_valid, .out_ready
  );

endmodule
