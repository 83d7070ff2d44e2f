// Follows the contour that crosses two arcs out to the field's lines. It runs along
// radial - tangent * mixed / along. Latency CONTOUR_LATENCY + frac_of(SHIFT).
module arc_contour
  import goldpel_pkg::*;
#(
    parameter int STEP_W = 6,
    parameter int FIT_W = 26,
    parameter int SHIFT = node(SIGNED, 5, 4, HALF_AWAY, SATURATE),
    localparam int FRAC = frac_of(SHIFT), SHIFT_W = FRAC + 4
) (
    input  logic                       clk,
    input  logic                       enable,  // The pipeline moves on.
    input  logic        [4*STEP_W-1:0] steps,   // See arc_fit.
    input  logic signed [   FIT_W-1:0] along,
    input  logic signed [   FIT_W-1:0] mixed,
    output logic signed [ SHIFT_W-1:0] shift,   // In pixels, with SHIFT's fraction bits.
    output logic        [         3:0] nearest  // The nearest whole shift, counted from -6.
);

  localparam int REACH = 6, QUOTIENT_W = signed_width_of(SHIFT), DIRECTION_W = FIT_W + STEP_W;

  logic [STEP_W-1:0] radial_x, radial_y, tangent_x, tangent_y;
  logic signed [DIRECTION_W-1:0] across, down, dividend;
  logic [DIRECTION_W-1:0] divisor;
  logic signed [QUOTIENT_W-1:0] quotient;
  logic [SHIFT_W-1:0] clamped, held;

  assign {radial_x, radial_y, tangent_x, tangent_y} = steps;

  product_sum #(.A_W(FIT_W), .B_W(STEP_W), .SUM_W(DIRECTION_W), .WEIGHTS({8'd1, -8'd1})) contour_x (
      .clk, .enable, .a({along, mixed}), .b({radial_x, tangent_x}), .sum(across)
  );
  product_sum #(.A_W(FIT_W), .B_W(STEP_W), .SUM_W(DIRECTION_W), .WEIGHTS({8'd1, -8'd1})) contour_y (
      .clk, .enable, .a({along, mixed}), .b({radial_y, tangent_y}), .sum(down)
  );
  divider #(
      .DIVIDEND_W(DIRECTION_W), .DIVISOR_W(DIRECTION_W), .WHOLE($clog2(REACH)), .NODE(SHIFT),
      .OUT_W(QUOTIENT_W)
  ) division (.clk, .enable, .dividend, .divisor, .quotient(quotient));
  range_clamp #(.IN_W(QUOTIENT_W), .OUT_W(SHIFT_W), .HIGH(REACH << FRAC)) in_reach (
      .value(quotient), .result(clamped)
  );

  always_ff @(posedge clk) begin
    if (enable) begin
      {dividend, divisor} <= down < 0 ? {-across, -down} : {across, down};
      {shift, held} <= {held, clamped};
      nearest <= 4'(({held, 1'b0} + (FRAC + 5)'(2 * REACH + 1 << FRAC)) >> FRAC + 1);
    end
  end

endmodule
