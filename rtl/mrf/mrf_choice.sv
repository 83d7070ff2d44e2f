// Tries a pixel's candidates, LANES a clock, and gives the one that it keeps.
//
// The single pass tries the mean of each clique's ends in `start`, and then `given`, which wins a
// tie. A sweep tries the pixel as it is, and then `proposal`. A known pixel is every candidate.
// The inputs hold from the clock after `begins` for all the pixel's steps.
module mrf_choice
  import goldpel_pkg::*, mrf_pkg::*;
#(
    parameter int COMPONENTS = 1,
    parameter int DEPTH = 8,
    parameter int DIRECTIONS = 16,
    parameter int LANES = 1,
    parameter bit ANNEALS = 0,
    parameter int ENERGY_W = 17,
    parameter int OUTPUT = node(UNSIGNED, DEPTH, 0, HALF_UP, SATURATE),
    localparam int PIXEL_W = COMPONENTS * DEPTH
) (
    input  logic                      clk,
    input  logic                      restart,   // The reset between pictures.
    input  logic                      begins,
    input  logic [     9*PIXEL_W-1:0] start,     // 3x3 pixels, column by column.
    input  logic [       PIXEL_W-1:0] given,     // The pixel as it came in.
    input  logic [       PIXEL_W-1:0] current,   // As the last sweep left it.
    input  logic                      missing,   // Otherwise it is known, and stays.
    input  logic [   DIRECTION_W-1:0] proposal,  // From mrf_annealer.
    output logic [   LANES*DEPTH-1:0] samples,   // The first component of each candidate.
    input  logic [LANES*ENERGY_W-1:0] energies,  // Theirs, after mrf_level and mrf_energy.
    output logic [      ENERGY_W-1:0] chosen_energy,
    input  logic                      accepts,   // From mrf_annealer.
    output logic [       PIXEL_W-1:0] chosen,
    output logic                      out_valid  // For one clock.
);

  localparam int MEAN_W = DEPTH + 2 + CLIQUE_FRAC, ENTRY_W = ENERGY_W + PIXEL_W;
  localparam int JUDGING = LEVEL_LATENCY + energy_latency(DIRECTIONS);
  localparam logic [DIRECTION_W-1:0] LAST = DIRECTION_W'(DIRECTIONS / LANES);

  logic [DIRECTION_W-1:0] step, proposed;
  logic [PIXEL_W-1:0] stand_in;
  logic [LANES*PIXEL_W-1:0] means, candidates, judged;
  logic is_trying, keeps, takes_given, is_replaced;

  assign keeps = !missing || (ANNEALS && step == 0);
  assign takes_given = ANNEALS ? proposed == 0 : step == LAST;

  always_ff @(posedge clk) begin
    is_trying <= begins || (is_trying && step != LAST);
    step <= begins ? '0 : step + 1'b1;
    if (restart) is_trying <= 1'b0;
    proposed <= proposal;
    candidates <= is_replaced ? {LANES{stand_in}} : means;
  end

  delay_line #(.WIDTH(1 + PIXEL_W), .DEPTH(CLIQUE_LATENCY)) beside_means (
      .clk, .clear(1'b0), .enable(1'b1), .value({keeps || takes_given, keeps ? current : given}),
      .delayed({is_replaced, stand_in})
  );

  for (genvar c = 0; c < COMPONENTS; c++) begin : component
    logic [9*DEPTH-1:0] square;
    logic [LANES*MEAN_W-1:0] sums;

    for (genvar k = 0; k < 9; k++) begin : neighbour
      assign square[k*DEPTH+:DEPTH] = start[k*PIXEL_W+c*DEPTH+:DEPTH];
    end
    mrf_cliques #(.DIRECTIONS(DIRECTIONS), .LANES(LANES), .WIDTH(DEPTH)) cliques (
        .clk, .square, .step(ANNEALS ? proposed - 1'b1 : step), .values(sums)
    );

    for (genvar l = 0; l < LANES; l++) begin : mean
      requantise #(.IN_W(MEAN_W), .IN_FRAC(CLIQUE_FRAC + 1), .NODE(OUTPUT)) round (
          .value(sums[l*MEAN_W+:MEAN_W]), .result(means[l*PIXEL_W+c*DEPTH+:DEPTH])
      );
    end
  end

  logic [LANES*ENTRY_W-1:0] entries;
  logic [ENERGY_W-1:0] energy;
  logic [PIXEL_W-1:0] candidate;
  logic is_first, is_second, is_last, is_judged, wins;

  for (genvar l = 0; l < LANES; l++) begin : trial
    assign samples[l*DEPTH+:DEPTH] = candidates[l*PIXEL_W+:DEPTH];
    assign entries[l*ENTRY_W+:ENTRY_W] =
        {energies[l*ENERGY_W+:ENERGY_W], judged[l*PIXEL_W+:PIXEL_W]};
  end

  delay_line #(.WIDTH(LANES * PIXEL_W), .DEPTH(JUDGING)) beside_energies (
      .clk, .clear(1'b0), .enable(1'b1), .value(candidates), .delayed(judged)
  );
  tournament #(.COUNT(LANES), .KEY_W(ENERGY_W), .TAG_W(PIXEL_W)) among_lanes (
      .clk, .enable(1'b1), .entries, .winner({energy, candidate})
  );
  sideband_delay #(.WIDTH(3), .DEPTH(CLIQUE_LATENCY + 1 + JUDGING + $clog2(LANES))) beside_trials (
      .clk, .restart, .enable(1'b1), .in_data({step == 0, step == 1, step == LAST}),
      .in_valid(is_trying), .out_data({is_first, is_second, is_last}), .out_valid(is_judged)
  );

  assign wins = ANNEALS ? is_second && accepts : {energy, 1'b0} < {chosen_energy, is_last};

  always_ff @(posedge clk) begin
    if (is_judged && (is_first || wins)) {chosen_energy, chosen} <= {energy, candidate};
    out_valid <= is_judged && is_last && !restart;
  end

endmodule
