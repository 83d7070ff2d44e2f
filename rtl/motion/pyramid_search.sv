// The pyramid search. For each output that is due, it searches between two pictures of the window,
// from the coarsest level to the picture itself, and tells its followers; see pyramid_pkg.
module pyramid_search
  import goldpel_pkg::*, pyramid_pkg::*;
#(
    parameter int MAX_WIDTH = 2048,
    parameter int MAX_BLOCKS = 8192,  // See block_walker.
    parameter int RANGE_X = 192,  // The longest vector, in pixels.
    parameter int RANGE_Y = 64,
    parameter int WINDOW = 4,  // Pictures. The search is from the second to the last but one.
    localparam int WORD_W = 8 * WORD_PIXELS
) (
    input  logic                 clk,
    input  logic                 rst,
    input  logic [   SIZE_W-1:0] last_x,
    input  logic [   SIZE_W-1:0] last_y,
    input  logic [          3:0] stored,    // Pictures so far.

    input  logic                 is_due,    // These three: see rate_phase.
    input  logic                 moves_on,
    output logic                 taken,
    input  logic [  FINE_BITS:0] phase,     // Within 24 clocks of `taken`.

    output logic [   NEWS_W-1:0] news,
    output logic                 news_valid,
    input  logic                 news_ready,

    output logic [2*WHERE_W-1:0] where,     // These five: see row_fetch, of which it has two.
    output logic [          1:0] wants,
    input  logic [          1:0] granted,
    input  logic [   WORD_W-1:0] word,
    input  logic [          1:0] arrives
);

  parameter_check #(
      .HOLDS(RANGE_X <= 480 && RANGE_Y <= 480), .MESSAGE("The range must be at most 480 pixels")
  ) check_range ();

  localparam int CUT_LEVEL = 2, CUT_SCORE = 10 * 512;
  localparam logic [2:0] WAITING = 0, SETTLING = 1, SEARCHING = 2, ANNOUNCING = 3, ENDING = 4;

  function automatic logic [MOTION_W-1:0] limit_of(input int range, input logic [2:0] halvings);
    logic [MOTION_W-1:0] limit;
    limit = '0;
    for (int k = 0; k < LEVELS; k = k + 1) begin
      if (halvings == 3'(k)) limit = MOTION_W'(4 * (range + (1 << k) - 1 >> k));
    end
    return limit;
  endfunction

  logic [SIZE_W-1:0] own_last_x, own_last_y;
  logic [BLOCK_W-1:0] last_row, last_column;
  logic [PAIR_W-1:0] limits, best, result;
  logic [SCORE_W-1:0] score;
  logic [FINE_BITS:0] own_phase;
  logic [5:0] slots, pause;
  logic [3:0] position, held;
  logic [2:0] state, level;
  logic signed [2*BLOCK_W-1:0] surplus;  // Of the blocks that found no match over those that did.
  logic forget, start, is_done, is_rough, is_final, was_final, has_failed, has_result, is_free;

  always_ff @(posedge clk) begin
    {own_last_x, own_last_y} <= {last_x >> level, last_y >> level};
    last_row <= BLOCK_W'(own_last_y >> $clog2(RISE));
    last_column <= BLOCK_W'(own_last_x >> $clog2(SPAN) - 32'(level != 0));
    limits <= {limit_of(RANGE_Y, level), limit_of(RANGE_X, level)};
    slots <= {position[2:0] + 3'(WINDOW - 2), position[2:0] + 1'b1};
    held <= stored - position;

    {was_final, has_failed} <= {is_final && level == 3'(CUT_LEVEL), score >= SCORE_W'(CUT_SCORE)};
    if (was_final) surplus <= has_failed ? surplus + 1'b1 : surplus - 1'b1;

    // Each state lasts at least until `pause` has counted to 32, so what follows from it settles.
    {forget, start, taken} <= '0;
    if (!pause[5]) pause <= pause + 1'b1;
    else if (state == WAITING && held >= 4'(WINDOW)) begin
      {state, level, pause} <= {is_due ? SETTLING : ENDING, 3'(LEVELS - 1), 6'd0};
      {own_phase, surplus, forget} <= {phase, {2 * BLOCK_W{1'b1}}, is_due};
    end else if (state == SETTLING) begin
      {state, start, pause} <= {SEARCHING, 1'b1, 6'd0};
    end else if (state == SEARCHING && is_done) begin
      state <= level == 0 ? ENDING : level == 1 ? ANNOUNCING : SETTLING;
      {level, pause} <= {level - 3'(level != 0), 6'd0};
    end else if (state == ANNOUNCING && is_free) begin
      {state, pause} <= {SETTLING, 6'd0};
    end else if (state == ENDING && is_free) begin
      {state, taken, position, pause} <= {WAITING, 1'b1, position + 4'(moves_on), 6'd0};
    end
    if (rst) {state, position, pause, forget, start, taken} <= {WAITING, 13'd0};
  end

  logic [4*(PLACE_W+2)-1:0] corners;
  logic [4*PAIR_W-1:0] neighbours;
  logic [2*BLOCK_W-1:0] place;
  logic [PAIR_W-1:0] parent;
  logic [SCORE_W-1:0] cost;
  logic block_valid, block_ready, corners_valid, corners_ready, cost_valid, unused_ready;

  block_walker #(.MAX_WIDTH(MAX_WIDTH), .MAX_BLOCKS(MAX_BLOCKS)) walker (
      .clk, .rst, .start, .level, .last_row, .last_column, .is_done, .place, .parent, .neighbours,
      .block_valid, .block_ready, .best, .is_rough, .is_final, .retires(has_result && is_free)
  );
  vector_trials trials (
      .clk, .rst, .level, .limits, .phase(own_phase), .place, .parent, .neighbours, .block_valid,
      .block_ready, .best, .score, .is_rough, .is_final, .corners, .corners_valid, .corners_ready,
      .cost, .cost_valid
  );
  window_matcher matcher (
      .clk, .rst, .forget, .level, .last_x(own_last_x), .last_y(own_last_y), .slots, .corners,
      .corners_valid, .corners_ready, .cost, .cost_valid, .where, .wants, .granted, .word, .arrives
  );
  stream_fifo #(.WIDTH(PAIR_W), .DEPTH(AT_ONCE)) results (
      .clk, .rst, .in_data(best), .in_valid(is_final), .in_ready(unused_ready), .out_data(result),
      .out_valid(has_result), .out_ready(is_free)
  );

  logic [NEWS_W-1:0] next_news;
  logic announces, advances;

  assign announces = pause[5] && state == ANNOUNCING;
  assign advances = pause[5] && state == ENDING && moves_on;
  assign next_news = has_result ? {VECTOR, result}
      : {announces ? HEADER : ADVANCE, PAIR_W'({surplus >= 0, own_phase})};

  skid_buffer #(.WIDTH(NEWS_W)) slice (
      .clk, .rst, .in_data(next_news),
      .in_valid((has_result && level == 0) || announces || advances), .in_ready(is_free),
      .out_data(news), .out_valid(news_valid), .out_ready(news_ready)
  );

endmodule
