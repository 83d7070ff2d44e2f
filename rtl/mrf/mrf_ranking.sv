// A window's best direction, and whether the next two lie so far from it as to mean texture.
// A pixel's steps come on consecutive clocks, with at least one clock before the next pixel's. The
// results stand in the clock that is rank_latency - 1 after its first step.
module mrf_ranking
  import goldpel_pkg::*, mrf_pkg::*;
#(
    parameter int DIRECTIONS = 16,
    parameter int LANES = 1,
    parameter int REACH = 3,
    parameter int SUM_W = 25
) (
    input  logic                   clk,
    input  logic [LANES*SUM_W-1:0] sums,
    input  logic [DIRECTION_W-1:0] step,   // See mrf_cliques.
    input  logic                   valid,
    output logic [      SUM_W-1:0] least,
    output logic [DIRECTION_W-1:0] best,
    output logic                   is_scattered
);

  // A key is a sum and then its direction, so ties go to the first.
  localparam int KEY_W = SUM_W + DIRECTION_W, ROUNDS = $clog2(LANES);
  localparam logic [31:0] SEEN = seen_of(DIRECTIONS, REACH);
  localparam int TOLD_APART = REACH == 1 ? 4 : 8 * (REACH - 1);
  localparam logic [DIRECTION_W-1:0] ALL = DIRECTION_W'(DIRECTIONS);
  localparam logic [DIRECTION_W-1:0] SCATTER = DIRECTION_W'(2 * DIRECTIONS / TOLD_APART);

  for (genvar k = 0; k <= ROUNDS; k++) begin : round
    for (genvar n = 0; n < LANES >> k; n++) begin : list
      logic [3*KEY_W-1:0] keys;

      if (k == 0) begin : lane
        logic [DIRECTION_W-1:0] direction;

        assign direction = step << ROUNDS | DIRECTION_W'(n);
        assign keys =
            {{2 * KEY_W{1'b1}}, sums[n*SUM_W+:SUM_W] | {SUM_W{!SEEN[direction]}}, direction};
      end else begin : pair
        localparam int LENGTH = smaller(1 << k - 1, 3);

        logic [3*KEY_W-1:0] merged;

        mrf_merge #(.KEY_W(KEY_W), .FIRSTS(LENGTH), .SECONDS(LENGTH)) merge (
            .first(round[k-1].list[2*n].keys), .second(round[k-1].list[2*n+1].keys), .merged
        );
        always_ff @(posedge clk) keys <= merged;
      end
    end
  end

  logic [3*KEY_W-1:0] with_earlier, so_far;
  logic starts, arrives;

  if (ROUNDS > 0) begin : delayed
    delay_line #(.WIDTH(2), .DEPTH(ROUNDS)) beside_rounds (
        .clk, .clear(1'b0), .enable(1'b1), .value({step == 0, valid}), .delayed({starts, arrives})
    );
  end else begin : direct
    assign {starts, arrives} = {step == 0, valid};
  end

  mrf_merge #(.KEY_W(KEY_W), .SECONDS(smaller(LANES, 3))) across_steps (
      .first(so_far), .second(round[ROUNDS].list[0].keys), .merged(with_earlier)
  );

  assign {least, best} = so_far[KEY_W-1:0];

  always_ff @(posedge clk) begin
    if (arrives) so_far <= starts ? round[ROUNDS].list[0].keys : with_earlier;
    is_scattered <= !are_close(best, so_far[KEY_W+:DIRECTION_W], SCATTER, ALL)
                 || !are_close(best, so_far[2*KEY_W+:DIRECTION_W], SCATTER, ALL);
  end

endmodule
