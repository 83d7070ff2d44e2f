// Decides each field's mode from field_evidence's sums, two clocks after `done`. It is the only
// part of the core that remembers earlier pictures, so only `rst` clears it.
module cadence_tracker
  import goldpel_pkg::*, best_pkg::*;
#(
    parameter int COUNT_W = 24
) (
    input  logic                       clk,
    input  logic                       rst,
    input  logic                       restart,
    input  logic        [ COUNT_W-1:0] samples,
    input  logic        [ COUNT_W+7:0] change,
    input  logic        [ COUNT_W-1:0] moved,
    input  logic signed [ COUNT_W+9:0] lean,
    input  logic        [2*SIZE_W-1:0] combed,
    input  logic                       done,
    output logic        [         2:0] mode     // Changes only between pictures.
);

  localparam int W = COUNT_W + 12;
  localparam logic [3:0] LOCKED = 8, SUREST = 12;

  logic [COUNT_W+7:0] last_change;
  logic [COUNT_W-1:0] last_moved;
  logic [2:0] phase, cut;
  logic [1:0] beats;
  logic [3:0] confidence;
  logic [SIZE_W-1:0] usual_combed;
  logic leans_next, is_film, takes_next, decides, undecided, restarted;

  // The wide comparisons have a clock to themselves. Pairs are {next field, previous field}.
  logic [W-1:0] size;
  logic [1:0] leans, combs, combs_more;
  logic changes, changed, repeats, rises, soars, is_faint, is_clear, is_strong;

  assign size = lean < 0 ? -W'(lean) : W'(lean);

  always_ff @(posedge clk) begin
    {changes, changed} <= {change != 0, last_change != 0};
    repeats <= change <= last_change >> 2 && moved <= last_moved >> 7;
    rises <= W'(change) > W'(last_change) + (W'(samples) << 3);
    soars <= W'(change) > W'(last_change) + (W'(last_change) >> 1) + (W'(samples) << 3);
    leans <= {lean < 0, lean > 0};
    is_faint <= size << 3 <= W'(change);
    is_clear <= size << 2 > W'(change);
    is_strong <= size << 1 > W'(change);
  end

  for (genvar s = 0; s < 2; s++) begin : side
    assign combs[s] = combed[s*SIZE_W+:SIZE_W] > 2;
    assign combs_more[s] = {1'b0, combed[s*SIZE_W+:SIZE_W]} > {usual_combed + 1'b1, 1'b0};
  end

  // 3:2, by repeated fields.
  logic [2:0] due;
  logic [1:0] next_beats;
  logic is_beat, is_pair, pair_is_next, breaks;

  assign due = phase == 4 ? '0 : phase + 1'b1;
  assign is_beat = repeats && changed && (due == 0 || beats != 2);
  assign is_pair = !is_beat && (due != 0 || repeats) && changes;
  assign pair_is_next = !is_beat && (due == 2 || due == 4);
  assign breaks = (is_clear && leans[!pair_is_next])
               || (combs_more[pair_is_next] && !(beats == 1 && due == 1));
  assign next_beats = is_beat ? (due == 0 && beats != 0 ? 2'd2 : 2'd1)
                    : (due == 0 && !repeats) || (is_pair && breaks) ? '0 : beats;

  // Any cadence, by alternating leans.
  logic [3:0] raised, next_confidence;
  logic holds, by_repeats, by_leans;

  assign holds = !changes || (repeats && leans_next);
  assign raised = confidence + (is_strong ? 4'd2 : 4'd1);
  assign next_confidence = holds ? confidence
                         : !leans[!leans_next] || combs[!leans_next] ? '0
                         : is_faint ? (confidence < 2 ? '0 : confidence - 4'd2)
                         : raised > SUREST ? SUREST : raised;

  assign by_repeats = next_beats == 2 && (changes || !pair_is_next);
  assign by_leans = next_confidence >= LOCKED && (changes || leans_next);

  logic [2:0] after_cut;
  logic jumps;

  assign jumps = soars || (rises && is_strong && leans[0]);
  assign after_cut = cut == BEFORE_CUT ? AFTER_CUT : cut == AFTER_CUT ? SETTLING : VIDEO;

  always_ff @(posedge clk) begin
    decides <= done && !restart;
    restarted <= restart;
    undecided <= !restart && (restarted || (undecided && !decides));
    if (restart) mode <= is_film ? {2'b11, takes_next} : cut;

    if (restart && undecided) begin
      // The picture was abandoned. Nothing is known of the next, and no change can look like a cut.
      {beats, confidence, is_film} <= '0;
      {cut, last_change} <= {after_cut, {(COUNT_W + 8) {1'b1}}};
    end else if (decides && !restart) begin
      {phase, beats, confidence} <= {is_beat ? 3'd0 : due, next_beats, next_confidence};
      if (is_pair) usual_combed <= pair_is_next ? combed[SIZE_W+:SIZE_W] : combed[0+:SIZE_W];
      if (!holds) leans_next <= leans[1];
      {last_change, last_moved} <= {change, moved};
      {is_film, takes_next} <= {by_repeats || by_leans, by_repeats ? pair_is_next : !leans_next};
      cut <= jumps && !cut[ONE_SIDED] ? BEFORE_CUT : after_cut;
    end

    if (rst) begin
      {last_change, last_moved, phase, beats, usual_combed, confidence} <= '0;
      {leans_next, is_film, undecided, cut} <= {3'b0, AFTER_CUT};
    end
  end

endmodule
