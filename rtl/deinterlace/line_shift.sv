// The shift between five columns of two lines, or zero if it is 2 or more.
// Latency LINE_SHIFT_LATENCY + frac_of(SHIFT).
module line_shift
  import goldpel_pkg::*;
#(
    parameter int DEPTH = 8,
    parameter int TERM = node(SIGNED, 9, 2, HALF_UP, SATURATE),
    parameter int SHIFT = node(SIGNED, 3, 4, HALF_AWAY, SATURATE),
    localparam int SHIFT_W = frac_of(SHIFT) + 2
) (
    input  logic                      clk,
    input  logic                      enable,  // The pipeline moves on.
    input  logic        [5*DEPTH-1:0] above,   // The leftmost lowest.
    input  logic        [5*DEPTH-1:0] below,
    output logic signed [SHIFT_W-1:0] shift    // In pixels, with SHIFT's fraction bits.
);

  localparam int FIT_W = 2 * signed_width_of(TERM) + 4;
  localparam int QUOTIENT_W = larger(signed_width_of(SHIFT), SHIFT_W + 1);
  localparam logic [FIT_W-1:0] DAMPING = FIT_W'(4) << 2 * frac_of(TERM);
  localparam logic signed [QUOTIENT_W-1:0] REACH = QUOTIENT_W'(2) << frac_of(SHIFT);

  logic [5*(DEPTH+1)-1:0] first, second;
  logic signed [FIT_W-1:0] along, mixed, dividend;
  logic [FIT_W-1:0] divisor;
  logic signed [QUOTIENT_W-1:0] quotient;

  for (genvar k = 0; k < 5; k++) begin : column
    assign first[k*(DEPTH+1)+:DEPTH+1] = {1'b0, above[k*DEPTH+:DEPTH]};
    assign second[k*(DEPTH+1)+:DEPTH+1] = {1'b0, below[k*DEPTH+:DEPTH]};
  end

  pair_fit #(.POINTS(5), .IN_W(DEPTH + 1), .IN_FRAC(DEPTH - 8), .TERM(TERM)) fit (
      .clk, .enable, .first, .second, .along, .mixed
  );
  divider #(
      .DIVIDEND_W(FIT_W), .DIVISOR_W(FIT_W), .WHOLE(1), .NODE(SHIFT), .OUT_W(QUOTIENT_W)
  ) division (
      .clk, .enable, .dividend, .divisor, .quotient(quotient)
  );

  always_ff @(posedge clk) begin
    if (enable) begin
      dividend <= -mixed;
      divisor <= along + DAMPING;
      shift <= quotient > -REACH && quotient < REACH ? SHIFT_W'(quotient) : '0;
    end
  end

endmodule
