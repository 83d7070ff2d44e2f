// Takes waves from a spectrum, in conjugate pairs. The last frequency of a spectrum that is not the
// weights' starts it. Each wave is shown with `has_wave`, and leaves the residual, LANES bins a
// clock, by way of the weights' spectrum shifted to it and to its conjugate.
module fse_pursuit
  import goldpel_pkg::*, fse_pkg::*;
#(
    parameter int DEPTH = 8,
    parameter int SIZE = 32,
    parameter int LANES = 1,
    parameter bit FULL = 1,
    parameter int SHARE_W = 29,
    parameter int PREFERENCE_W = 9,
    parameter int SPECTRUM = node(SIGNED, 10, 10, HALF_UP, SATURATE),
    parameter int MAGNITUDE = node(UNSIGNED, 9, 6, HALF_UP, SATURATE),
    parameter int GAIN = node(UNSIGNED, 2, 12, HALF_AWAY, SATURATE),
    parameter int COEFFICIENT = node(SIGNED, 11, 7, HALF_UP, SATURATE),
    localparam int TURN_W = $clog2(SIZE), BIN_W = 2 * TURN_W,
    localparam int VALUE_W = 2 * signed_width_of(SPECTRUM),
    localparam int COEFFICIENT_W = signed_width_of(COEFFICIENT)
) (
    input  logic                          clk,
    input  logic                          restart,         // The reset between pictures.
    input  logic [      ITERATIONS_W-1:0] iterations,      // Pairs of waves for a block.
    input  logic [         FACTOR_FRAC:0] factor,          // In 256ths.
    input  logic [           SHARE_W-1:0] support,         // The weights' sum, scaled to 1/2 to 1.
    input  logic [             BIN_W-1:0] bin,             // {row, column} of `frequency`.
    input  logic [           VALUE_W-1:0] frequency,       // From the transform.
    input  logic                          has_frequency,
    input  logic                          is_final,        // It is the transform's last.
    input  logic                          is_weights,      // It is of the weights, not the samples.
    output logic [       LANES*BIN_W-1:0] preferred_bins,  // See fse_choice.
    input  logic [LANES*PREFERENCE_W-1:0] preferences,
    output logic [             BIN_W-1:0] wave,            // The chosen bin.
    output logic [   2*COEFFICIENT_W-1:0] coefficient,     // {imaginary, real}
    output logic                          has_wave,        // For one clock.
    output logic                          is_first_wave,
    input  logic                          is_adding,       // The synthesis is busy with a wave.
    output logic                          done             // It has added the last.
);

  localparam int LANE_BITS = $clog2(LANES), BINS = bins_of(SIZE) / LANES, ADDR_W = $clog2(BINS);
  localparam logic [TURN_W-1:0] MIDDLE = TURN_W'(SIZE / 2);
  localparam logic [BIN_W-1:0] LANE_MASK = BIN_W'(LANES - 1);

  logic [ITERATIONS_W-1:0] iteration;
  logic [TURN_W-1:0] row, group;
  logic [BIN_W-1:0] leading, read_bin, late_bin, updated_bin, written_bin;
  logic [LANES*VALUE_W-1:0] residuals, updated, written;
  logic [2*LANES*VALUE_W-1:0] overlaps;
  logic [VALUE_W-1:0] strongest;
  logic [2*COEFFICIENT_W-1:0] found;
  logic [width_of(MAGNITUDE)-1:0] strength;
  logic [LANES-1:0] writes;
  logic [1:0] is_conjugate;
  logic valid, last, weighs, subtracts, is_subtracting, is_updated, is_last_update, writes_weights;
  logic ends, chosen, has_coefficient, is_waiting, is_last_wave, is_finishing;
  logic is_mirrored, is_weighed, is_last;

  assign read_bin = {row, group << LANE_BITS};
  assign has_wave = is_waiting && !is_adding;
  assign subtracts = has_wave && !is_last_wave;
  assign done = is_finishing && !is_adding;

  always_ff @(posedge clk) begin
    // The choice moves on while a wave is still being taken off.
    if (chosen) wave <= leading;
    if (has_coefficient) coefficient <= found;

    if (has_frequency) iteration <= 1;
    if (subtracts) iteration <= iteration + 1'b1;
    {is_first_wave, is_last_wave} <= {iteration == 1, iteration == iterations};
    if (weighs || subtracts) is_subtracting <= subtracts;
    is_waiting <= has_coefficient || (is_waiting && is_adding);
    is_finishing <= (has_wave && is_last_wave) || (is_finishing && is_adding);

    // A frequency from the transform is shown to every lane, and its own takes it.
    {written_bin, written} <= is_updated ? {updated_bin, updated} : {bin, {LANES{frequency}}};
    writes <= is_updated ? '1 : has_frequency && !is_weights ? LANES'(1) << (bin & LANE_MASK) : '0;
    writes_weights <= has_frequency && is_weights;
    ends <= is_updated ? is_last_update : is_final && !is_weights;
    if (restart) {is_waiting, is_finishing, writes, ends} <= '0;
  end

  scan_counter #(.W(TURN_W)) scan (
      .clk, .restart, .start(weighs || subtracts), .lasts({MIDDLE, TURN_W'(SIZE / LANES - 1)}),
      .indices({row, group}), .valid, .last
  );
  delay_line #(.WIDTH(BIN_W), .DEPTH(OVERLAP_LATENCY - TABLE_LATENCY)) to_residuals (
      .clk, .clear(1'b0), .enable(1'b1), .value(read_bin), .delayed(late_bin)
  );
  sideband_delay #(.WIDTH(2), .DEPTH(OVERLAP_LATENCY)) to_weighing (
      .clk, .restart, .enable(1'b1), .in_data({row != 0 && row != MIDDLE, last}),
      .in_valid(valid && !is_subtracting), .out_data({is_mirrored, is_last}), .out_valid(is_weighed)
  );
  sideband_delay #(.WIDTH(1 + BIN_W), .DEPTH(OVERLAP_LATENCY + UPDATE_LATENCY)) to_update (
      .clk, .restart, .enable(1'b1), .in_data({last, read_bin}), .in_valid(valid && is_subtracting),
      .out_data({is_last_update, updated_bin}), .out_valid(is_updated)
  );

  for (genvar k = 0; k < 2; k++) begin : shifted
    fse_overlap #(.SIZE(SIZE), .LANES(LANES), .VALUE_W(VALUE_W), .SUBTRACTS(k < 1)) spectrum (
        .clk, .write(writes_weights), .write_bin(written_bin), .write_value(written[VALUE_W-1:0]),
        .bin(read_bin), .wave, .values(overlaps[k*LANES*VALUE_W+:LANES*VALUE_W]),
        .is_conjugate(is_conjugate[k])
    );
  end

  for (genvar l = 0; l < LANES; l++) begin : part
    fse_residual #(.DEPTH(DEPTH), .BINS(BINS), .SPECTRUM(SPECTRUM), .COEFFICIENT(COEFFICIENT)) own (
        .clk, .write(writes[l]), .write_addr(ADDR_W'(written_bin >> LANE_BITS)),
        .write_value(written[l*VALUE_W+:VALUE_W]), .read_addr(ADDR_W'(late_bin >> LANE_BITS)),
        .value(residuals[l*VALUE_W+:VALUE_W]),
        .overlaps({overlaps[(LANES+l)*VALUE_W+:VALUE_W], overlaps[l*VALUE_W+:VALUE_W]}),
        .is_conjugate, .coefficient, .updated(updated[l*VALUE_W+:VALUE_W])
    );
  end

  fse_choice #(
      .SIZE(SIZE), .LANES(LANES), .PREFERENCE_W(PREFERENCE_W), .SPECTRUM(SPECTRUM),
      .MAGNITUDE(MAGNITUDE)
  ) choice (
      .clk, .restart, .bin(written_bin & ~LANE_MASK), .values(written), .valid(writes), .ends,
      .preferred_bins, .preferences, .chosen, .wave(leading), .strongest, .strength
  );
  fse_gain #(
      .DEPTH(DEPTH), .SIZE(SIZE), .LANES(LANES), .FULL(FULL), .SHARE_W(SHARE_W),
      .SPECTRUM(SPECTRUM), .MAGNITUDE(MAGNITUDE), .GAIN(GAIN), .COEFFICIENT(COEFFICIENT)
  ) compensation (
      .clk, .restart, .chosen, .strongest,
      .is_real(wave[TURN_W+:TURN_W-1] == 0 && wave[0+:TURN_W-1] == 0), .factor, .support, .strength,
      .spectra({overlaps, residuals}), .is_mirrored, .is_weighed, .is_last, .weighs,
      .coefficient(found), .has_wave(has_coefficient)
  );

endmodule
