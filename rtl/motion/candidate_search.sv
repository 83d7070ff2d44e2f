// Tries a few vectors on each block, for eight clocks each, and gives the one whose cost plus
// penalty is least; of equals, the first. Seven fit in the 64 clocks of a block's output.
// `hints` are the picture before's vectors or, for SUPPLIED, the only candidates.
module candidate_search
  import goldpel_pkg::*, motion_pkg::*;
#(
    parameter int SEARCH = GLOBAL,
    parameter int PICTURES = 4,  // See block_cost.
    parameter int LATER = 0,
    parameter int RANGE_X = 16,
    parameter int RANGE_Y = 4,
    parameter int MAX_WIDTH = 512
) (
    input  logic                        clk,
    input  logic                        restart,     // The reset between pictures.
    input  logic                        bottom,      // This is a bottom field.
    input  logic [          SIZE_W-1:0] line_width,  // Of this picture, in pixels.
    input  logic [ PICTURES*SIZE_W-1:0] heights,     // Of each picture, in lines.
    input  logic [          SIZE_W-1:0] block_columns,  // Blocks across the picture.
    input  logic [          SIZE_W-1:0] block_rows,  // Blocks down the picture.
    input  logic [PICTURES*GUIDE_W-1:0] guides,      // Each picture's top GUIDE_W bits.
    input  logic [        PICTURES-1:0] guides_valid,
    output logic [        PICTURES-1:0] guides_ready,
    input  logic [      2*VECTOR_W-1:0] hints,       // A vector for each block.
    input  logic                        hints_valid,
    output logic                        hints_ready,
    input  logic [        AFFINE_W-1:0] affine,      // A parameter, with AFFINE_FRAC fraction bits.
    input  logic                        affine_valid,
    output logic                        affine_ready,
    output logic [      2*VECTOR_W-1:0] found,       // The block's vector.
    // Its cost, in levels with COST_FRAC fraction bits.
    output logic [          COST_W-1:0] found_cost,
    output logic                        found_valid,
    input  logic                        found_ready
);

  localparam int COLUMN_W = $clog2(MAX_WIDTH / BLOCK_WIDTH), SCORE_W = COST_W + 1;
  localparam logic [2:0] LAST = SEARCH == SUPPLIED ? 0 : 6;

  // In eighths of a level. The global vector's cost is halved, and all others pay its bonus.
  localparam int BONUS = SEARCH == GLOBAL ? 8 : 0;
  localparam logic [31:0] PENALTIES = 32'h0318_1220;

  logic signed [PLACE_W-1:0] row;
  logic [COLUMN_W-1:0] column, found_column;
  logic [2:0] index, offset;
  logic [2*VECTOR_W-1:0] own, below, candidate, in_range, vector;
  logic enable, hinted, loaded, issue, candidate_ends, next, row_ends;

  assign enable = found_ready || !found_valid;
  assign issue = enable && hinted && loaded && !affine_ready;
  assign candidate_ends = issue && &offset;
  assign next = candidate_ends && index == LAST;
  assign in_range = bounded(candidate, RANGE_X, RANGE_Y);

  always_ff @(posedge clk) begin
    row_ends <= column == COLUMN_W'(block_columns - 1'b1);
    if (issue) offset <= offset + 1'b1;
    if (candidate_ends) index <= next ? '0 : index + 1'b1;
    if (next) column <= row_ends ? '0 : column + 1'b1;
    if (next && row_ends) row <= row + PLACE_W'(BLOCK_ROWS);
    if (restart) {offset, index, column, row} <= '0;
  end

  logic [4*VECTOR_W-1:0] hint_pair;
  logic pair_valid, pair_ready, unused_advance, unused_fraction;

  line_window #(.WIDTH(2 * VECTOR_W), .TAPS(2), .MAX_WIDTH(MAX_WIDTH / BLOCK_WIDTH)) hint_rows (
      .clk, .restart, .line_width(block_columns), .in_size(block_rows), .out_size(block_rows),
      .start({WHOLE_W'(1), 1'b0}), .step({WHOLE_W'(1), 1'b0}),
      .in_data(hints), .in_valid(hints_valid), .in_ready(hints_ready),
      .window(hint_pair), .window_valid(pair_valid), .window_ready(pair_ready),
      .advance(unused_advance), .fraction(unused_fraction)
  );
  skid_buffer #(.WIDTH(4 * VECTOR_W)) hint_slice (
      .clk, .rst(restart), .in_data(hint_pair), .in_valid(pair_valid), .in_ready(pair_ready),
      .out_data({below, own}), .out_valid(hinted), .out_ready(next)
  );

  logic [2*VECTOR_W-1:0] second;

  if (SEARCH == GLOBAL) begin : camera
    affine_vectors model (
        .clk, .restart, .affine, .affine_valid, .affine_ready, .next, .row_ends, .vector(second)
    );
  end else begin : no_camera
    logic unused_affine;
    assign unused_affine = ^{affine, affine_valid};
    assign second = own;
    assign affine_ready = 1'b0;
  end

  if (SEARCH == SUPPLIED) begin : supplied
    logic unused_context;
    assign unused_context = ^{bottom, below, found_column};
    assign candidate = second;
    assign vector = in_range;
  end else begin : recursive
    logic [2*VECTOR_W-1:0] on_trial;

    // Each candidate is prepared while the one before is on trial.
    recursive_candidates #(.MAX_WIDTH(MAX_WIDTH)) candidates (
        .clk, .restart, .bottom, .next, .column, .row_ends, .first_row(row == 0), .own, .below,
        .second, .decided(found), .decided_column(found_column), .decided_valid(found_valid),
        .index(index + 1'b1), .candidate
    );
    always_ff @(posedge clk) begin
      if (candidate_ends) on_trial <= in_range;
      if (restart) on_trial <= '0;
    end
    assign vector = on_trial;
  end

  logic [COST_W-1:0] cost, best_cost;
  logic [SCORE_W-1:0] penalty, score, least;
  logic [2*VECTOR_W-1:0] tried, best;
  logic [COLUMN_W-1:0] tried_column;
  logic [2:0] tried_index;
  logic is_tried, wins;

  block_cost #(.PICTURES(PICTURES), .LATER(LATER), .RANGE_Y(RANGE_Y), .MAX_WIDTH(MAX_WIDTH)) judge (
      .clk, .restart, .line_width, .heights, .guides, .guides_valid, .guides_ready, .enable, .row,
      .loaded, .x(SIZE_W'({column, offset})), .vector, .valid(issue), .cost
  );
  sideband_delay #(.WIDTH(2 * VECTOR_W + COLUMN_W + 3), .DEPTH(MOVED_LATENCY + 3)) beside (
      .clk, .restart, .enable, .in_data({vector, column, index}), .in_valid(candidate_ends),
      .out_data({tried, tried_column, tried_index}), .out_valid(is_tried)
  );

  assign penalty = SCORE_W'(PENALTIES[4*tried_index+:4]) + SCORE_W'(BONUS) << COST_FRAC - 3;
  assign score = SEARCH == GLOBAL && tried_index == 1 ? SCORE_W'(cost) >> 1
               : SCORE_W'(cost) + penalty;
  assign wins = tried_index == 0 || score < least;

  always_ff @(posedge clk) begin
    if (enable) begin
      if (is_tried && wins) {least, best, best_cost} <= {score, tried, cost};
      if (is_tried && tried_index == LAST) begin
        {found, found_cost} <= wins ? {tried, cost} : {best, best_cost};
        found_column <= tried_column;
      end
      found_valid <= is_tried && tried_index == LAST;
    end
    if (restart) found_valid <= 1'b0;
  end

endmodule
