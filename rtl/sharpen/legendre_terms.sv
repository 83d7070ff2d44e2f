// The Legendre polynomials of order 1 to 4, the first lowest, of luma mapped to -1 to 1.
// Latency 16.
module legendre_terms
  import goldpel_pkg::*;
#(
    parameter int DEPTH = 8,
    parameter int LUMA = fixed(SIGNED, 10, 2),
    parameter int STIMULUS = node(SIGNED, 2, 9, HALF_UP, SATURATE),
    parameter int SQUARE = node(UNSIGNED, 1, 12, HALF_UP, SATURATE),
    parameter int LEGENDRE = node(SIGNED, 2, 12, HALF_UP, SATURATE),
    localparam int TERM_W = width_of(LEGENDRE)
) (
    input  logic                      clk,
    input  logic                      enable,  // The pipeline moves on.
    input  logic [width_of(LUMA)-1:0] luma,    // As LUMA.
    output logic [      4*TERM_W-1:0] terms    // As the node LEGENDRE.
);

  localparam int LUMA_W = signed_width_of(LUMA), UNIT_FRAC = frac_of(LUMA) + DEPTH - 1;
  localparam int CENTRED_W = larger(LUMA_W, UNIT_FRAC + 2) + 1;
  localparam int X_W = signed_width_of(STIMULUS), X_FRAC = frac_of(STIMULUS);
  localparam int P_W = signed_width_of(SQUARE), P_FRAC = frac_of(SQUARE);
  localparam int LINEAR_W = larger(P_W, P_FRAC + 2) + 7;  // Holds 35 p - 30.
  localparam int FACTOR_W = larger(X_W, larger(P_W, P_FRAC + 2)), PRODUCT_W = FACTOR_W + LINEAR_W;
  localparam logic signed [CENTRED_W-1:0] UNIT = CENTRED_W'(1) << UNIT_FRAC;
  localparam logic [LINEAR_W-1:0] ONE = LINEAR_W'(1) << P_FRAC;

  logic signed [LUMA_W-1:0] level;
  logic signed [CENTRED_W-1:0] centred, clamped;
  logic signed [X_W-1:0] rounded_x, x, x_late, first;
  logic signed [2*X_W-1:0] x_squared;
  logic signed [P_W-1:0] rounded_p, p, p_late;
  logic [LINEAR_W-1:0] three_p, five_p, thirty_five_p, early_second, second;
  logic [LINEAR_W-1:0] tripled, quintupled, multiplied, third_factor, fourth_factor;
  logic [PRODUCT_W-1:0] early_third, early_fourth, third, fourth;
  logic [4*TERM_W-1:0] rounded;

  assign level = LUMA_W'(luma);

  always_ff @(posedge clk) begin
    if (enable) begin
      centred <= CENTRED_W'(level) - UNIT;
      clamped <= centred > UNIT ? UNIT : centred < -UNIT ? -UNIT : centred;
      x <= rounded_x;
      p <= rounded_p;
      {tripled, quintupled, multiplied} <= {three_p, five_p, thirty_five_p};

      early_second <= tripled - ONE;
      third_factor <= quintupled - 3 * ONE;
      fourth_factor <= multiplied - 30 * ONE;

      {third, fourth} <= {early_third, early_fourth + (PRODUCT_W'(3) << 2 * P_FRAC)};
      terms <= rounded;
    end
  end

  multiplier #(.A_W(X_W), .B_W(X_W)) square (.clk, .enable, .a(x), .b(x), .product(x_squared));
  multiplier #(.A_W(FACTOR_W), .B_W(LINEAR_W)) cubic (
      .clk, .enable, .a(FACTOR_W'(x_late)), .b(third_factor), .product(early_third)
  );
  multiplier #(.A_W(FACTOR_W), .B_W(LINEAR_W)) quartic (
      .clk, .enable, .a(FACTOR_W'(p_late)), .b(fourth_factor), .product(early_fourth)
  );
  delay_line #(.WIDTH(X_W), .DEPTH(PRODUCT_LATENCY + 3)) beside_square (
      .clk, .clear(1'b0), .enable, .value(x), .delayed(x_late)
  );
  delay_line #(.WIDTH(P_W), .DEPTH(2)) beside_factors (
      .clk, .clear(1'b0), .enable, .value(p), .delayed(p_late)
  );
  delay_line #(.WIDTH(X_W + LINEAR_W), .DEPTH(PRODUCT_LATENCY + 1)) beside_products (
      .clk, .clear(1'b0), .enable, .value({x_late, early_second}), .delayed({first, second})
  );

  constant_multiply #(.WIDTH(LINEAR_W), .FACTOR(3)) times3 (
      .value(LINEAR_W'(p)), .product(three_p)
  );
  constant_multiply #(.WIDTH(LINEAR_W), .FACTOR(5)) times5 (.value(LINEAR_W'(p)), .product(five_p));
  constant_multiply #(.WIDTH(LINEAR_W), .FACTOR(35)) times35 (
      .value(LINEAR_W'(p)), .product(thirty_five_p)
  );

  requantise #(.IN_W(CENTRED_W), .IN_FRAC(UNIT_FRAC), .NODE(STIMULUS), .OUT_W(X_W)) to_x (
      .value(clamped), .result(rounded_x)
  );
  requantise #(.IN_W(2 * X_W), .IN_FRAC(2 * X_FRAC), .NODE(SQUARE), .OUT_W(P_W)) to_p (
      .value(x_squared), .result(rounded_p)
  );

  // x, (3p - 1) / 2, x (5p - 3) / 2 and (p (35p - 30) + 3) / 8, where p is x squared.
  requantise #(.IN_W(X_W), .IN_FRAC(X_FRAC), .NODE(LEGENDRE)) order1 (
      .value(first), .result(rounded[0+:TERM_W])
  );
  requantise #(.IN_W(LINEAR_W), .IN_FRAC(P_FRAC + 1), .NODE(LEGENDRE)) order2 (
      .value(second), .result(rounded[TERM_W+:TERM_W])
  );
  requantise #(.IN_W(PRODUCT_W), .IN_FRAC(X_FRAC + P_FRAC + 1), .NODE(LEGENDRE)) order3 (
      .value(third), .result(rounded[2*TERM_W+:TERM_W])
  );
  requantise #(.IN_W(PRODUCT_W), .IN_FRAC(2 * P_FRAC + 3), .NODE(LEGENDRE)) order4 (
      .value(fourth), .result(rounded[3*TERM_W+:TERM_W])
  );

endmodule
