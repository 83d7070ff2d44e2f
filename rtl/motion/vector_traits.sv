// Gives each vector its direction, and its slowness: 1 when still, and 0 from 64/9 pixels on.
// It takes one vector at a time, and holds it until the result has been taken.
module vector_traits
  import goldpel_pkg::*, motion_pkg::*;
#(
    parameter int LENGTH = node(UNSIGNED, 8, 4, HALF_UP, SATURATE),
    parameter int DIRECTION = node(SIGNED, 2, 6, HALF_AWAY, SATURATE),
    localparam int DIRECTION_W = signed_width_of(DIRECTION), SLOW_FRAC = frac_of(LENGTH) + 6
) (
    input  logic                     clk,
    input  logic                     restart,    // The reset between pictures.
    input  logic [   2*VECTOR_W-1:0] vector,
    input  logic                     in_valid,
    output logic                     in_ready,
    output logic [2*DIRECTION_W-1:0] direction,  // {y, x}, as the node DIRECTION.
    output logic [      SLOW_FRAC:0] slowness,   // With SLOW_FRAC fraction bits.
    output logic                     out_valid,
    input  logic                     out_ready
);

  localparam int FRAC = frac_of(LENGTH), ROUNDED_W = signed_width_of(LENGTH), LENGTH_W = FRAC + 8;

  logic [ROUNDED_W-1:0] rounded;
  logic [LENGTH_W-1:0] length;
  logic [LENGTH_W+3:0] speed;

  assign in_ready = out_valid && out_ready;
  assign speed = {4'b0, length} + {1'b0, length, 3'b0};
  assign slowness = speed >> SLOW_FRAC != 0 ? '0 : (1 << SLOW_FRAC) - (SLOW_FRAC + 1)'(speed);

  vector_length #(.PART(fixed(SIGNED, VECTOR_W - 2, 2)), .LENGTH(LENGTH), .OUT_W(ROUNDED_W)) size (
      .clk, .value(vector), .length(rounded)
  );
  range_clamp #(.IN_W(ROUNDED_W), .OUT_W(LENGTH_W), .HIGH(128 << FRAC), .LOW(0)) as_divisor (
      .value(rounded), .result(length)
  );
  delay_line #(.DEPTH(frac_of(DIRECTION) + 10)) valid (
      .clk, .clear(restart || in_ready), .enable(1'b1), .value(in_valid), .delayed(out_valid)
  );

  for (genvar k = 0; k < 2; k++) begin : axis
    divider #(
        .DIVIDEND_W(VECTOR_W), .DIVISOR_W(LENGTH_W), .POINT(2 - FRAC), .WHOLE(0), .NODE(DIRECTION),
        .OUT_W(DIRECTION_W)
    ) to_unit (
        .clk, .enable(1'b1), .dividend(vector[k*VECTOR_W+:VECTOR_W]), .divisor(length),
        .quotient(direction[k*DIRECTION_W+:DIRECTION_W])
    );
  end

endmodule
