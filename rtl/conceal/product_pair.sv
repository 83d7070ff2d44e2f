// a * b + c * d or, with SUBTRACTS, a * b - c * d. All are signed. Latency PAIR_LATENCY.
module product_pair #(
    parameter int A_W = 18,
    parameter int B_W = 16,
    parameter bit SUBTRACTS = 0,
    localparam int W = A_W + B_W + 1
) (
    input  logic           clk,
    input  logic [A_W-1:0] a,
    input  logic [B_W-1:0] b,
    input  logic [A_W-1:0] c,
    input  logic [B_W-1:0] d,
    output logic [  W-1:0] result
);

  logic signed [A_W-1:0] own_a, own_c;
  logic signed [B_W-1:0] own_b, own_d;
  logic signed [W-2:0] first, second;

  // Each multiplier keeps copies, which can be placed beside it.
  (* keep *) always_ff @(posedge clk) {own_a, own_b, own_c, own_d} <= {a, b, c, d};

  always_ff @(posedge clk) begin
    first <= own_a * own_b;
    second <= own_c * own_d;
    result <= SUBTRACTS ? W'(first) - W'(second) : W'(first) + W'(second);
  end

endmodule
