// The energies of LANES candidates a clock, each in all its cliques at once.
// Latency energy_latency(DIRECTIONS) from `levels`.
module mrf_energy
  import goldpel_pkg::*, mrf_pkg::*;
#(
    parameter int DIRECTIONS = 16,
    parameter int LANES = 1,
    parameter int LEVEL_W = 15,
    parameter int LEVEL_FRAC = 7,
    parameter int CONTRAST = node(UNSIGNED, 2, 6, HALF_UP, SATURATE),
    parameter int POTENTIAL = fixed(UNSIGNED, 1, 10),
    parameter POTENTIAL_FILE = "",
    parameter int WEIGHT = fixed(UNSIGNED, 1, 8),
    parameter int ENERGY = node(UNSIGNED, 5, 12, HALF_UP, SATURATE),
    localparam int POTENTIAL_W = width_of(POTENTIAL), ENERGY_W = width_of(ENERGY)
) (
    input  logic                                   clk,
    input  logic                                   bank,            // Of the tables, in use.
    input  logic                                   potential_we,
    input  logic [          frac_of(CONTRAST)+2:0] potential_addr,  // {bank, row}
    input  logic [                POTENTIAL_W-1:0] potential_data,  // The potential of a contrast.
    // 3x3 levels, column by column. They lead `levels` by CLIQUE_LATENCY + 1.
    input  logic [                  9*LEVEL_W-1:0] around,
    input  logic [              LANES*LEVEL_W-1:0] levels,          // The candidates'.
    // Of each direction, POTENTIAL_LATENCY after `levels`.
    input  logic [DIRECTIONS*width_of(WEIGHT)-1:0] weights,
    output logic [             LANES*ENERGY_W-1:0] energies         // As the node ENERGY.
);

  localparam int W = LEVEL_W + 2 + CLIQUE_FRAC, FRAC = LEVEL_FRAC + CLIQUE_FRAC + 1;
  localparam int SIZE_BITS = FRAC + 2, ROW_W = frac_of(CONTRAST) + 2;
  localparam int SUM_W = signed_width_of(POTENTIAL) + signed_width_of(WEIGHT) + $clog2(DIRECTIONS);

  // The size of a value, held to 2, where the table ends.
  function automatic logic [SIZE_BITS-1:0] size_of(input logic signed [W-1:0] value);
    logic [W-1:0] size;
    size = value < 0 ? -value : value;
    return size >> FRAC + 1 != 0 ? {1'b1, {FRAC + 1{1'b0}}} : SIZE_BITS'(size);
  endfunction

  // |c - a| + |c - b| is the greater of |a - b| and |a + b - 2c|, and the lanes share a and b.
  logic [DIRECTIONS*W-1:0] early_sums, sums, differences;
  logic [DIRECTIONS*SIZE_BITS-1:0] early_spreads, spreads;

  mrf_cliques #(.DIRECTIONS(DIRECTIONS), .LANES(DIRECTIONS), .WIDTH(LEVEL_W)) added (
      .clk, .square(around), .step(DIRECTION_W'(0)), .values(early_sums)
  );
  mrf_cliques #(
      .DIRECTIONS(DIRECTIONS), .LANES(DIRECTIONS), .WIDTH(LEVEL_W), .SUBTRACTS(1)
  ) subtracted (.clk, .square(around), .step(DIRECTION_W'(0)), .values(differences));
  delay_line #(.WIDTH(DIRECTIONS * SIZE_BITS), .DEPTH(3)) beside_offsets (
      .clk, .clear(1'b0), .enable(1'b1), .value(early_spreads), .delayed(spreads)
  );

  always_ff @(posedge clk) sums <= early_sums;

  for (genvar k = 0; k < DIRECTIONS; k++) begin : spread
    assign early_spreads[k*SIZE_BITS+:SIZE_BITS] = size_of(differences[k*W+:W]);
  end

  for (genvar l = 0; l < LANES; l++) begin : lane
    logic [DIRECTIONS*POTENTIAL_W-1:0] potentials;
    logic signed [SUM_W-1:0] sum;
    logic [ENERGY_W-1:0] energy;

    for (genvar k = 0; k < DIRECTIONS; k++) begin : clique
      logic [W-1:0] offset;
      logic [SIZE_BITS-1:0] distance, apart, both;
      logic [width_of(CONTRAST)-1:0] rounded, contrast;

      assign apart = spreads[k*SIZE_BITS+:SIZE_BITS];

      always_ff @(posedge clk) begin
        offset <= sums[k*W+:W] - (W'(levels[l*LEVEL_W+:LEVEL_W]) << CLIQUE_FRAC + 1);
        distance <= size_of(offset);
        both <= distance > apart ? distance : apart;
        contrast <= rounded;
      end

      requantise #(.IN_W(SIZE_BITS + 1), .IN_FRAC(FRAC), .NODE(CONTRAST)) round (
          .value({1'b0, both}), .result(rounded)
      );
      table_ram #(
          .WIDTH(POTENTIAL_W), .ROWS((2 << frac_of(CONTRAST)) + 1), .FILE(POTENTIAL_FILE)
      ) curve (
          .clk, .write(potential_we), .write_addr(potential_addr), .write_data(potential_data),
          .enable(1'b1), .read_addr({bank, ROW_W'(contrast)}),
          .read_data(potentials[k*POTENTIAL_W+:POTENTIAL_W])
      );
    end

    dot_product #(.TAPS(DIRECTIONS), .SAMPLE(POTENTIAL), .WEIGHT(WEIGHT), .ISOLATED(1)) weigh (
        .clk, .enable(1'b1), .samples(potentials), .weights, .sum
    );
    requantise #(
        .IN_W(SUM_W), .IN_FRAC(frac_of(POTENTIAL) + frac_of(WEIGHT)), .NODE(ENERGY)
    ) to_energy (.value(sum), .result(energy));

    always_ff @(posedge clk) energies[l*ENERGY_W+:ENERGY_W] <= energy;
  end

endmodule
