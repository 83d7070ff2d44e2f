// The exact product of two signed numbers. Latency PRODUCT_LATENCY.
//
// The operands are cut into pieces that fit an FPGA's multiplier. Each product of two pieces has
// registers of its own on both sides, which can be placed beside it.
module multiplier
  import goldpel_pkg::*;
#(
    parameter int A_W = 24,
    parameter int B_W = 20,
    localparam int W = A_W + B_W
) (
    input  logic                  clk,
    input  logic                  enable,  // The pipeline moves on.
    input  logic signed [A_W-1:0] a,
    input  logic signed [B_W-1:0] b,
    output logic signed [  W-1:0] product
);

  // Only the highest piece has a sign. The others get a zero in its place.
  localparam int STEP = MULTIPLIER_W - 1;
  localparam int A_PIECES = (A_W - 2) / STEP + 1, B_PIECES = (B_W - 2) / STEP + 1;

  for (genvar j = 0; j < B_PIECES; j++) begin : row
    localparam int Y_W = j == B_PIECES - 1 ? B_W - j * STEP : MULTIPLIER_W;

    logic [W-1:0] total, so_far;

    for (genvar i = 0; i < A_PIECES; i++) begin : piece
      localparam int X_W = i == A_PIECES - 1 ? A_W - i * STEP : MULTIPLIER_W;

      logic signed [X_W-1:0] x;
      logic signed [Y_W-1:0] y;
      logic signed [X_W+Y_W-1:0] part;
      logic [W-1:0] sum;

      (* keep *) always_ff @(posedge clk) begin
        if (enable) begin
          x <= a[i*STEP+:X_W] & {i == A_PIECES - 1, {X_W - 1{1'b1}}};
          y <= b[j*STEP+:Y_W] & {j == B_PIECES - 1, {Y_W - 1{1'b1}}};
        end
      end
      always_ff @(posedge clk) if (enable) part <= x * y;

      if (i == 0) begin : lowest
        assign sum = W'(part);
      end else begin : higher
        assign sum = piece[i-1].sum + (W'(part) << i * STEP);
      end
    end

    always_ff @(posedge clk) if (enable) total <= piece[A_PIECES-1].sum;

    if (j == 0) begin : first
      assign so_far = total;
    end else begin : further
      assign so_far = row[j-1].so_far + (total << j * STEP);
    end
  end

  always_ff @(posedge clk) if (enable) product <= row[B_PIECES-1].so_far;

endmodule
