// Holds a signed value between two constants, which the result's width must fit. Combinational.
module range_clamp
  import goldpel_pkg::*;
#(
    parameter int IN_W = 8,
    parameter int OUT_W = 6,
    parameter int HIGH = 16,
    parameter int LOW = -HIGH
) (
    input  logic signed [ IN_W-1:0] value,
    output logic        [OUT_W-1:0] result
);

  localparam int W = larger(IN_W, OUT_W + 1);
  localparam logic signed [W-1:0] LEAST = W'(LOW), MOST = W'(HIGH);

  logic signed [W-1:0] wide;

  assign wide = W'(value);
  assign result = OUT_W'(wide < LEAST ? LEAST : wide > MOST ? MOST : wide);

endmodule
