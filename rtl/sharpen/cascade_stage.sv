// One stencil of the cascade: down the columns, then along the line, then rounded.
module cascade_stage
  import goldpel_pkg::*;
  import sharpen_pkg::*;
#(
    parameter int STENCIL = stencil(1, 4, 2, 1, 0, 0),
    parameter int INPUT = fixed(UNSIGNED, 8, 0),
    parameter int OUTPUT = node(SIGNED, 9, 2, HALF_UP, SATURATE),
    parameter int CARRY_W = 8,
    parameter bit CARRY_IS_DATA = 0,
    parameter bit ZERO_EDGES = 0,
    parameter int MAX_WIDTH = 2048
) (
    input  logic                        clk,
    input  logic                        restart,
    input  logic [          SIZE_W-1:0] line_width,
    input  logic [          SIZE_W-1:0] lines,
    input  logic [ width_of(INPUT)-1:0] in_data,
    input  logic [         CARRY_W-1:0] in_carry,
    input  logic                        in_valid,
    output logic                        in_ready,
    output logic [width_of(OUTPUT)-1:0] out_data,
    output logic [         CARRY_W-1:0] out_carry,
    output logic                        out_valid,
    input  logic                        out_ready
);

  localparam bit UNSHARP = is_unsharp(STENCIL) != 0;
  localparam int RADIUS = radius_of(STENCIL), TAPS = 2 * RADIUS + 1, GAIN = gain_of(STENCIL);
  localparam int IN_W = width_of(INPUT), SIGNED_W = signed_width_of(INPUT), OUT_W = width_of(OUTPUT);
  localparam int DOWN_W = SIGNED_W + $clog2(GAIN);
  // An unsharp mask filters the column sums along the line; the others filter the centre row.
  localparam int ALONG_W = UNSHARP ? DOWN_W : SIGNED_W, BESIDE_W = UNSHARP ? SIGNED_W : DOWN_W;
  localparam int ACROSS_W = ALONG_W + $clog2(GAIN), EXACT_W = ACROSS_W + 1;

  logic [TAPS*IN_W-1:0] rows;
  logic [TAPS*ALONG_W-1:0] columns;
  logic signed [SIGNED_W-1:0] centre;
  logic signed [DOWN_W-1:0] down;
  logic signed [BESIDE_W-1:0] beside, beside_q;
  logic signed [ACROSS_W-1:0] across;
  logic [EXACT_W-1:0] weighted, exact;
  logic [OUT_W-1:0] rounded;
  logic [CARRY_W-1:0] rows_carry, down_carry, columns_carry, exact_carry;
  logic rows_valid, down_valid, columns_valid, exact_valid, rows_ready, columns_ready;

  centred_lines #(
      .WIDTH(IN_W), .CARRY_W(CARRY_W), .CARRY_IS_DATA(CARRY_IS_DATA), .RADIUS(RADIUS),
      .ZERO_EDGES(ZERO_EDGES), .MAX_WIDTH(MAX_WIDTH)
  ) vertical (.*, .carry(rows_carry), .out_valid(rows_valid), .out_ready(rows_ready));

  stencil_row #(.STENCIL(STENCIL), .WIDTH(IN_W), .IS_SIGNED(sign_of(INPUT) == SIGNED)) column_sum (
      .clk, .enable(rows_ready), .samples(rows), .sum(down)
  );
  sideband_delay #(.WIDTH(SIGNED_W + CARRY_W), .DEPTH(2)) beside_column_sum (
      .clk, .restart, .enable(rows_ready),
      .in_data({SIGNED_W'(rows[RADIUS*IN_W+:IN_W]), rows_carry}), .in_valid(rows_valid),
      .out_data({centre, down_carry}), .out_valid(down_valid)
  );

  centred_columns #(
      .WIDTH(ALONG_W), .CARRY_W(BESIDE_W + CARRY_W), .RADIUS(RADIUS), .ZERO_EDGES(ZERO_EDGES)
  ) horizontal (
      .clk, .restart, .line_width,
      .in_data(UNSHARP ? ALONG_W'(down) : ALONG_W'(centre)),
      .in_carry({UNSHARP ? BESIDE_W'(centre) : BESIDE_W'(down), down_carry}),
      .in_valid(down_valid), .in_ready(rows_ready),
      .columns, .carry({beside, columns_carry}), .out_valid(columns_valid), .out_ready(columns_ready)
  );

  stencil_row #(.STENCIL(STENCIL), .WIDTH(ALONG_W), .IS_SIGNED(1)) row_sum (
      .clk, .enable(columns_ready), .samples(columns), .sum(across)
  );
  delay_line #(.WIDTH(BESIDE_W), .DEPTH(2)) beside_row_sum (
      .clk, .clear(1'b0), .enable(columns_ready), .value(beside), .delayed(beside_q)
  );
  constant_multiply #(.WIDTH(EXACT_W), .FACTOR(UNSHARP ? GAIN * GAIN : 1)) centre_weight (
      .value(EXACT_W'(beside_q)), .product(weighted)
  );

  always_ff @(posedge clk) begin
    if (columns_ready) exact <= UNSHARP ? weighted - EXACT_W'(across) : weighted + EXACT_W'(across);
  end

  sideband_delay #(.WIDTH(CARRY_W), .DEPTH(3)) beside_exact (
      .clk, .restart, .enable(columns_ready), .in_data(columns_carry), .in_valid(columns_valid),
      .out_data(exact_carry), .out_valid(exact_valid)
  );
  requantise #(.IN_W(EXACT_W), .IN_FRAC(frac_of(INPUT) + shift_of(STENCIL)), .NODE(OUTPUT)) round (
      .value(exact), .result(rounded)
  );
  skid_buffer #(.WIDTH(OUT_W + CARRY_W)) slice (
      .clk, .rst(restart),
      .in_data({rounded, exact_carry}), .in_valid(exact_valid), .in_ready(columns_ready),
      .out_data({out_data, out_carry}), .out_valid, .out_ready
  );

endmodule
