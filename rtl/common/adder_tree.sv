// The sum of COUNT terms, modulo 2 ** WIDTH, two at a time. Latency LEVELS.
module adder_tree #(
    parameter int COUNT = 3,
    parameter int WIDTH = 8,
    parameter int LEVELS = $clog2(COUNT)  // Any more only delay the sum.
) (
    /* verilator lint_off UNUSEDSIGNAL */  // With no levels.
    input  logic                   clk,
    input  logic                   enable,  // The pipeline moves on.
    /* verilator lint_on UNUSEDSIGNAL */
    input  logic [COUNT*WIDTH-1:0] terms,
    output logic [      WIDTH-1:0] sum
);

  for (genvar k = 0; k <= LEVELS; k++) begin : level
    for (genvar n = 0; n << k < COUNT; n++) begin : entry
      logic [WIDTH-1:0] total;

      if (k == 0) begin : leaf
        assign total = terms[n*WIDTH+:WIDTH];
      end else if (2 * n + 1 << k < 2 * COUNT) begin : pair
        always_ff @(posedge clk) begin
          if (enable) total <= level[k-1].entry[2*n].total + level[k-1].entry[2*n+1].total;
        end
      end else begin : lone
        always_ff @(posedge clk) if (enable) total <= level[k-1].entry[2*n].total;
      end
    end
  end

  assign sum = level[LEVELS].entry[0].total;

endmodule
