// For each pixel, 81 times the variance of the 3x3 levels around it, and the Laplacian of its luma.
module local_variance
  import goldpel_pkg::*;
#(
    parameter int DEPTH = 8,
    parameter int LUMA = fixed(SIGNED, 10, 2),
    parameter int LEVEL = node(SIGNED, 10, 0, HALF_UP, SATURATE),
    parameter int VARIANCE = node(UNSIGNED, 23, -2, HALF_UP, SATURATE),
    parameter int CARRY_W = 12,
    parameter bit CARRY_IS_DATA = 0,
    parameter int MAX_WIDTH = 2048,
    localparam int VARIANCE_W = signed_width_of(VARIANCE),
    localparam int LAPLACIAN_W = signed_width_of(LUMA) + 3
) (
    input  logic                             clk,
    input  logic                             restart,
    input  logic        [        SIZE_W-1:0] line_width,
    input  logic        [        SIZE_W-1:0] lines,
    input  logic        [width_of(LUMA)-1:0] in_data,
    input  logic        [       CARRY_W-1:0] in_carry,
    input  logic                             in_valid,
    output logic                             in_ready,
    output logic signed [    VARIANCE_W-1:0] variance,
    output logic signed [   LAPLACIAN_W-1:0] laplacian,
    output logic        [       CARRY_W-1:0] out_carry,
    output logic                             out_valid,
    input  logic                             out_ready
);

  localparam int IN_W = width_of(LUMA), LUMA_W = signed_width_of(LUMA);
  localparam int LEVEL_W = signed_width_of(LEVEL);
  localparam int SUM_W = LEVEL_W + 4, ENERGY_W = 2 * LEVEL_W + 2, EXACT_W = 2 * SUM_W;
  localparam int COLUMN_W = SUM_W + ENERGY_W + LUMA_W;

  logic [3*IN_W-1:0] rows;
  logic [3*COLUMN_W-1:0] columns;
  logic [CARRY_W-1:0] rows_carry, sums_carry, columns_carry;
  logic rows_valid, sums_valid, columns_valid, rows_ready;

  centred_lines #(
      .WIDTH(IN_W), .CARRY_W(CARRY_W), .CARRY_IS_DATA(CARRY_IS_DATA), .MAX_WIDTH(MAX_WIDTH)
  ) vertical (.*, .carry(rows_carry), .out_valid(rows_valid), .out_ready(rows_ready));

  for (genvar k = 0; k < 3; k++) begin : row
    logic signed [LUMA_W-1:0] luma;
    logic signed [LEVEL_W-1:0] rounded, level, level_q;
    logic signed [ENERGY_W-1:0] square;

    assign luma = LUMA_W'(rows[k*IN_W+:IN_W]);
    requantise #(
        .IN_W(LUMA_W), .IN_FRAC(frac_of(LUMA) + DEPTH - 8), .NODE(LEVEL), .OUT_W(LEVEL_W)
    ) round (.value(luma), .result(rounded));

    always_ff @(posedge clk) begin
      if (rows_ready) begin
        {level, level_q} <= {rounded, level};
        square <= level * level;
      end
    end
  end

  logic [SUM_W-1:0] column_sum;
  logic [ENERGY_W-1:0] column_energy;
  logic [LAPLACIAN_W-1:0] ends, column_ends, centre_ends;
  logic [LUMA_W-1:0] column_luma;

  assign ends = LAPLACIAN_W'(row[0].luma) + LAPLACIAN_W'(row[2].luma);

  always_ff @(posedge clk) begin
    if (rows_ready) begin
      column_sum <= SUM_W'(row[0].level_q) + SUM_W'(row[1].level_q) + SUM_W'(row[2].level_q);
      column_energy <= row[0].square + row[1].square + row[2].square;
    end
  end

  sideband_delay #(.WIDTH(LAPLACIAN_W + LUMA_W + CARRY_W), .DEPTH(3)) beside_sums (
      .clk, .restart, .enable(rows_ready),
      .in_data({ends, row[1].luma, rows_carry}), .in_valid(rows_valid),
      .out_data({column_ends, column_luma, sums_carry}), .out_valid(sums_valid)
  );
  centred_columns #(.WIDTH(COLUMN_W), .CARRY_W(LAPLACIAN_W + CARRY_W)) horizontal (
      .clk, .restart, .line_width, .in_data({column_sum, column_energy, column_luma}),
      .in_carry({column_ends, sums_carry}), .in_valid(sums_valid), .in_ready(rows_ready),
      .columns, .carry({centre_ends, columns_carry}), .out_valid(columns_valid), .out_ready
  );

  for (genvar k = 0; k < 3; k++) begin : column
    logic [SUM_W-1:0] sum;
    logic [ENERGY_W-1:0] energy;
    logic signed [LUMA_W-1:0] luma;

    assign {sum, energy, luma} = columns[k*COLUMN_W+:COLUMN_W];
  end

  logic signed [SUM_W-1:0] total;
  logic [ENERGY_W-1:0] total_energy;
  logic signed [EXACT_W-1:0] total_squared;
  logic [EXACT_W-1:0] nine_energies, exact;
  logic [VARIANCE_W-1:0] rounded_variance;
  logic [LAPLACIAN_W-1:0] sides, four_centres, difference;

  assign sides = LAPLACIAN_W'(column[0].luma) + LAPLACIAN_W'(column[2].luma);
  assign four_centres = LAPLACIAN_W'(column[1].luma) << 2;
  assign difference = four_centres - sides - centre_ends;

  always_ff @(posedge clk) begin
    if (out_ready) begin
      total <= column[0].sum + column[1].sum + column[2].sum;
      total_energy <= column[0].energy + column[1].energy + column[2].energy;

      total_squared <= total * total;
      nine_energies <= (EXACT_W'(total_energy) << 3) + EXACT_W'(total_energy);

      exact <= nine_energies - total_squared;
      variance <= rounded_variance;
    end
  end

  requantise #(
      .IN_W(EXACT_W), .IN_FRAC(2 * frac_of(LEVEL)), .NODE(VARIANCE), .OUT_W(VARIANCE_W)
  ) to_variance (.value(exact), .result(rounded_variance));

  sideband_delay #(.WIDTH(LAPLACIAN_W + CARRY_W), .DEPTH(4)) beside_variance (
      .clk, .restart, .enable(out_ready),
      .in_data({difference, columns_carry}), .in_valid(columns_valid),
      .out_data({laplacian, out_carry}), .out_valid
  );

endmodule
