// A complex value's larger part or, if that is more, 7/8 of it and half of the smaller. Latency 2.
module fse_magnitude
  import goldpel_pkg::*;
#(
    parameter int SPECTRUM = node(SIGNED, 10, 10, HALF_UP, SATURATE),
    parameter int MAGNITUDE = node(UNSIGNED, 9, 6, HALF_UP, SATURATE),
    localparam int W = signed_width_of(SPECTRUM)
) (
    input  logic                           clk,
    input  logic [                2*W-1:0] value,
    output logic [width_of(MAGNITUDE)-1:0] magnitude
);

  logic signed [W-1:0] re, im;
  logic [W-1:0] a, b;
  logic [W+3:0] greater, lesser, mixed;
  logic [width_of(MAGNITUDE)-1:0] rounded;

  assign {im, re} = value;
  assign {greater, lesser} = a > b ? {4'b0, a, 4'b0, b} : {4'b0, b, 4'b0, a};
  assign mixed = (greater << 3) - greater + (lesser << 2);

  requantise #(.IN_W(W + 4), .IN_FRAC(frac_of(SPECTRUM) + 3), .NODE(MAGNITUDE)) round (
      .value(mixed > greater << 3 ? mixed : greater << 3), .result(rounded)
  );

  always_ff @(posedge clk) begin
    {a, b} <= {re < 0 ? -re : re, im < 0 ? -im : im};
    magnitude <= rounded;
  end

endmodule
