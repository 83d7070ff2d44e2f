// Watches a whole spectrum go by, in any order, and picks the first bin whose magnitude times its
// preference is greatest. The outputs stand from `chosen` until the next spectrum is scored.
module fse_choice
  import goldpel_pkg::*, fse_pkg::*;
#(
    parameter int SIZE = 32,
    parameter int LANES = 1,
    parameter int PREFERENCE_W = 9,
    parameter int SPECTRUM = node(SIGNED, 10, 10, HALF_UP, SATURATE),
    parameter int MAGNITUDE = node(UNSIGNED, 9, 6, HALF_UP, SATURATE),
    localparam int BIN_W = 2 * $clog2(SIZE), VALUE_W = 2 * signed_width_of(SPECTRUM),
    localparam int MAGNITUDE_W = width_of(MAGNITUDE)
) (
    input  logic                          clk,
    input  logic                          restart,         // The reset between pictures.
    input  logic [             BIN_W-1:0] bin,             // {row, column} of the first value.
    input  logic [     LANES*VALUE_W-1:0] values,          // Each {imaginary, real}.
    input  logic [             LANES-1:0] valid,
    input  logic                          ends,            // With the spectrum's last values.
    output logic [       LANES*BIN_W-1:0] preferred_bins,  // Whose preferences are wanted.
    input  logic [LANES*PREFERENCE_W-1:0] preferences,     // TABLE_LATENCY after those.
    output logic                          chosen,          // For one clock.
    output logic [             BIN_W-1:0] wave,            // The bin that won.
    output logic [           VALUE_W-1:0] strongest,       // Its value.
    output logic [       MAGNITUDE_W-1:0] strength         // Its magnitude.
);

  // A key is a bit that says that it counts, a score, and its bin inverted, so that the first wins.
  localparam int SCORE_W = MAGNITUDE_W + PREFERENCE_W, KEY_W = 1 + SCORE_W + BIN_W;
  localparam int TAG_W = VALUE_W + MAGNITUDE_W, ENTRY_W = KEY_W + TAG_W;
  localparam int SCORING = LENGTH_LATENCY + 2;

  logic [BIN_W-1:0] asked_bin, scored_bin;
  logic [LANES*VALUE_W-1:0] scored_values;
  logic [LANES-1:0] is_scored;
  logic [LANES*ENTRY_W-1:0] entries;
  logic [ENTRY_W-1:0] entry, leader;
  logic is_last, has_leader, leads;

  delay_line #(.WIDTH(BIN_W), .DEPTH(LENGTH_LATENCY - TABLE_LATENCY)) to_tables (
      .clk, .clear(1'b0), .enable(1'b1), .value(bin), .delayed(asked_bin)
  );
  delay_line #(.WIDTH(BIN_W + LANES * VALUE_W), .DEPTH(SCORING)) beside_scores (
      .clk, .clear(1'b0), .enable(1'b1), .value({bin, values}),
      .delayed({scored_bin, scored_values})
  );
  delay_line #(.WIDTH(LANES), .DEPTH(SCORING)) to_scores (
      .clk, .clear(restart), .enable(1'b1), .value(valid), .delayed(is_scored)
  );
  delay_line #(.DEPTH(SCORING + $clog2(LANES))) to_leader (
      .clk, .clear(restart), .enable(1'b1), .value(ends), .delayed(is_last)
  );

  for (genvar l = 0; l < LANES; l++) begin : scoring
    localparam logic [BIN_W-1:0] OWN = l;

    logic [MAGNITUDE_W-1:0] magnitude, own_magnitude, scored_magnitude;
    logic [PREFERENCE_W-1:0] preference;
    logic [SCORE_W-1:0] score;

    vector_length #(.PART(SPECTRUM), .LENGTH(MAGNITUDE)) measure (
        .clk, .value(values[l*VALUE_W+:VALUE_W]), .length(magnitude)
    );

    always_ff @(posedge clk) begin
      {own_magnitude, preference} <= {magnitude, preferences[l*PREFERENCE_W+:PREFERENCE_W]};
      score <= SCORE_W'(own_magnitude) * SCORE_W'(preference);
      scored_magnitude <= own_magnitude;
    end

    assign preferred_bins[l*BIN_W+:BIN_W] = asked_bin | OWN;
    assign entries[l*ENTRY_W+:ENTRY_W] = {
      is_scored[l] ? {1'b1, score, ~(scored_bin | OWN)} : KEY_W'(0),
      scored_values[l*VALUE_W+:VALUE_W], scored_magnitude
    };
  end

  tournament #(.COUNT(LANES), .KEY_W(KEY_W), .TAG_W(TAG_W), .GREATEST(1)) among_lanes (
      .clk, .enable(1'b1), .entries, .winner(entry)
  );

  assign leads = entry[TAG_W+:KEY_W] > leader[TAG_W+:KEY_W];
  assign {wave, strongest, strength} = {~leader[TAG_W+:BIN_W], leader[TAG_W-1:0]};

  always_ff @(posedge clk) begin
    if (entry[ENTRY_W-1] && (!has_leader || leads)) {has_leader, leader} <= {1'b1, entry};
    chosen <= is_last && !restart;
    if (chosen || restart) has_leader <= 1'b0;
  end

endmodule
