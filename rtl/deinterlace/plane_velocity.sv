// The motion between two fields, from a nine-term fit to 5 columns by 3 rows of each: in pixels
// across and frame lines down, for half the time between them.
// Latency VELOCITY_LATENCY + frac_of(VELOCITY).
module plane_velocity
  import goldpel_pkg::*;
#(
    parameter int DEPTH = 8,
    parameter int TERM = node(SIGNED, 9, 2, HALF_UP, SATURATE),
    parameter int TENSOR = node(SIGNED, 18, 0, HALF_UP, SATURATE),
    parameter int VELOCITY = node(SIGNED, 2, 4, HALF_AWAY, SATURATE),
    localparam int VELOCITY_W = frac_of(VELOCITY) + 2
) (
    input  logic                    clk,
    input  logic                    enable,     // The pipeline moves on.
    input  logic [    15*DEPTH-1:0] previous,   // Column by column, the upper left lowest.
    input  logic [    15*DEPTH-1:0] following,  // The field two later.
    output logic [2*VELOCITY_W-1:0] velocity    // Across is lowest.
);

  localparam int PAIR_W = DEPTH + 2, TERM_W = signed_width_of(TERM);
  localparam int THRICE_W = 2 * TERM_W + 5, THRICE_FRAC = 2 * frac_of(TERM) + 2;
  localparam int TENSOR_W = signed_width_of(TENSOR), MINOR_W = 2 * TENSOR_W + 1;
  localparam int QUOTIENT_W = signed_width_of(VELOCITY);
  localparam logic [THRICE_W-1:0] DAMPING = THRICE_W'(2) << THRICE_FRAC;

  // A byte for each of x, y, t, xx, yy, xy, xt and yt. An order's digits are across, then down.
  localparam logic [63:0] ORDERS = 64'h10_01_00_20_02_11_10_01;
  localparam logic [63:0] GAINS = {8'd14, 8'd42, 8'd28, 8'd10, 8'd42, 8'd21, 8'd14, 8'd42};
  localparam logic [7:0] HAS_TIME = 8'b0010_0011;

  logic [15*PAIR_W-1:0] added, subtracted, sums, steps;
  logic [8*TERM_W-1:0] terms;
  logic [TERM_W-1:0] x, y, t, xx, yy, xy, xt, yt;

  for (genvar k = 0; k < 15; k++) begin : point
    logic [PAIR_W-1:0] a, b;

    assign a = PAIR_W'(previous[k*DEPTH+:DEPTH]);
    assign b = PAIR_W'(following[k*DEPTH+:DEPTH]);
    assign added[k*PAIR_W+:PAIR_W] = a + b;
    assign subtracted[k*PAIR_W+:PAIR_W] = b - a;
  end

  always_ff @(posedge clk) if (enable) {sums, steps} <= {added, subtracted};

  for (genvar n = 0; n < 8; n++) begin : coefficient
    fit_term #(
        .COLUMNS(5), .ROWS(3), .ACROSS(32'(ORDERS[8*n+4+:4])), .DOWN(32'(ORDERS[8*n+:4])),
        .GAIN(32'(GAINS[8*n+:8])), .IN_W(PAIR_W), .FRAC(DEPTH + 2), .TERM(TERM)
    ) fit (
        .clk, .enable, .samples(HAS_TIME[n] ? steps : sums), .term(terms[n*TERM_W+:TERM_W])
    );
  end

  assign {x, y, t, xx, yy, xy, xt, yt} = terms;

  // Three times the mean products of the gradients: xx, yy, xy, xt and yt, the last lowest.
  logic [THRICE_W-1:0] thrice[5];
  logic [5*TENSOR_W-1:0] rounded;
  logic [TENSOR_W-1:0] gxx, gyy, gxy, gxt, gyt;

  product_sum #(
      .COUNT(4), .A_W(TERM_W), .SUM_W(THRICE_W), .WEIGHTS({8'd3, 8'd24, 8'd2, 8'd3})
  ) mean_xx (
      .clk, .enable, .a({x, xx, xy, xt}), .b({x, xx, xy, xt}), .sum(thrice[4])
  );
  product_sum #(
      .COUNT(4), .A_W(TERM_W), .SUM_W(THRICE_W), .WEIGHTS({8'd3, 8'd6, 8'd8, 8'd3})
  ) mean_yy (
      .clk, .enable, .a({y, xy, yy, yt}), .b({y, xy, yy, yt}), .sum(thrice[3])
  );
  product_sum #(
      .COUNT(4), .A_W(TERM_W), .SUM_W(THRICE_W), .WEIGHTS({8'd3, 8'd12, 8'd4, 8'd3})
  ) mean_xy (
      .clk, .enable, .a({x, xx, xy, xt}), .b({y, xy, yy, yt}), .sum(thrice[2])
  );
  product_sum #(.COUNT(3), .A_W(TERM_W), .SUM_W(THRICE_W), .WEIGHTS({8'd3, 8'd12, 8'd2})) mean_xt (
      .clk, .enable, .a({x, xx, xy}), .b({t, xt, yt}), .sum(thrice[1])
  );
  product_sum #(.COUNT(3), .A_W(TERM_W), .SUM_W(THRICE_W), .WEIGHTS({8'd3, 8'd6, 8'd4})) mean_yt (
      .clk, .enable, .a({y, xy, yy}), .b({t, xt, yt}), .sum(thrice[0])
  );

  for (genvar n = 0; n < 5; n++) begin : entry
    logic signed [THRICE_W-1:0] damped;

    always_ff @(posedge clk) if (enable) damped <= thrice[n] + (n >= 3 ? DAMPING : '0);

    requantise #(.IN_W(THRICE_W), .IN_FRAC(THRICE_FRAC), .NODE(TENSOR), .OUT_W(TENSOR_W)) round (
        .value(damped), .result(rounded[n*TENSOR_W+:TENSOR_W])
    );
  end

  always_ff @(posedge clk) if (enable) {gxx, gyy, gxy, gxt, gyt} <= rounded;

  // Cramer's rule. Rounding can leave the determinant below zero.
  logic signed [MINOR_W-1:0] determinant, minors[2];

  product_sum #(.A_W(TENSOR_W), .WEIGHTS({8'd1, -8'd1})) whole (
      .clk, .enable, .a({gxx, gxy}), .b({gyy, gxy}), .sum(determinant)
  );
  product_sum #(.A_W(TENSOR_W), .WEIGHTS({8'd1, -8'd1})) for_x (
      .clk, .enable, .a({gxy, gyy}), .b({gyt, gxt}), .sum(minors[0])
  );
  product_sum #(.A_W(TENSOR_W), .WEIGHTS({8'd1, -8'd1})) for_y (
      .clk, .enable, .a({gxy, gxx}), .b({gxt, gyt}), .sum(minors[1])
  );

  for (genvar n = 0; n < 2; n++) begin : axis
    logic signed [QUOTIENT_W-1:0] quotient;
    logic [VELOCITY_W-1:0] clamped, speed;

    // A row of a field is two lines of a frame.
    divider #(
        .DIVIDEND_W(MINOR_W), .DIVISOR_W(MINOR_W - 1), .POINT(-n), .WHOLE(0), .NODE(VELOCITY),
        .OUT_W(QUOTIENT_W)
    ) division (
        .clk, .enable, .dividend(minors[n]),
        .divisor(determinant < 0 ? '0 : determinant[MINOR_W-2:0]), .quotient(quotient)
    );
    range_clamp #(.IN_W(QUOTIENT_W), .OUT_W(VELOCITY_W), .HIGH(1 << frac_of(VELOCITY))) in_reach (
        .value(quotient), .result(clamped)
    );

    always_ff @(posedge clk) if (enable) speed <= clamped;
    assign velocity[n*VELOCITY_W+:VELOCITY_W] = speed;
  end

endmodule
