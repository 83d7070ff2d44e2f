// For LANES directions, the sum of a clique's two ends or, with SUBTRACTS, their difference.
// Latency CLIQUE_LATENCY.
module mrf_cliques
  import mrf_pkg::*;
#(
    parameter int DIRECTIONS = 16,
    parameter int LANES = 1,
    parameter int WIDTH = 8,
    parameter bit SUBTRACTS = 0,
    localparam int OUT_W = WIDTH + 2 + CLIQUE_FRAC
) (
    input  logic                   clk,
    /* verilator lint_off UNUSEDSIGNAL */  // The centre; and the step, if there is only one.
    input  logic [    9*WIDTH-1:0] square,  // Column by column, the upper left lowest.
    input  logic [DIRECTION_W-1:0] step,    // Lane l has the direction step * LANES + l.
    /* verilator lint_on UNUSEDSIGNAL */
    output logic [LANES*OUT_W-1:0] values   // Signed, with CLIQUE_FRAC fraction bits.
);

  localparam int STEPS = DIRECTIONS / LANES, STEP_W = STEPS > 1 ? $clog2(STEPS) : 1, W = WIDTH + 2;

  // The places in `square` of the neighbours from east round to west.
  localparam int RING = 'h10367;

  logic [STEP_W-1:0] late_step;

  always_ff @(posedge clk) late_step <= STEPS > 1 ? STEP_W'(step) : '0;

  for (genvar k = 0; k < 5; k++) begin : ring
    localparam int AT = digit(RING, k);

    logic [W-1:0] ahead, behind, both;

    assign {ahead, behind} = {2'b0, square[AT*WIDTH+:WIDTH], 2'b0, square[(8-AT)*WIDTH+:WIDTH]};
    always_ff @(posedge clk) both <= SUBTRACTS ? ahead - behind : ahead + behind;
  end

  for (genvar l = 0; l < LANES; l++) begin : lane
    logic [CLIQUE_FRAC+2*W-1:0] choices[1<<STEP_W];
    logic [CLIQUE_FRAC-1:0] chosen_share, late_share, share;
    logic signed [W-1:0] first, second, base, rise;
    logic [OUT_W-1:0] wide;

    for (genvar s = 0; s < 1 << STEP_W; s++) begin : choice
      localparam int K = s % STEPS * LANES + l, SIDE = side_of(DIRECTIONS, K);
      localparam int Q = q_of(DIRECTIONS, K), SHARE = (32 * p_of(DIRECTIONS, K) + Q) / (2 * Q);

      assign choices[s] = {CLIQUE_FRAC'(SHARE), ring[SIDE+1].both, ring[SIDE].both};
    end

    // A lane that keeps its place on every side has a constant share.
    assign share = LANES % (DIRECTIONS / 4) == 0 ? CLIQUE_FRAC'(choices[0] >> 2 * W) : late_share;
    assign wide = OUT_W'(rise);

    always_ff @(posedge clk) begin
      {chosen_share, second, first} <= choices[late_step];
      {late_share, base, rise} <= {chosen_share, first, second - first};
      values[l*OUT_W+:OUT_W] <= {base, CLIQUE_FRAC'(0)} + (share[0] ? wide : '0)
          + (share[1] ? wide << 1 : '0) + (share[2] ? wide << 2 : '0) + (share[3] ? wide << 3 : '0);
    end
  end

endmodule
