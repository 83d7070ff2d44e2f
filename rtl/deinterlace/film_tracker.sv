// Gives its verdict on a field from film_evidence's counts, six clocks after `done`. It is the only
// part that remembers earlier pictures; `rst` and an abandoned picture make it forget them.
module film_tracker
  import film_pkg::*;
#(
    parameter int COUNT_W = 24
) (
    input  logic                 clk,
    input  logic                 rst,
    input  logic                 restart,  // The reset between pictures.
    input  logic [  COUNT_W-1:0] samples,  // This and the next six are from film_evidence.
    input  logic [  COUNT_W+7:0] change,
    input  logic [  COUNT_W-1:0] moved,
    input  logic [    BANDS-1:0] moving_bands,
    input  logic [2*COUNT_W-1:0] teeth,
    input  logic [  2*BANDS-1:0] combed_bands,
    input  logic                 done,
    output logic [  COUNT_W-1:0] usual_teeth,
    output logic [    BANDS-1:0] overlay,  // The bands that moved at the last repeat.
    output logic [   FILM_W-1:0] verdict
);

  localparam int W = COUNT_W + 4;
  localparam logic [2:0] LOCKED_BY_REPEATS = 4;
  localparam logic [3:0] LOCKED_BY_PAIRS = 12, SUREST = 15;

  // The wide comparisons settle over three clocks. Then come the trackers, and then the verdict.
  logic [5:0] stage;
  logic tracks, judges, concludes, was_running, has_verdict, forgets;

  assign {concludes, judges, tracks} = stage[5:3];

  logic [COUNT_W-1:0] few, moved_at_repeat, least_moved, below;
  logic [COUNT_W+7:0] noise;
  logic [COUNT_W+9:0] quiet_level;
  logic [W-1:0] deep_level, shallow_part, shallow_level;
  logic [2:0] phase, due, repeat_confidence;
  logic [1:0] gain, prefers, combs;
  logic changes, changed, is_quiet, is_least, repeat_is_least, is_deep, is_shallow, next_has_fewer;

  assign few = samples >> 10;

  always_ff @(posedge clk) begin
    due <= phase == 4 ? '0 : phase + 1'b1;
    repeat_is_least <= moved_at_repeat < least_moved;
    below <= due == 1 || (due != 0 && repeat_is_least) ? moved_at_repeat : least_moved;

    deep_level <= (W'(moved) << 2) + W'(few);
    shallow_part <= W'(moved) + (W'(moved) >> 2);
    shallow_level <= shallow_part + (W'(few) << 2);
    {is_deep, is_shallow} <= {deep_level < W'(below), shallow_level < W'(below)};
    gain <= is_deep || (changed && !changes) ? 2'd2 : 2'(is_shallow);

    quiet_level <= {1'b0, noise, 1'b0} + (COUNT_W + 10)'(samples);
    is_quiet <= moved <= few && {2'b0, change} <= quiet_level;
    {changes, is_least} <= {change != 0, moved < least_moved};
    next_has_fewer <= teeth[COUNT_W+:COUNT_W] < teeth[0+:COUNT_W];
  end

  for (genvar s = 0; s < 2; s++) begin : weave
    logic [W-1:0] own, other, eightfold, most;
    logic signed [W-1:0] excess;
    logic is_preferred, is_combed;

    assign {own, other} = {W'(teeth[s*COUNT_W+:COUNT_W]), W'(teeth[(1-s)*COUNT_W+:COUNT_W])};
    assign {prefers[s], combs[s]} = {is_preferred, is_combed};

    always_ff @(posedge clk) begin
      {eightfold, most, excess} <= {(own << 3) + W'(few), other - (other >> 2), own - W'(few)};
      is_preferred <= eightfold < other;
      is_combed <= excess > $signed(W'(usual_teeth) << 1) || excess > $signed(most);
    end
  end

  // 3:2, in which every fifth field repeats the one two before it.
  logic [2:0] raised;
  logic by_repeats, starts_over, is_due, is_repeat;

  assign by_repeats = repeat_confidence == LOCKED_BY_REPEATS;
  assign starts_over = gain != 0 && due != 0 && !by_repeats;
  assign is_due = due == 0 || starts_over;
  assign raised = (starts_over ? '0 : repeat_confidence) + 3'(gain);
  assign is_repeat = phase == 0 && repeat_confidence != 0;

  always_ff @(posedge clk) begin
    if (tracks) begin
      {phase, changed} <= {is_due ? 3'd0 : due, changes};
      if (is_due) begin
        {moved_at_repeat, overlay} <= {moved, moving_bands};
        if (gain != 0) noise <= change;
        if (gain != 0) repeat_confidence <= raised[2] ? LOCKED_BY_REPEATS : raised;
        else if (!(is_quiet && by_repeats)) repeat_confidence <= '0;
      end else begin
        if (due == 1 || is_least) least_moved <= moved;
        if (prefers[!(due==2||due==4)]) repeat_confidence <= '0;
      end
    end
    if (forgets || (judges && repeat_confidence == 0)) noise <= '0;
    if (forgets || (judges && !by_repeats)) overlay <= '0;
    if (forgets) {phase, changed, repeat_confidence, moved_at_repeat, least_moved} <= '0;
  end

  // 2:2, in which each field weaves best with the next and the previous in turn.
  logic [3:0] pair_confidence;
  logic pair_is_next;

  always_ff @(posedge clk) begin
    if (tracks) begin
      if (prefers[pair_is_next]) begin
        pair_confidence <= 4'd2;
      end else begin
        pair_is_next <= !pair_is_next;
        if (prefers[!pair_is_next]) begin
          pair_confidence <= pair_confidence < SUREST - 4'd2 ? pair_confidence + 4'd2 : SUREST;
        end else if (!is_quiet && pair_confidence != 0) begin
          pair_confidence <= pair_confidence - 1'b1;
        end
      end
    end
    if (forgets) {pair_confidence, pair_is_next} <= '0;
  end

  logic [BANDS-1:0] combed, video;
  logic is_locked, side, takes_next, is_doubtful, may_weave, samples_teeth, usual_side;

  assign is_locked = by_repeats || pair_confidence >= LOCKED_BY_PAIRS;
  assign side = by_repeats ? phase == 2 || phase == 4 : pair_is_next;
  assign video = combed | overlay;

  always_ff @(posedge clk) begin
    if (judges) begin
      // After a bad edit, neither neighbour may be a field's partner. A pair is judged as one.
      is_doubtful <= combs[side] || (is_doubtful && !side && !is_repeat);
      // At the end of a clip a store repeats a field, so no change is no proof of a next field,
      // and no proof that a ticker has gone.
      if (changes) combed <= side ? combed_bands[BANDS+:BANDS] : combed_bands[0+:BANDS];
      {takes_next, may_weave} <= {side, is_locked && (changes || !side)};
      {samples_teeth, usual_side} <= {!is_repeat, is_locked ? side : next_has_fewer};
    end
    if (concludes) begin
      verdict <= {takes_next, may_weave && !is_doubtful ? ~(video | video << 1 | video >> 1) : '0};
      if (samples_teeth) usual_teeth <= usual_side ? teeth[COUNT_W+:COUNT_W] : teeth[0+:COUNT_W];
    end
    if (forgets) {is_doubtful, combed, verdict, usual_teeth} <= '0;

    stage <= restart ? '0 : {stage[4:0], done};
    {was_running, has_verdict} <= {!restart, !restart && (has_verdict || concludes)};
    forgets <= rst || (restart && was_running && !has_verdict);
  end

endmodule
