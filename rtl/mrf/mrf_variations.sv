// For LANES directions a clock, the squared change across each pixel, summed over every window.
// Latency sums_latency(RADII).
//
// Columns come in order, and the sums are centred BROAD columns back. Each line must end with
// BROAD columns that count for nothing: they also pad the start of the next.
module mrf_variations
  import goldpel_pkg::*, mrf_pkg::*;
#(
    parameter int DEPTH = 8,
    parameter int DIRECTIONS = 16,
    parameter int LANES = 1,
    parameter int RADII = 'h24,
    parameter int VARIATION = node(UNSIGNED, 8, 1, HALF_UP, SATURATE),
    localparam int BROAD = digit(RADII, 0), SPAN = 2 * BROAD + 1, TALL_W = (SPAN + 2) * DEPTH,
    localparam int SUM_W = sum_width_of(RADII, frac_of(VARIATION)), WINDOWS = windows_of(RADII)
) (
    input  logic                           clk,
    input  logic                           restart,  // The reset between pictures.
    input  logic [           3*TALL_W-1:0] columns,  // Three, the leftmost lowest.
    input  logic [               SPAN-1:0] counted,  // The middle one's pixels in the picture.
    input  logic                           centred,  // Whether the windows' centre is in it.
    input  logic [        DIRECTION_W-1:0] step,     // See mrf_cliques.
    input  logic                           in_valid,
    output logic [WINDOWS*LANES*SUM_W-1:0] sums,     // By window, and within that by lane.
    output logic                           out_valid
);

  localparam int CHANGE_W = DEPTH + 2 + CLIQUE_FRAC, VARIATION_W = width_of(VARIATION);
  localparam int STEPS = DIRECTIONS / LANES, LEVELS = $clog2(SPAN);
  localparam int COLUMN_W = smaller(2 * VARIATION_W + LEVELS, SUM_W);
  localparam logic [SUM_W-1:0] NOISE_FLOOR = 32 << 2 * frac_of(VARIATION);

  logic [SPAN-1:0] counts;
  logic has_column, has_change, is_centred, was_centred;

  delay_line #(.WIDTH(SPAN), .DEPTH(CLIQUE_LATENCY)) beside_cliques (
      .clk, .clear(1'b0), .enable(1'b1), .value(counted), .delayed(counts)
  );
  sideband_delay #(.WIDTH(1), .DEPTH(CLIQUE_LATENCY + 4 + LEVELS)) beside_columns (
      .clk, .restart, .enable(1'b1), .in_data(centred), .in_valid, .out_data(is_centred),
      .out_valid(has_column)
  );

  always_ff @(posedge clk) begin
    {has_change, was_centred, out_valid} <= {has_column, is_centred, has_change && was_centred};
    if (restart) {has_change, out_valid} <= '0;
  end

  for (genvar r = 0; r < SPAN; r++) begin : row
    logic [LANES*CHANGE_W-1:0] changes;

    mrf_cliques #(.DIRECTIONS(DIRECTIONS), .LANES(LANES), .WIDTH(DEPTH), .SUBTRACTS(1)) cliques (
        .clk, .step, .values(changes),
        .square({columns[2*TALL_W+r*DEPTH+:3*DEPTH], columns[TALL_W+r*DEPTH+:3*DEPTH],
                 columns[r*DEPTH+:3*DEPTH]})
    );

    for (genvar l = 0; l < LANES; l++) begin : lane
      logic signed [CHANGE_W-1:0] change;
      logic [CHANGE_W-3:0] size;
      logic [VARIATION_W-1:0] rounded, variation, factor;
      logic [COLUMN_W-1:0] squared;

      assign change = changes[l*CHANGE_W+:CHANGE_W];

      requantise #(.IN_W(CHANGE_W - 1), .IN_FRAC(CLIQUE_FRAC + DEPTH - 8), .NODE(VARIATION)) round (
          .value({1'b0, size}), .result(rounded)
      );

      always_ff @(posedge clk) begin
        size <= !counts[r] ? '0 : (CHANGE_W - 2)'(change < 0 ? -change : change);
        {factor, variation} <= {variation, rounded};
        squared <= COLUMN_W'(factor) * COLUMN_W'(factor);
      end
    end
  end

  // Each sum slides: it gains a column, and loses the one that has left its window.
  for (genvar w = 0; w < WINDOWS; w++) begin : window
    localparam int RADIUS = digit(RADII, w), SIDE = 2 * RADIUS + 1;

    logic [LANES*COLUMN_W-1:0] newest, entering, leaving;
    logic [LANES*SUM_W-1:0] last_sums, new_sums;

    if (RADIUS < BROAD) begin : smaller_one
      mrf_history #(.WIDTH(LANES * COLUMN_W), .DEPTH((BROAD - RADIUS) * STEPS)) lead (
          .clk, .restart, .next(has_column), .value(newest), .earlier(entering)
      );
    end else begin : largest
      assign entering = newest;
    end
    mrf_history #(.WIDTH(LANES * COLUMN_W), .DEPTH(SIDE * STEPS)) across (
        .clk, .restart, .next(has_column), .value(entering), .earlier(leaving)
    );
    mrf_history #(.WIDTH(LANES * SUM_W), .DEPTH(STEPS)) running (
        .clk, .restart, .next(has_change), .value(new_sums), .earlier(last_sums)
    );

    for (genvar l = 0; l < LANES; l++) begin : lane
      logic [SIDE*COLUMN_W-1:0] squares;
      logic [SUM_W-1:0] change;

      for (genvar r = 0; r < SIDE; r++) begin : term
        assign squares[r*COLUMN_W+:COLUMN_W] = row[BROAD-RADIUS+r].lane[l].squared;
      end

      adder_tree #(.COUNT(SIDE), .WIDTH(COLUMN_W), .LEVELS(LEVELS)) down (
          .clk, .enable(1'b1), .terms(squares), .sum(newest[l*COLUMN_W+:COLUMN_W])
      );

      assign new_sums[l*SUM_W+:SUM_W] = last_sums[l*SUM_W+:SUM_W] + change;

      always_ff @(posedge clk) begin
        change <= SUM_W'(entering[l*COLUMN_W+:COLUMN_W]) - SUM_W'(leaving[l*COLUMN_W+:COLUMN_W]);
        sums[(w*LANES+l)*SUM_W+:SUM_W] <= new_sums[l*SUM_W+:SUM_W] + NOISE_FLOOR;
      end
    end
  end

endmodule
