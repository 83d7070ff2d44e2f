// Ranks a pixel's directions, chooses its window, and turns that window's sums into weights.
// See mrf_ranking for a pixel's steps. Its results come weights_latency clocks after the first, and
// hold until the next pixel's.
module mrf_weights
  import goldpel_pkg::*, mrf_pkg::*;
#(
    parameter int DIRECTIONS = 16,
    parameter int LANES = 1,
    parameter int REACHES = 'h23,
    parameter int SUM_W = 25,
    parameter int MANTISSA = node(UNSIGNED, 1, 6, HALF_UP, SATURATE),
    parameter int LOGARITHM = fixed(UNSIGNED, 1, 8),
    parameter LOGARITHM_FILE = "",
    parameter int GAP = node(UNSIGNED, 5, 4, HALF_UP, SATURATE),
    parameter int WEIGHT = fixed(UNSIGNED, 1, 8),
    parameter WEIGHT_FILE = "",
    localparam int WEIGHT_W = width_of(WEIGHT), WINDOWS = windows_of(REACHES)
) (
    input  logic                           clk,
    input  logic                           restart,         // The reset between pictures.
    input  logic                           bank,            // Of the tables, in use.
    input  logic                           logarithm_we,
    input  logic [  frac_of(MANTISSA)+1:0] logarithm_addr,  // {bank, row}
    input  logic [width_of(LOGARITHM)-1:0] logarithm_data,  // log2 of 1 plus a mantissa.
    input  logic                           weight_we,
    input  logic [       frac_of(GAP)+5:0] weight_addr,     // {bank, row}
    input  logic [           WEIGHT_W-1:0] weight_data,     // Of a gap between logarithms.
    input  logic [WINDOWS*LANES*SUM_W-1:0] sums,            // See mrf_variations.
    input  logic                           in_valid,
    output logic [DIRECTIONS*WEIGHT_W-1:0] weights,         // Direction 0 lowest.
    output logic [        DIRECTION_W-1:0] best             // The direction of least change.
);

  localparam int LOG_W = 6 + frac_of(LOGARITHM), ROW_W = frac_of(GAP) + 5;
  localparam int ROW_SUMS_W = LANES * SUM_W, RANKING = rank_latency(DIRECTIONS, LANES);
  localparam int WEIGHING = 1 + LOG_LATENCY + 4;
  localparam logic [LOG_W-1:0] GREATEST_GAP = 16 << frac_of(LOGARITHM);

  logic [WINDOWS*ROW_SUMS_W-1:0] late_sums;
  logic [DIRECTION_W-1:0] arriving, leaving, direction, late_direction;
  logic [SUM_W-1:0] least, late_least;
  logic [WINDOWS-1:0] is_chosen;
  logic is_ranked, late_valid, is_weighed, is_whole;

  // Each window gives way to the next if its directions are scattered.
  for (genvar w = 0; w < WINDOWS; w++) begin : window
    localparam logic [31:0] SEEN = seen_of(DIRECTIONS, digit(REACHES, w));

    logic [SUM_W-1:0] own_least;
    logic [DIRECTION_W-1:0] own_best;
    logic [WINDOWS+SUM_W+DIRECTION_W-1:0] own, verdict;
    logic [LANES+ROW_SUMS_W-1:0] row, chosen_row;
    logic is_scattered;

    mrf_ranking #(
        .DIRECTIONS(DIRECTIONS), .LANES(LANES), .REACH(digit(REACHES, w)), .SUM_W(SUM_W)
    ) ranking (
        .clk, .sums(sums[w*ROW_SUMS_W+:ROW_SUMS_W]), .step(arriving), .valid(in_valid),
        .least(own_least), .best(own_best), .is_scattered
    );

    assign own = {WINDOWS'(1) << w, own_least, own_best};
    assign row = {LANES'(SEEN >> (leaving << $clog2(LANES))), late_sums[w*ROW_SUMS_W+:ROW_SUMS_W]};

    if (w < WINDOWS - 1) begin : larger_one
      assign verdict = is_scattered ? window[w+1].verdict : own;
      assign chosen_row = is_chosen[w] ? row : window[w+1].chosen_row;
    end else begin : smallest
      logic unused_verdict;

      assign {verdict, chosen_row, unused_verdict} = {own, row, is_scattered ^ is_chosen[w]};
    end
  end

  logic [ROW_SUMS_W-1:0] chosen_sums;
  logic [LANES-1:0] is_seen, counts;
  logic [LANES*WEIGHT_W-1:0] found;
  logic [DIRECTIONS*WEIGHT_W-1:0] gathered;
  logic [LOG_W-1:0] least_log;

  always_ff @(posedge clk) begin
    arriving <= in_valid ? arriving + 1'b1 : '0;
    leaving <= late_valid ? leaving + 1'b1 : '0;
    if (is_ranked) {is_chosen, least, direction} <= window[0].verdict;
    {is_seen, chosen_sums, late_least} <= {window[0].chosen_row, least};

    if (is_weighed) gathered <= {found, gathered[DIRECTIONS*WEIGHT_W-1:LANES*WEIGHT_W]};
    is_whole <= is_weighed;
    if (is_whole && !is_weighed) {weights, best} <= {gathered, late_direction};
  end

  delay_line #(.DEPTH(RANKING - 1)) to_verdict (
      .clk, .clear(restart), .enable(1'b1), .value(in_valid && arriving == 0), .delayed(is_ranked)
  );
  sideband_delay #(.WIDTH(WINDOWS * ROW_SUMS_W), .DEPTH(RANKING)) while_ranking (
      .clk, .restart, .enable(1'b1), .in_data(sums), .in_valid, .out_data(late_sums),
      .out_valid(late_valid)
  );
  sideband_delay #(.WIDTH(DIRECTION_W), .DEPTH(WEIGHING)) while_weighing (
      .clk, .restart, .enable(1'b1), .in_data(direction), .in_valid(late_valid),
      .out_data(late_direction), .out_valid(is_weighed)
  );
  delay_line #(.WIDTH(LANES), .DEPTH(WEIGHING - 1)) beside_weights (
      .clk, .clear(1'b0), .enable(1'b1), .value(is_seen), .delayed(counts)
  );
  mrf_log2 #(
      .WIDTH(SUM_W), .MANTISSA(MANTISSA), .LOGARITHM(LOGARITHM), .LOGARITHM_FILE(LOGARITHM_FILE)
  ) of_least (
      .clk, .bank, .logarithm_we, .logarithm_addr, .logarithm_data, .value(late_least),
      .result(least_log)
  );

  for (genvar l = 0; l < LANES; l++) begin : weighing
    logic [LOG_W-1:0] own_log, excess;
    logic [width_of(GAP)-1:0] rounded, gap;
    logic [WEIGHT_W-1:0] weight;

    mrf_log2 #(
        .WIDTH(SUM_W), .MANTISSA(MANTISSA), .LOGARITHM(LOGARITHM), .LOGARITHM_FILE(LOGARITHM_FILE)
    ) of_each (
        .clk, .bank, .logarithm_we, .logarithm_addr, .logarithm_data,
        .value(chosen_sums[l*SUM_W+:SUM_W]), .result(own_log)
    );
    requantise #(.IN_W(LOG_W + 1), .IN_FRAC(frac_of(LOGARITHM)), .NODE(GAP)) round (
        .value({1'b0, excess < GREATEST_GAP ? excess : GREATEST_GAP}), .result(rounded)
    );
    table_ram #(.WIDTH(WEIGHT_W), .ROWS((16 << frac_of(GAP)) + 1), .FILE(WEIGHT_FILE)) curve (
        .clk, .write(weight_we), .write_addr(weight_addr), .write_data(weight_data),
        .enable(1'b1), .read_addr({bank, ROW_W'(gap)}), .read_data(weight)
    );

    assign found[l*WEIGHT_W+:WEIGHT_W] = counts[l] ? weight : '0;

    always_ff @(posedge clk) begin
      excess <= own_log < least_log ? '0 : own_log - least_log;
      gap <= rounded;
    end
  end

endmodule
