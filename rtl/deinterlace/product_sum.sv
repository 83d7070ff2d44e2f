// The sum of up to four signed products, each times a small constant, modulo 2 ** SUM_W.
// Latency SUM_LATENCY.
module product_sum #(
    parameter int COUNT = 2,
    parameter int A_W = 10,
    parameter int B_W = A_W,
    parameter int SUM_W = A_W + B_W + 1,
    parameter logic [8*COUNT-1:0] WEIGHTS = 16'h01ff  // A signed byte for each product.
) (
    input  logic                        clk,
    input  logic                        enable,  // The pipeline moves on.
    input  logic        [COUNT*A_W-1:0] a,       // Signed factors, in the order of WEIGHTS.
    input  logic        [COUNT*B_W-1:0] b,       // Their partners.
    output logic signed [    SUM_W-1:0] sum
);

  logic [COUNT*SUM_W-1:0] scaled, weighted;

  for (genvar k = 0; k < COUNT; k++) begin : part
    logic signed [A_W+B_W-1:0] product;

    multiplier #(.A_W(A_W), .B_W(B_W)) times (
        .clk, .enable, .a(a[k*A_W+:A_W]), .b(b[k*B_W+:B_W]), .product
    );
    constant_multiply #(.WIDTH(SUM_W), .FACTOR(32'($signed(WEIGHTS[8*k+:8])))) weigh (
        .value(SUM_W'(product)), .product(scaled[k*SUM_W+:SUM_W])
    );
  end

  always_ff @(posedge clk) if (enable) weighted <= scaled;

  adder_tree #(.COUNT(COUNT), .WIDTH(SUM_W), .LEVELS(2)) tree (
      .clk, .enable, .terms(weighted), .sum(sum)
  );

endmodule
