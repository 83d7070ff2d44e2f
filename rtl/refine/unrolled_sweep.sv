// One sweep of a whole picture, a pixel a clock: each pixel that is not known becomes the mean of
// its four neighbours as they came. A word is {is_known, values}; see refine_sweeper for a value.
module unrolled_sweep
  import goldpel_pkg::*;
#(
    parameter int COMPONENTS = 1,
    parameter int W = 15,
    parameter int MAX_WIDTH = 2048,
    parameter int ESTIMATE = node(UNSIGNED, 8, 6, HALF_UP, SATURATE),
    localparam int WORD_W = 1 + COMPONENTS * W
) (
    input  logic              clk,
    input  logic              restart,     // The reset between pictures.
    input  logic [SIZE_W-1:0] line_width,  // Of this picture, in pixels.
    input  logic [SIZE_W-1:0] lines,
    input  logic [WORD_W-1:0] in_data,
    input  logic              in_valid,
    output logic              in_ready,
    output logic [WORD_W-1:0] out_data,
    output logic              out_valid,
    input  logic              out_ready
);

  localparam int VALUES_W = COMPONENTS * W, SUM_W = W + 2;

  logic [VALUES_W-1:0] above, own, below, left, centre, right, upper, lower, means, kept;
  logic marked, is_known, stays, rows_valid, rows_ready, valid, has_mean, enable;

  centred_lines #(.WIDTH(VALUES_W), .CARRY_W(1), .LOCKSTEP(1), .MAX_WIDTH(MAX_WIDTH)) vertical (
      .clk, .restart, .line_width, .lines, .in_data(in_data[VALUES_W-1:0]),
      .in_carry(in_data[VALUES_W]), .in_valid, .in_ready, .rows({below, own, above}),
      .carry(marked), .out_valid(rows_valid), .out_ready(rows_ready)
  );
  centred_columns #(.WIDTH(VALUES_W), .CARRY_W(1 + 2 * VALUES_W), .LOCKSTEP(1)) horizontal (
      .clk, .restart, .line_width, .in_data(own), .in_carry({marked, above, below}),
      .in_valid(rows_valid), .in_ready(rows_ready), .columns({right, centre, left}),
      .carry({is_known, upper, lower}), .out_valid(valid), .out_ready(enable)
  );

  for (genvar c = 0; c < COMPONENTS; c++) begin : component
    logic signed [W-1:0] west, east, north, south;
    logic [SUM_W-1:0] sum;
    logic [W-1:0] rounded;

    assign {west, east, north, south} = {left[c*W+:W], right[c*W+:W], upper[c*W+:W], lower[c*W+:W]};

    adder_tree #(.COUNT(4), .WIDTH(SUM_W)) tree (
        .clk, .enable, .terms({SUM_W'(west), SUM_W'(east), SUM_W'(north), SUM_W'(south)}), .sum
    );
    requantise #(.IN_W(SUM_W), .IN_FRAC(frac_of(ESTIMATE) + 2), .NODE(ESTIMATE), .OUT_W(W)) round (
        .value(sum), .result(rounded)
    );

    always_ff @(posedge clk) if (enable) means[c*W+:W] <= rounded;
  end

  sideband_delay #(.WIDTH(WORD_W), .DEPTH(3)) beside_means (
      .clk, .restart, .enable, .in_data({is_known, centre}), .in_valid(valid),
      .out_data({stays, kept}), .out_valid(has_mean)
  );
  skid_buffer #(.WIDTH(WORD_W)) slice (
      .clk, .rst(restart), .in_data({stays, stays ? kept : means}), .in_valid(has_mean),
      .in_ready(enable), .out_data, .out_valid, .out_ready
  );

endmodule
