// The whole part of a quotient, a bit in each clock. It stands from W + 1 clocks after `start`.
module serial_divider #(
    parameter int W = 32,
    parameter int DIVISOR_W = 16
) (
    input  logic                 clk,
    input  logic                 start,
    input  logic [        W-1:0] dividend,  // At `start`.
    input  logic [DIVISOR_W-1:0] divisor,   // Throughout. Not 0.
    output logic [        W-1:0] quotient
);

  logic [$clog2(W+1)-1:0] bits_left;
  logic [DIVISOR_W-1:0] rest;
  logic [DIVISOR_W:0] lowered, trial;

  assign lowered = {rest, quotient[W-1]};
  assign trial = lowered - {1'b0, divisor};

  always_ff @(posedge clk) begin
    if (bits_left != 0) begin
      rest <= DIVISOR_W'(trial[DIVISOR_W] ? lowered : trial);
      {quotient, bits_left} <= {quotient[W-2:0], !trial[DIVISOR_W], bits_left - 1'b1};
    end
    if (start) {rest, quotient, bits_left} <= {DIVISOR_W'(0), dividend, $bits(bits_left)'(W)};
  end

endmodule
