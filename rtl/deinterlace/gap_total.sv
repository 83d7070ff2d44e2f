// The sum of the absolute differences between two rows of samples. Latency 1 + $clog2(COUNT).
module gap_total #(
    parameter int COUNT = 3,
    parameter int WIDTH = 8,
    parameter bit IS_SIGNED = 0,
    localparam int SUM_W = WIDTH + $clog2(COUNT)
) (
    input  logic                   clk,
    input  logic                   enable,  // The pipeline moves on.
    input  logic [COUNT*WIDTH-1:0] a,       // COUNT samples.
    input  logic [COUNT*WIDTH-1:0] b,
    output logic [      SUM_W-1:0] sum
);

  // Turning the sign bit over orders signed samples as unsigned ones.
  localparam logic [WIDTH-1:0] BIAS = WIDTH'(IS_SIGNED) << WIDTH - 1;

  logic [COUNT*SUM_W-1:0] distances, gaps;

  for (genvar k = 0; k < COUNT; k++) begin : part
    logic [WIDTH-1:0] one, other, gap;

    assign {one, other} = {a[k*WIDTH+:WIDTH] ^ BIAS, b[k*WIDTH+:WIDTH] ^ BIAS};
    assign gap = one > other ? one - other : other - one;
    assign distances[k*SUM_W+:SUM_W] = SUM_W'(gap);
  end

  always_ff @(posedge clk) if (enable) gaps <= distances;

  adder_tree #(.COUNT(COUNT), .WIDTH(SUM_W)) tree (.clk, .enable, .terms(gaps), .sum);

endmodule
