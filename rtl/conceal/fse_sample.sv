// From a pixel's word, its weight, and the pixel times its share. See fse_pkg for the latencies.
module fse_sample
  import goldpel_pkg::*, fse_pkg::*;
#(
    parameter int DEPTH = 8,
    parameter int WEIGHT_W = 14,
    parameter int SHARE_W = 29,
    parameter int SAMPLE = node(UNSIGNED, 9, 12, HALF_UP, SATURATE),
    localparam int SAMPLE_W = signed_width_of(SAMPLE)
) (
    input  logic                       clk,
    input  logic [       REUSE_FRAC:0] reuse,   // A concealed pixel's weight, in 16ths.
    input  logic [$clog2(SHARE_W)-1:0] shift,   // Brings the window's weights to a sum of 1/2 to 1.
    input  logic [       WEIGHT_W-1:0] nearness,  // From the table of weights.
    input  logic                       counts,  // The pixel is in the picture, and not lost.
    input  logic                       was_lost,  // It has been concealed.
    input  logic [            DEPTH:0] level,   // The pixel, or 2 ** DEPTH for the weights.
    output logic [        SHARE_W-1:0] weight,
    output logic [       SAMPLE_W-1:0] sample   // As the node SAMPLE.
);

  localparam int EXACT_W = SHARE_W + DEPTH + 3;

  logic [REUSE_FRAC:0] trust;
  logic [WEIGHT_W-1:0] own_nearness;
  logic [SHARE_W-1:0] share;
  logic [DEPTH:0] late_level;
  logic signed [EXACT_W-1:0] exact;
  logic [SAMPLE_W-1:0] rounded;

  delay_line #(.WIDTH(DEPTH + 1), .DEPTH(3)) beside_share (
      .clk, .clear(1'b0), .enable(1'b1), .value(level), .delayed(late_level)
  );
  multiplier #(.A_W(SHARE_W + 1), .B_W(DEPTH + 2)) weigh (
      .clk, .enable(1'b1), .a({1'b0, share}), .b({1'b0, late_level}), .product(exact)
  );
  requantise #(.IN_W(EXACT_W), .IN_FRAC(SHARE_W), .NODE(SAMPLE), .OUT_W(SAMPLE_W)) round (
      .value(exact), .result(rounded)
  );

  always_ff @(posedge clk) begin
    trust <= !counts ? '0 : was_lost ? reuse : 1 << REUSE_FRAC;
    own_nearness <= nearness;
    weight <= SHARE_W'(own_nearness) * SHARE_W'(trust);
    share <= weight << shift;
    sample <= rounded;
  end

endmodule
