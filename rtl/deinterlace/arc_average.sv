// The missing pixel as the thesis has it: the mean of the two points at which a contour crosses the
// arcs, or of their ends if it passes them by. Latency ARC_AVERAGE_LATENCY + frac_of(SHIFT).
module arc_average
  import goldpel_pkg::*;
#(
    parameter int FIT_W = 26,
    parameter int ARC = node(UNSIGNED, 8, 1, HALF_UP, SATURATE),
    parameter int SHIFT = node(SIGNED, 3, 4, HALF_AWAY, SATURATE),
    parameter int OUTPUT = node(UNSIGNED, 8, 0, HALF_UP, SATURATE),
    localparam int ARC_W = signed_width_of(ARC)
) (
    input  logic                               clk,
    input  logic                               enable,  // The pipeline moves on.
    input  logic        [         6*ARC_W-1:0] points,  // See arc_fit.
    input  logic signed [           FIT_W-1:0] along,
    input  logic signed [           FIT_W-1:0] mixed,
    output logic        [width_of(OUTPUT)-1:0] pixel
);

  localparam int FRAC = frac_of(SHIFT), QUOTIENT_W = signed_width_of(SHIFT);
  localparam int AVERAGE_W = ARC_W + FRAC + 2;

  // Turning the sign bit over makes a signed point unsigned, by an offset that is taken off again.
  localparam logic [ARC_W-1:0] BIAS = ARC_W'(1) << ARC_W - 1;

  logic signed [FIT_W-1:0] dividend;
  logic [FIT_W-1:0] divisor;
  logic signed [QUOTIENT_W-1:0] quotient;
  logic [FRAC+1:0] clamped, shift;
  logic [3*ARC_W-1:0] inner, outer;
  logic signed [AVERAGE_W-1:0] biased, average;
  logic [width_of(OUTPUT)-1:0] rounded;

  divider #(
      .DIVIDEND_W(FIT_W), .DIVISOR_W(FIT_W), .WHOLE(0), .NODE(SHIFT), .OUT_W(QUOTIENT_W)
  ) division (.clk, .enable, .dividend, .divisor, .quotient(quotient));
  range_clamp #(.IN_W(QUOTIENT_W), .OUT_W(FRAC + 2), .HIGH(1 << FRAC)) on_arcs (
      .value(quotient), .result(clamped)
  );
  delay_line #(.WIDTH(6 * ARC_W), .DEPTH(FRAC + 7)) beside_shift (
      .clk, .clear(1'b0), .enable, .value(points ^ {6{BIAS}}), .delayed({outer, inner})
  );
  shifted_average #(.DEPTH(ARC_W), .REACH(1), .FRAC(FRAC)) follow (
      .clk, .enable, .above(inner), .below(outer), .shift(shift), .average(biased)
  );
  requantise #(.IN_W(AVERAGE_W), .IN_FRAC(frac_of(ARC) + FRAC + 1), .NODE(OUTPUT)) round (
      .value(average), .result(rounded)
  );

  always_ff @(posedge clk) begin
    if (enable) begin
      dividend <= -mixed;
      {divisor, shift} <= {along, clamped};
      average <= biased - (AVERAGE_W'(BIAS) << FRAC + 1);
      pixel <= rounded;
    end
  end

endmodule
