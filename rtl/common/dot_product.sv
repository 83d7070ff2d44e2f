// The exact sum of TAPS products, by a registered adder tree. Latency 1 + $clog2(TAPS).
// ISOLATED adds two: registers that serve only a multiplier, and so can be placed beside it.
// Without OWN_PRODUCT it adds only those of the operands.
// FLAT leaves out the adders' registers, for a caller that has one behind `sum`.
module dot_product
  import goldpel_pkg::*;
#(
    parameter int TAPS = 4,
    parameter int SAMPLE = fixed(UNSIGNED, 8, 0),
    parameter int WEIGHT = fixed(SIGNED, 2, 10),
    parameter bit ISOLATED = 0,
    parameter bit OWN_PRODUCT = ISOLATED,
    parameter bit FLAT = 0,
    parameter int SUM_W = signed_width_of(SAMPLE) + signed_width_of(WEIGHT) + $clog2(TAPS)
) (
    input  logic                                    clk,
    input  logic                                    enable,   // The pipeline moves on.
    input  logic        [TAPS*width_of(SAMPLE)-1:0] samples,  // As SAMPLE, the first lowest.
    input  logic        [TAPS*width_of(WEIGHT)-1:0] weights,  // As WEIGHT.
    output logic signed [                SUM_W-1:0] sum       // With the fraction bits of both.
);

  localparam int SAMPLE_W = width_of(SAMPLE), WEIGHT_W = width_of(WEIGHT);
  localparam int A_W = signed_width_of(SAMPLE), B_W = signed_width_of(WEIGHT);
  localparam int LEAVES = 1 << $clog2(TAPS);

  // A heap: entry n adds entries 2n and 2n + 1, and the products are the leaves.
  for (genvar n = 1; n < 2 * LEAVES; n++) begin : tree
    logic signed [SUM_W-1:0] total;

    if (n < LEAVES && FLAT) begin : flat
      assign total = tree[2*n].total + tree[2*n+1].total;
    end else if (n < LEAVES) begin : adder
      always_ff @(posedge clk) if (enable) total <= tree[2*n].total + tree[2*n+1].total;
    end else if (n - LEAVES < TAPS) begin : multiplier
      logic signed [A_W-1:0] sample, own_sample;
      logic signed [B_W-1:0] weight, own_weight;

      assign sample = A_W'(samples[(n-LEAVES)*SAMPLE_W+:SAMPLE_W]);
      assign weight = B_W'(weights[(n-LEAVES)*WEIGHT_W+:WEIGHT_W]);

      if (ISOLATED) begin : isolated
        (* keep *) always_ff @(posedge clk) begin
          if (enable) {own_sample, own_weight} <= {sample, weight};
        end
      end else begin : shared
        assign {own_sample, own_weight} = {sample, weight};
      end

      if (OWN_PRODUCT) begin : parked
        logic signed [A_W+B_W-1:0] product;

        always_ff @(posedge clk) if (enable) product <= own_sample * own_weight;
        always_ff @(posedge clk) if (enable) total <= SUM_W'(product);
      end else begin : plain
        always_ff @(posedge clk) if (enable) total <= own_sample * own_weight;
      end
    end else begin : spare
      assign total = '0;
    end
  end

  assign sum = tree[1].total;

endmodule
