// The length of {y, x} to within 3%: the larger part or, if that is more, 7/8 of it and half of the
// smaller. Latency 5.
module vector_length
  import goldpel_pkg::*;
#(
    parameter int PART = fixed(SIGNED, 10, 10),
    parameter int LENGTH = node(UNSIGNED, 9, 6, HALF_UP, SATURATE),
    parameter int OUT_W = width_of(LENGTH),
    localparam int W = signed_width_of(PART)
) (
    input  logic             clk,
    input  logic [  2*W-1:0] value,  // {y, x}, each as PART.
    output logic [OUT_W-1:0] length  // As the node LENGTH.
);

  logic signed [W-1:0] x, y;
  logic [W-1:0] a, b, greater, lesser;
  logic [W+3:0] whole, mixed, exact;
  logic [OUT_W-1:0] rounded;

  assign {y, x} = value;

  requantise #(.IN_W(W + 4), .IN_FRAC(frac_of(PART) + 3), .NODE(LENGTH), .OUT_W(OUT_W)) round (
      .value(exact), .result(rounded)
  );

  always_ff @(posedge clk) begin
    {a, b} <= {x < 0 ? -x : x, y < 0 ? -y : y};
    {greater, lesser} <= a > b ? {a, b} : {b, a};
    whole <= {1'b0, greater, 3'b0};
    mixed <= {1'b0, greater, 3'b0} - {4'b0, greater} + {2'b0, lesser, 2'b0};
    exact <= mixed > whole ? mixed : whole;
    length <= rounded;
  end

endmodule
