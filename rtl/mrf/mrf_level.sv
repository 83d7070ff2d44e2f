// A sample in units of the threshold. Latency LEVEL_LATENCY.
module mrf_level
  import goldpel_pkg::*;
#(
    parameter int DEPTH = 8,
    parameter int INVERSE = node(UNSIGNED, 1, 16, FLOOR, SATURATE),
    parameter int LEVEL = node(UNSIGNED, 8, 7, HALF_UP, SATURATE)
) (
    input  logic                         clk,
    input  logic [            DEPTH-1:0] sample,
    input  logic [width_of(INVERSE)-1:0] inverse,  // Of the threshold, as the node INVERSE.
    output logic [  width_of(LEVEL)-1:0] level     // As the node LEVEL.
);

  localparam int PRODUCT_W = DEPTH + width_of(INVERSE) + 2;

  logic signed [PRODUCT_W-1:0] product;
  logic [width_of(LEVEL)-1:0] rounded;

  multiplier #(.A_W(DEPTH + 1), .B_W(width_of(INVERSE) + 1)) scale (
      .clk, .enable(1'b1), .a({1'b0, sample}), .b({1'b0, inverse}), .product
  );
  requantise #(.IN_W(PRODUCT_W), .IN_FRAC(DEPTH - 8 + frac_of(INVERSE)), .NODE(LEVEL)) round (
      .value(product), .result(rounded)
  );

  always_ff @(posedge clk) level <= rounded;

endmodule
