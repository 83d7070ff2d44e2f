// The schedule, the random numbers and Metropolis's rule.
// `proposal` is ready the clock after `draw`, and `accepts` from LAG + 8 clocks after it, for
// as long as a pixel takes. Its energies come in that time.
module mrf_annealer
  import goldpel_pkg::*;
#(
    parameter int CANDIDATES = 17,
    parameter int MANTISSA = node(UNSIGNED, 1, 6, HALF_UP, SATURATE),
    parameter int LOGARITHM = fixed(UNSIGNED, 1, 8),
    parameter LOGARITHM_FILE = "",
    parameter int ENERGY = node(UNSIGNED, 5, 12, HALF_UP, SATURATE),
    parameter int TEMPERATURE = node(UNSIGNED, 8, 8, HALF_UP, SATURATE),
    parameter bit LEARNS = 0,  // A rise in energy counts once for each sweep so far.
    parameter int TRIALS = node(UNSIGNED, 8, 4, HALF_UP, SATURATE)
) (
    input  logic                           clk,
    input  logic                           restart,         // Between pictures, not between sweeps.
    input  logic                           swept,           // For one clock, between sweeps.
    input  logic                           bank,            // Of the tables, in use.
    input  logic                           logarithm_we,
    input  logic [  frac_of(MANTISSA)+1:0] logarithm_addr,  // {bank, row}
    input  logic [width_of(LOGARITHM)-1:0] logarithm_data,  // log2 of 1 plus a mantissa.
    input  logic [                   31:0] seed,            // The generator's first state.
    input  logic [                    7:0] temperature,     // Where annealing starts.
    input  logic [                    7:0] threshold,       // The edge threshold, in 8-bit levels.
    input  logic                           draw,            // A pixel's turn begins.
    output logic [                    4:0] proposal,        // A candidate; 0 is the given one.
    input  logic [   width_of(ENERGY)-1:0] old_energy,      // Of the pixel as it is.
    input  logic [   width_of(ENERGY)-1:0] new_energy,      // Of the proposal.
    output logic                           accepts
);

  localparam int LAG = 12, HEAT_FRAC = frac_of(TEMPERATURE), HEAT_W = 8 + HEAT_FRAC;
  localparam int LOG_W = 6 + frac_of(LOGARITHM), ALLOWANCE_W = HEAT_W + 10 + LOG_W;
  localparam int ALLOWANCE_FRAC = HEAT_FRAC + 8 + frac_of(LOGARITHM);
  localparam int TRIALS_FRAC = LEARNS ? frac_of(TRIALS) : 0;
  localparam int PRICE_W = LEARNS ? 24 + TRIALS_FRAC : 16;
  localparam int COST_W = width_of(ENERGY) + PRICE_W, COST_FRAC = frac_of(ENERGY) + TRIALS_FRAC;
  localparam int FRAC = larger(ALLOWANCE_FRAC, COST_FRAC);
  localparam int W = larger(ALLOWANCE_W - ALLOWANCE_FRAC, COST_W - COST_FRAC) + FRAC;
  localparam logic [15:0] COOLING = 62259;  // 0.95, with 16 fraction bits.
  localparam logic [HEAT_W+9:0] UNITS = 817;  // ln(100) ln(2), with 8.

  logic [HEAT_W-1:0] heat;
  logic [width_of(TEMPERATURE)-1:0] cooled;
  logic [2:0] at_this_heat;
  logic [31:0] state, once, twice;
  logic [15:0] luck;
  /* verilator lint_off UNUSEDSIGNAL */  // Its fraction.
  logic [20:0] scaled_draw;
  /* verilator lint_on UNUSEDSIGNAL */

  assign once = state ^ state << 13;
  assign twice = once ^ once >> 17;
  assign proposal = scaled_draw[20:16];

  constant_multiply #(.WIDTH(21), .FACTOR(CANDIDATES)) spread (
      .value(21'(state[15:0])), .product(scaled_draw)
  );
  delay_line #(.WIDTH(16), .DEPTH(LAG)) while_judging (
      .clk, .clear(1'b0), .enable(1'b1), .value(state[31:16]), .delayed(luck)
  );
  requantise #(.IN_W(HEAT_W + 17), .IN_FRAC(HEAT_FRAC + 16), .NODE(TEMPERATURE)) round (
      .value((HEAT_W + 17)'(heat) * (HEAT_W + 17)'(COOLING)), .result(cooled)
  );

  always_ff @(posedge clk) begin
    if (draw) state <= twice ^ twice << 5;
    if (at_this_heat == 0) {heat, at_this_heat} <= {HEAT_W'(cooled), 3'd1};
    if (swept) at_this_heat <= at_this_heat + 1'b1;
    if (restart) {state, heat, at_this_heat} <= {seed, HEAT_W'(temperature) << HEAT_FRAC, 3'd0};
  end

  logic [LOG_W-1:0] draw_log, minus_log;
  logic [HEAT_W+9:0] scaled_heat;
  logic [ALLOWANCE_W-1:0] allowance;
  logic [15:0] squared;
  logic [PRICE_W-1:0] price;  // Of a rise in energy.
  logic [width_of(ENERGY)-1:0] rise;

  mrf_log2 #(
      .WIDTH(17), .MANTISSA(MANTISSA), .LOGARITHM(LOGARITHM), .LOGARITHM_FILE(LOGARITHM_FILE)
  ) of_draw (
      .clk, .bank, .logarithm_we, .logarithm_addr, .logarithm_data,
      .value(17'(luck) + 1'b1), .result(draw_log)
  );

  if (LEARNS) begin : learned
    localparam int TRIALS_W = 8 + TRIALS_FRAC;

    logic [TRIALS_W-1:0] earlier, trials;
    logic [width_of(TRIALS)-1:0] discounted;

    assign trials = earlier + (TRIALS_W'(1) << TRIALS_FRAC);

    requantise #(.IN_W(TRIALS_W + 17), .IN_FRAC(TRIALS_FRAC + 16), .NODE(TRIALS)) round (
        .value((TRIALS_W + 17)'(earlier) * (TRIALS_W + 17)'(COOLING)), .result(discounted)
    );

    always_ff @(posedge clk) begin
      if (at_this_heat == 0) earlier <= TRIALS_W'(discounted);
      if (swept) earlier <= trials;
      if (restart) earlier <= '0;
      price <= PRICE_W'(squared) * PRICE_W'(trials);
    end
  end else begin : uniform
    assign price = squared;
  end

  assign minus_log = (LOG_W'(16) << frac_of(LOGARITHM)) - draw_log;
  assign rise = new_energy - old_energy;
  assign accepts = new_energy <= old_energy
      || W'(rise) * W'(price) << FRAC - COST_FRAC <= W'(allowance) << FRAC - ALLOWANCE_FRAC;

  always_ff @(posedge clk) begin
    squared <= 16'(threshold) * 16'(threshold);
    scaled_heat <= (HEAT_W + 10)'(heat) * UNITS;
    allowance <= ALLOWANCE_W'(scaled_heat) * ALLOWANCE_W'(minus_log);
  end

endmodule
