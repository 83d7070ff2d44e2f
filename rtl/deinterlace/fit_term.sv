// One coefficient of a least-squares polynomial: the samples, column by column, weighted by
// orthogonal polynomials of order 0 to 2 on 1, 3 or 5 points. Latency $clog2(COLUMNS * ROWS) + 2.
module fit_term
  import goldpel_pkg::*;
#(
    parameter int COLUMNS = 5,
    parameter int ROWS = 1,
    parameter int ACROSS = 1,
    parameter int DOWN = 0,
    parameter int GAIN = 7,
    parameter int IN_W = 10,
    parameter int FRAC = 7,  // Of the sum, after the gain.
    parameter int TERM = node(SIGNED, 8, 2, HALF_UP, SATURATE),
    localparam int TERM_W = signed_width_of(TERM)
) (
    input  logic                                clk,
    input  logic                                enable,   // The pipeline moves on.
    input  logic        [COLUMNS*ROWS*IN_W-1:0] samples,  // Signed, column by column.
    output logic signed [           TERM_W-1:0] term      // As the node TERM.
);

  localparam int COUNT = COLUMNS * ROWS, LEAVES = 1 << $clog2(COUNT);
  localparam int SUM_W = IN_W + $clog2(COUNT) + 2, SCALED_W = SUM_W + $clog2(GAIN);

  // At `k` points from the centre.
  function automatic int polynomial(input int order, input int count, input int k);
    return order == 0 ? 1 : order == 1 ? k : (count == 3 ? 3 : 1) * k * k - 2;
  endfunction

  // A heap: entry n adds entries 2n and 2n + 1, and the weighted samples are the leaves.
  for (genvar n = 1; n < 2 * LEAVES; n++) begin : tree
    logic signed [SUM_W-1:0] total;

    if (n < LEAVES) begin : adder
      always_ff @(posedge clk) if (enable) total <= tree[2*n].total + tree[2*n+1].total;
    end else if (n - LEAVES < COUNT) begin : leaf
      localparam int K = n - LEAVES;
      // Always 0 or a power of two, of either sign.
      localparam int WEIGHT = polynomial(ACROSS, COLUMNS, K / ROWS - COLUMNS / 2)
                            * polynomial(DOWN, ROWS, K % ROWS - ROWS / 2);
      localparam int SHIFT = $clog2(WEIGHT < 0 ? -WEIGHT : WEIGHT);

      logic signed [SUM_W-1:0] sample;

      assign sample = SUM_W'($signed(samples[K*IN_W+:IN_W]));
      assign total = WEIGHT == 0 ? '0 : (WEIGHT < 0 ? -sample : sample) <<< SHIFT;
    end else begin : spare
      assign total = '0;
    end
  end

  logic signed [SCALED_W-1:0] product, scaled;
  logic [TERM_W-1:0] rounded;

  constant_multiply #(.WIDTH(SCALED_W), .FACTOR(GAIN)) gain (
      .value(SCALED_W'(tree[1].total)), .product(product)
  );
  requantise #(.IN_W(SCALED_W), .IN_FRAC(FRAC), .NODE(TERM), .OUT_W(TERM_W)) round (
      .value(scaled), .result(rounded)
  );

  always_ff @(posedge clk) if (enable) {scaled, term} <= {product, rounded};

endmodule
