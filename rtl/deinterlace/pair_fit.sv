// Fits 1, x, y, x squared and xy to two lines of 3 or 5 signed points, and sums the gradients'
// products. The shift that fits best is -mixed / along.
// Latency $clog2(POINTS) + 3 + SUM_LATENCY.
module pair_fit
  import goldpel_pkg::*;
#(
    parameter int POINTS = 5,
    parameter int IN_W = 9,
    parameter int IN_FRAC = 0,  // Below an 8-bit level.
    parameter int TERM = node(SIGNED, 9, 2, HALF_UP, SATURATE),
    localparam int TERM_W = signed_width_of(TERM),
    localparam int FIT_W = 2 * TERM_W + 4
) (
    input  logic                          clk,
    input  logic                          enable,  // The pipeline moves on.
    input  logic        [POINTS*IN_W-1:0] first,   // The upper line, the leftmost lowest.
    input  logic        [POINTS*IN_W-1:0] second,  // The lower line.
    output logic signed [      FIT_W-1:0] along,   // The squared gradient along the lines.
    output logic signed [      FIT_W-1:0] mixed    // That gradient times the one between them.
);

  localparam int PAIR_W = IN_W + 1;
  localparam logic [7:0] THIRDS = POINTS == 3 ? 3 : 1;

  // A hex digit for each of x, y, x squared and xy.
  localparam int ORDERS = 'h1021, GAINS = POINTS == 3 ? 'h3233 : 'h7e57;
  localparam logic [3:0] HAS_Y = 4'b0101;

  logic [POINTS*PAIR_W-1:0] added, subtracted, sums, steps;
  logic [4*TERM_W-1:0] terms;
  logic [TERM_W-1:0] x, y, xx, xy;

  for (genvar k = 0; k < POINTS; k++) begin : point
    logic [PAIR_W-1:0] a, b;

    assign a = PAIR_W'($signed(first[k*IN_W+:IN_W]));
    assign b = PAIR_W'($signed(second[k*IN_W+:IN_W]));
    assign added[k*PAIR_W+:PAIR_W] = a + b;
    assign subtracted[k*PAIR_W+:PAIR_W] = b - a;
  end

  always_ff @(posedge clk) if (enable) {sums, steps} <= {added, subtracted};

  for (genvar n = 0; n < 4; n++) begin : coefficient
    fit_term #(
        .COLUMNS(POINTS), .ACROSS(ORDERS >> 4 * n & 15), .GAIN(GAINS >> 4 * n & 15), .IN_W(PAIR_W),
        .FRAC(IN_FRAC + (POINTS == 3 ? 4 : 7)), .TERM(TERM)
    ) fit (
        .clk, .enable, .samples(HAS_Y[n] ? steps : sums), .term(terms[n*TERM_W+:TERM_W])
    );
  end

  assign {x, y, xx, xy} = terms;

  product_sum #(.COUNT(3), .A_W(TERM_W), .SUM_W(FIT_W), .WEIGHTS({THIRDS, THIRDS, 8'd8})) squares (
      .clk, .enable, .a({x, xy, xx}), .b({x, xy, xx}), .sum(along)
  );
  product_sum #(.COUNT(2), .A_W(TERM_W), .SUM_W(FIT_W), .WEIGHTS({THIRDS, 8'd4})) crossed (
      .clk, .enable, .a({x, xx}), .b({y, xy}), .sum(mixed)
  );

endmodule
