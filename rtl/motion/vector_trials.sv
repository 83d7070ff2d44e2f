// Finds blocks' vectors in three rounds: the neighbours' vectors, or at the coarsest level every
// whole one; and then two steps around the best. A round has to wait for the one before, so up to
// AT_ONCE blocks take turns. Results come in order.
module vector_trials
  import goldpel_pkg::*, pyramid_pkg::*;
#(
    localparam int CORNER_W = 2 * (PLACE_W + 2)
) (
    input  logic                  clk,
    input  logic                  rst,
    input  logic [           2:0] level,         // These three stand until it is empty.
    input  logic [    PAIR_W-1:0] limits,        // The longest vector.
    input  logic [   FINE_BITS:0] phase,

    input  logic [ 2*BLOCK_W-1:0] place,         // {row, column}
    input  logic [    PAIR_W-1:0] parent,
    input  logic [  4*PAIR_W-1:0] neighbours,
    input  logic                  block_valid,
    output logic                  block_ready,

    output logic [    PAIR_W-1:0] best,
    output logic [   SCORE_W-1:0] score,
    output logic                  is_rough,      // `best` is a block's, after its first round.
    output logic                  is_final,      // After its last.

    output logic [2*CORNER_W-1:0] corners,       // These five: see window_matcher.
    output logic                  corners_valid,
    input  logic                  corners_ready,
    input  logic [   SCORE_W-1:0] cost,
    input  logic                  cost_valid
);

  localparam int DISAGREEMENT_BITS = 4, FARTHEST = 31, MOVING = 384;
  localparam int PENALTY_W = 14, RIPENING = 8;

  // A block between its rounds is {round, place, neighbours}, with its best vector and score.
  localparam int BLOCK_STATE_W = 2 + 2 * BLOCK_W + 4 * PAIR_W;

  logic [BLOCK_STATE_W-1:0] returned, judged;
  logic [PAIR_W-1:0] returned_best, centre, scanned, candidate, vector;
  logic [SCORE_W-1:0] returned_score, to_beat;
  logic [4*PAIR_W-1:0] around;
  logic [2*BLOCK_W-1:0] own_place;
  logic [RIPENING-1:0] ripe;  // What follows from the candidate is there once its top bit is set.
  logic [5:0] turn;  // One bit is set.
  logic [1:0] round;
  logic has_returned, is_busy, is_top, is_fine, scans, is_last, has_room, sends, skips;

  assign block_ready = !is_busy;
  assign corners_valid = ripe[RIPENING-1] && has_room;
  assign sends = corners_valid && corners_ready;

  for (genvar a = 0; a < 2; a++) begin : axis
    logic signed [MOTION_W-1:0] limit, least, tried, held, step, scan, back, forth;
    logic [PLACE_W+1:0] origin, earlier, later;
    logic [BLOCK_W-1:0] block;
    logic scan_ends;

    assign {limit, tried} = {limits[a*MOTION_W+:MOTION_W], candidate[a*MOTION_W+:MOTION_W]};
    assign block = own_place[a*BLOCK_W+:BLOCK_W];
    assign {vector[a*MOTION_W+:MOTION_W], scanned[a*MOTION_W+:MOTION_W]} = {held, scan};
    assign corners[a*(PLACE_W+2)+:PLACE_W+2] = earlier;
    assign corners[CORNER_W+a*(PLACE_W+2)+:PLACE_W+2] = later;
    assign step = (turn[2*a] ? -MOTION_W'(4) : turn[2*a+1] ? MOTION_W'(4) : MOTION_W'(0))
                  >>> 2'(is_fine) + 2'(round[1]);

    motion_split split (.clk, .phase, .motion(held), .back, .forth);

    always_ff @(posedge clk) begin
      least <= -limit;
      held <= tried > limit ? limit : tried < least ? least : tried;
      scan_ends <= scan == limit;
      if (sends && (a == 0 || axis[0].scan_ends)) scan <= scan_ends ? least : scan + MOTION_W'(4);
      if (!is_busy) scan <= least;

      // A window starts a row above its block, and is centred on the halvings' narrower ones.
      if (a == 1) origin <= (PLACE_W + 2)'(4 * RISE * block - 4);
      else if (is_fine) origin <= (PLACE_W + 2)'(4 * SPAN * block);
      else origin <= (PLACE_W + 2)'(2 * SPAN * block - SPAN);
      {earlier, later} <= {origin + (PLACE_W + 2)'(back), origin + (PLACE_W + 2)'(forth)};
    end
  end

  logic [PAIR_W-1:0] neighbour, stepped;

  assign neighbour = (turn[0] ? centre : '0) | (turn[1] ? around[0+:PAIR_W] : '0)
      | (turn[2] ? around[PAIR_W+:PAIR_W] : '0) | (turn[3] ? around[2*PAIR_W+:PAIR_W] : '0)
      | (turn[4] ? around[3*PAIR_W+:PAIR_W] : '0);
  assign stepped = {centre[MOTION_W+:MOTION_W] + axis[1].step, centre[0+:MOTION_W] + axis[0].step};
  assign scans = is_top && round == 0;

  always_ff @(posedge clk) begin
    {is_top, is_fine} <= {level == 3'(LEVELS - 1), level == 0};
    candidate <= round != 0 ? stepped : is_top ? scanned : neighbour;
    is_last <= scans ? axis[0].scan_ends && axis[1].scan_ends : round == 0 ? turn[5] : turn[3];
    ripe <= sends || skips || !is_busy ? '0 : {ripe[RIPENING-2:0], 1'b1};
    if (sends || skips) turn <= turn << 1;
    if (sends) is_busy <= !is_last;

    // A neighbour's vector is often the parent's, which has been tried.
    skips <= ripe[1:0] == 2'b01 && round == 0 && !is_top && turn[4:1] != 0 && candidate == centre;

    // A new block goes first, since the next one waits for its first round.
    if (!is_busy) begin
      {turn, is_busy} <= {6'd1, block_valid || has_returned};
      {round, own_place, around, centre, to_beat} <= block_valid
          ? {2'd0, place, neighbours, parent, {SCORE_W{1'b1}}}
          : {returned, returned_best, returned_score};
    end
    if (rst) {ripe, is_busy} <= '0;
  end

  // A vector pays for its length, for its distances from the neighbours', and for moving at all.
  for (genvar n = 0; n < 5; n++) begin : gap
    logic [PAIR_W-1:0] from;
    logic signed [MOTION_W:0] across, down;
    logic [MOTION_W:0] size_across, size_down, distance;
    logic [4:0] held;

    assign from = PAIR_W'(around >> n * PAIR_W);

    always_ff @(posedge clk) begin
      across <= {vector[MOTION_W-1], vector[0+:MOTION_W]} - {from[MOTION_W-1], from[0+:MOTION_W]};
      down <= {vector[PAIR_W-1], vector[MOTION_W+:MOTION_W]}
              - {from[PAIR_W-1], from[MOTION_W+:MOTION_W]};
      {size_across, size_down} <= {across < 0 ? -across : across, down < 0 ? -down : down};
      distance <= size_across + size_down;
      held <= distance >> 5 == 0 ? distance[4:0] : 5'(FARTHEST);
    end
  end

  logic [PENALTY_W-1:0] length, penalty;
  logic [6:0] disagreement;

  always_ff @(posedge clk) begin
    disagreement <= 7'(gap[0].held) + 7'(gap[1].held) + (7'(gap[2].held) + 7'(gap[3].held));
    length <= PENALTY_W'(gap[4].distance) + (is_fine && gap[4].held != 0 ? PENALTY_W'(MOVING) : '0);
    penalty <= length + (PENALTY_W'(disagreement) << DISAGREEMENT_BITS >> level[2:1]);
  end

  // Each trial leaves a ticket, which waits for its cost.
  logic [PAIR_W-1:0] ticket_best, ticket_vector;
  logic [SCORE_W-1:0] ticket_score, total, kept_total;
  logic [PENALTY_W-1:0] ticket_penalty;
  logic [2:0] judging;
  logic was_sent, ticket_is_last, is_first, wins, concludes, unused_ready;

  localparam int TICKET_W = BLOCK_STATE_W + 2 * PAIR_W + SCORE_W + PENALTY_W + 1;

  logic [TICKET_W-1:0] ticket;
  logic [3:0] issued, redeemed;

  simple_ram #(.WIDTH(TICKET_W), .DEPTH(16)) tickets (
      .clk, .write(was_sent), .write_addr(issued), .write_data(ticket), .read(1'b1),
      .read_addr(redeemed),
      .read_data({judged, ticket_best, ticket_score, ticket_vector, ticket_penalty, ticket_is_last})
  );

  always_ff @(posedge clk) begin
    ticket <= {round, own_place, around, centre, to_beat, vector, penalty, is_last};
    {was_sent, has_room} <= {sends, issued + 1'b1 != redeemed};
    {issued, redeemed} <= {issued + 4'(was_sent), redeemed + 4'(judging[2])};
    if (rst) {was_sent, issued, redeemed} <= '0;
  end

  assign concludes = judging[2] && ticket_is_last;
  assign is_rough = concludes && judged[BLOCK_STATE_W-1-:2] == 0;
  assign is_final = concludes && judged[BLOCK_STATE_W-1];

  always_ff @(posedge clk) begin
    judging <= {judging[1:0], cost_valid};
    total <= cost + SCORE_W'(ticket_penalty);
    wins <= total < score;
    if (cost_valid && is_first) {best, score} <= {ticket_best, ticket_score};
    if (judging[1] && wins) {best, score} <= {ticket_vector, kept_total};
    kept_total <= total;
    if (judging[2]) is_first <= ticket_is_last;
    if (rst) {judging, is_first} <= 1;
  end

  stream_fifo #(.WIDTH(BLOCK_STATE_W + PAIR_W + SCORE_W), .DEPTH(AT_ONCE)) between_rounds (
      .clk, .rst,
      .in_data({judged[BLOCK_STATE_W-1-:2] + 1'b1, judged[BLOCK_STATE_W-3:0], best, score}),
      .in_valid(concludes && !is_final), .in_ready(unused_ready),
      .out_data({returned, returned_best, returned_score}), .out_valid(has_returned),
      .out_ready(!is_busy && !block_valid)
  );

endmodule
