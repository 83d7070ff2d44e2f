// One pass over a picture. Every missing pixel is searched, and then only those on edges change.
//
//   windows -> variations -> weights -> choice (with energy) -> edges
module mrf_sweep
  import goldpel_pkg::*, mrf_pkg::*;
#(
    parameter int COMPONENTS = 1,
    parameter int DEPTH = 8,
    parameter int MAX_WIDTH = 2048,
    parameter bit FIELDS = 0,
    parameter bit ANNEALS = 0,
    parameter bit TRUSTS = 0,  // See mrf_search.
    parameter int DIRECTIONS = 16,  // See mrf_pkg for these four.
    parameter int LANES = 1,
    parameter int RADII = 'h24,
    parameter int REACHES = 'h23,
    parameter int VARIATION = node(UNSIGNED, 8, 1, HALF_UP, SATURATE),
    parameter int MANTISSA = node(UNSIGNED, 1, 6, HALF_UP, SATURATE),
    parameter int LOGARITHM = fixed(UNSIGNED, 1, 8),
    parameter LOGARITHM_FILE = "",
    parameter int GAP = node(UNSIGNED, 5, 4, HALF_UP, SATURATE),
    parameter int WEIGHT = fixed(UNSIGNED, 1, 8),
    parameter WEIGHT_FILE = "",
    parameter int INVERSE = node(UNSIGNED, 1, 16, FLOOR, SATURATE),
    parameter int LEVEL = node(UNSIGNED, 8, 7, HALF_UP, SATURATE),
    parameter int CONTRAST = node(UNSIGNED, 2, 6, HALF_UP, SATURATE),
    parameter int POTENTIAL = fixed(UNSIGNED, 1, 10),
    parameter POTENTIAL_FILE = "",
    parameter int ENERGY = node(UNSIGNED, 5, 12, HALF_UP, SATURATE),
    parameter int OUTPUT = node(UNSIGNED, DEPTH, 0, HALF_UP, SATURATE),
    localparam int PIXEL_W = COMPONENTS * DEPTH
) (
    input  logic                           clk,
    input  logic                           restart,        // The reset between pictures.
    input  logic [             SIZE_W-1:0] line_width,     // Of this picture, in pixels.
    input  logic [             SIZE_W-1:0] lines,          // In this frame or field.
    input  logic                           bottom,         // This is a bottom field.
    input  logic [  width_of(INVERSE)-1:0] inverse,        // Of the threshold, as the node INVERSE.
    input  logic                           bank,           // Of the tables, in use.
    input  logic                           logarithm_we,
    input  logic [  frac_of(MANTISSA)+1:0] logarithm_addr,  // {bank, row}
    input  logic [width_of(LOGARITHM)-1:0] logarithm_data,  // log2 of 1 plus a mantissa.
    input  logic                           weight_we,
    input  logic [       frac_of(GAP)+5:0] weight_addr,    // {bank, row}
    input  logic [   width_of(WEIGHT)-1:0] weight_data,    // Of a gap between logarithms.
    input  logic                           potential_we,
    input  logic [  frac_of(CONTRAST)+2:0] potential_addr,  // {bank, row}
    input  logic [width_of(POTENTIAL)-1:0] potential_data,  // The potential of a contrast.
    input  logic [            PIXEL_W-1:0] in_start,       // What the candidates are made from.
    input  logic [            PIXEL_W-1:0] in_given,       // The pixel as it came in.
    input  logic [            PIXEL_W-1:0] in_current,     // As the last sweep left it.
    input  logic                           in_valid,
    output logic                           in_ready,
    // To and from mrf_annealer.
    output logic                           draw,
    input  logic [                    4:0] proposal,
    output logic [   width_of(ENERGY)-1:0] old_energy,
    output logic [   width_of(ENERGY)-1:0] new_energy,
    input  logic                           accepts,
    output logic [            PIXEL_W-1:0] out_given,      // Only with ANNEALS.
    output logic [            PIXEL_W-1:0] out_current,    // As this sweep leaves it.
    output logic                           out_valid,
    input  logic                           out_ready
);

  parameter_check #(
      .HOLDS(DIRECTIONS == 16 || DIRECTIONS == 24), .MESSAGE("DIRECTIONS must be 16 or 24")
  ) check_directions ();
  parameter_check #(
      .HOLDS(LANES == 1 || (!ANNEALS && (LANES == 2 || LANES == 4))),
      .MESSAGE("LANES must be 1 or, in a single pass, 2 or 4")
  ) check_lanes ();

  localparam int BROAD = digit(RADII, 0), SPAN = 2 * BROAD + 1, STEPS = DIRECTIONS / LANES;
  localparam int SUM_W = sum_width_of(RADII, frac_of(VARIATION)), LEVEL_W = width_of(LEVEL);
  localparam int ENERGY_W = width_of(ENERGY), BEST_W = $clog2(DIRECTIONS);
  localparam int KEPT_W = (ANNEALS ? 2 : 1) * PIXEL_W, CARRY_W = KEPT_W + PIXEL_W;

  // The clocks from a pixel's first step to its first candidate, which then meets its weights in
  // time; and from that candidate to those weights, and to the choice.
  localparam int TO_WEIGHTS = PROPOSAL_LATENCY + POTENTIAL_LATENCY;
  localparam int TO_SITE = sums_latency(RADII) + weights_latency(DIRECTIONS, LANES) - TO_WEIGHTS;
  localparam int TO_CHOICE =
      PROPOSAL_LATENCY + energy_latency(DIRECTIONS) + $clog2(LANES) + STEPS + 1;
  localparam int UNDER_WAY = (TO_SITE + TO_CHOICE) / (STEPS + 1);

  // All that the choice needs besides the weights; see mrf_windows.
  typedef struct packed {
    logic [9*PIXEL_W-1:0] start;
    logic [  9*DEPTH-1:0] around;
    logic [  PIXEL_W-1:0] given;
    logic [  PIXEL_W-1:0] current;
    logic                 missing;
  } site_t;

  /* verilator lint_off UNUSEDSIGNAL */  // No clique has the centre of `around`.
  site_t new_site, queued, site;
  /* verilator lint_on UNUSEDSIGNAL */
  logic [3*(SPAN+2)*DEPTH-1:0] columns;
  logic [SPAN-1:0] counted;
  logic [windows_of(RADII)*LANES*SUM_W-1:0] sums;
  logic [DIRECTIONS*width_of(WEIGHT)-1:0] weights;
  logic [DIRECTION_W-1:0] step;
  /* verilator lint_off UNUSEDSIGNAL */  // Its top bit, with 16 directions.
  logic [DIRECTION_W-1:0] best;
  /* verilator lint_on UNUSEDSIGNAL */
  logic centred, column_valid, has_room, begins, takes_site, is_stepping, is_spare, sums_valid;
  logic unused_room, unused_valid;

  // Once begun, a column's steps follow one another whatever happens.
  assign begins = step == 0 && column_valid && has_room;
  assign takes_site = begins && centred;

  always_ff @(posedge clk) begin
    if (begins || step != 0) step <= is_spare ? '0 : step + 1'b1;
    is_stepping <= (begins || is_stepping) && step != DIRECTION_W'(STEPS - 1);
    is_spare <= step == DIRECTION_W'(STEPS - 1);
    if (restart) {step, is_stepping, is_spare} <= '0;
    if (draw) site <= queued;
  end

  mrf_windows #(
      .COMPONENTS(COMPONENTS), .DEPTH(DEPTH), .MAX_WIDTH(MAX_WIDTH), .FIELDS(FIELDS),
      .ANNEALS(ANNEALS), .TRUSTS(TRUSTS), .BROAD(BROAD)
  ) windows (
      .clk, .restart, .line_width, .lines, .bottom, .in_start, .in_given, .in_current,
      .in_valid, .in_ready, .columns, .counted, .centred, .start(new_site.start),
      .around(new_site.around), .given(new_site.given), .current(new_site.current),
      .missing(new_site.missing), .out_valid(column_valid), .out_ready(is_spare)
  );
  mrf_variations #(
      .DEPTH(DEPTH), .DIRECTIONS(DIRECTIONS), .LANES(LANES), .RADII(RADII), .VARIATION(VARIATION)
  ) variations (
      .clk, .restart, .columns, .counted, .centred, .step, .in_valid(begins || is_stepping), .sums,
      .out_valid(sums_valid)
  );
  mrf_weights #(
      .DIRECTIONS(DIRECTIONS), .LANES(LANES), .REACHES(REACHES), .SUM_W(SUM_W), .MANTISSA(MANTISSA),
      .LOGARITHM(LOGARITHM), .LOGARITHM_FILE(LOGARITHM_FILE), .GAP(GAP), .WEIGHT(WEIGHT),
      .WEIGHT_FILE(WEIGHT_FILE)
  ) weigher (
      .clk, .restart, .bank, .logarithm_we, .logarithm_addr, .logarithm_data,
      .weight_we, .weight_addr, .weight_data, .sums, .in_valid(sums_valid), .weights, .best
  );

  stream_fifo #(.WIDTH($bits(site_t)), .DEPTH(TO_SITE / (STEPS + 1) + 2)) sites (
      .clk, .rst(restart), .in_data(new_site), .in_valid(is_spare && centred),
      .in_ready(unused_room), .out_data(queued), .out_valid(unused_valid), .out_ready(draw)
  );
  delay_line #(.DEPTH(TO_SITE - 1)) to_site (
      .clk, .clear(restart), .enable(1'b1), .value(takes_site), .delayed(draw)
  );

  logic [LANES*DEPTH-1:0] samples;
  logic [LANES*LEVEL_W-1:0] levels;
  logic [9*LEVEL_W-1:0] around;
  logic [LANES*ENERGY_W-1:0] energies;
  logic [PIXEL_W-1:0] chosen;
  logic is_chosen;

  assign new_energy = energies[ENERGY_W-1:0];

  mrf_choice #(
      .COMPONENTS(COMPONENTS), .DEPTH(DEPTH), .DIRECTIONS(DIRECTIONS), .LANES(LANES),
      .ANNEALS(ANNEALS), .ENERGY_W(ENERGY_W), .OUTPUT(OUTPUT)
  ) choice (
      .clk, .restart, .begins(draw), .start(site.start), .given(site.given), .current(site.current),
      .missing(site.missing), .proposal, .samples, .energies, .chosen_energy(old_energy), .accepts,
      .chosen, .out_valid(is_chosen)
  );

  for (genvar l = 0; l < LANES; l++) begin : candidate
    mrf_level #(.DEPTH(DEPTH), .INVERSE(INVERSE), .LEVEL(LEVEL)) scaling (
        .clk, .sample(samples[l*DEPTH+:DEPTH]), .inverse, .level(levels[l*LEVEL_W+:LEVEL_W])
    );
  end
  for (genvar k = 0; k < 9; k++) begin : neighbour
    if (k == 4) begin : centre
      assign around[k*LEVEL_W+:LEVEL_W] = '0;
    end else begin : ring
      logic [9*DEPTH-1:0] pixels;

      assign pixels = site.around;

      mrf_level #(.DEPTH(DEPTH), .INVERSE(INVERSE), .LEVEL(LEVEL)) scaling (
          .clk, .sample(DEPTH'(pixels >> k * DEPTH)), .inverse, .level(around[k*LEVEL_W+:LEVEL_W])
      );
    end
  end

  mrf_energy #(
      .DIRECTIONS(DIRECTIONS), .LANES(LANES), .LEVEL_W(LEVEL_W), .LEVEL_FRAC(frac_of(LEVEL)),
      .CONTRAST(CONTRAST), .POTENTIAL(POTENTIAL), .POTENTIAL_FILE(POTENTIAL_FILE), .WEIGHT(WEIGHT),
      .ENERGY(ENERGY)
  ) judge (
      .clk, .bank, .potential_we, .potential_addr, .potential_data, .around, .levels, .weights,
      .energies
  );

  logic [KEPT_W-1:0] kept;
  logic [BEST_W-1:0] late_best, direction;
  logic [CARRY_W-1:0] searched, carry;
  logic searched_valid, searched_ready, is_edge;

  delay_line #(.WIDTH(KEPT_W), .DEPTH(TO_CHOICE)) beside_choice (
      .clk, .clear(1'b0), .enable(1'b1), .value(KEPT_W'({site.given, site.current})), .delayed(kept)
  );
  delay_line #(.WIDTH(BEST_W), .DEPTH(TO_CHOICE - TO_WEIGHTS)) beside_energies (
      .clk, .clear(1'b0), .enable(1'b1), .value(best[BEST_W-1:0]), .delayed(late_best)
  );
  credit_queue #(.WIDTH(BEST_W + CARRY_W), .DEPTH(UNDER_WAY + 6)) way_out (
      .clk, .rst(restart), .has_room, .reserve(takes_site), .in_data({late_best, kept, chosen}),
      .in_valid(is_chosen), .out_data({direction, searched}), .out_valid(searched_valid),
      .out_ready(searched_ready)
  );
  mrf_edges #(.DIRECTIONS(DIRECTIONS), .CARRY_W(CARRY_W), .MAX_WIDTH(MAX_WIDTH)) labels (
      .clk, .restart, .line_width, .lines, .direction, .in_carry(searched),
      .in_valid(searched_valid), .in_ready(searched_ready), .is_edge, .carry, .out_valid, .out_ready
  );

  assign out_given = carry[CARRY_W-1-:PIXEL_W];
  assign out_current = is_edge ? carry[0+:PIXEL_W] : carry[PIXEL_W+:PIXEL_W];

endmodule
