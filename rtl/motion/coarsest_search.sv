// The layered search's first step. For each block it tries every vector of whole pixels, and then
// the nine around the best at a half and at a quarter of a pixel. Of equals, the first wins.
// See block_cost for the two pictures.
module coarsest_search
  import goldpel_pkg::*, motion_pkg::*;
#(
    parameter int LATER = 0,
    parameter int RANGE_X = 8,
    parameter int RANGE_Y = 3,
    parameter int MAX_WIDTH = 512
) (
    input  logic                  clk,
    input  logic                  restart,        // The reset between pictures.
    input  logic [    SIZE_W-1:0] line_width,     // Of this picture, in pixels.
    input  logic [    SIZE_W-1:0] lines,          // In this frame.
    input  logic [    SIZE_W-1:0] block_columns,  // Blocks across the picture.
    input  logic [    SIZE_W-1:0] block_rows,     // Blocks down the picture.
    input  logic [ 2*GUIDE_W-1:0] guides,         // Each picture's top GUIDE_W bits.
    input  logic [           1:0] guides_valid,
    output logic [           1:0] guides_ready,
    output logic [2*VECTOR_W-1:0] found,          // The block's vector.
    output logic                  found_valid,
    input  logic                  found_ready
);

  localparam int QUARTER_PENALTY = LEVEL / 32 / 4;  // For length, so that flat areas stand still.
  localparam int W = 8;
  localparam logic [1:0] WHOLE = 2;

  logic signed [PLACE_W-1:0] row;
  logic [SIZE_W-1:0] column;
  logic [1:0] scale;  // The vectors of a round lie 2 ** scale quarters apart.
  logic [VECTOR_W-1:0] left, top, dx, dy;
  logic [W-1:0] offset, across, down;
  logic [2*VECTOR_W-1:0] vector, tried;
  logic [COST_W-1:0] cost, found_cost;
  logic [COST_W:0] score, least;
  logic loaded, begins, is_busy, narrows, valid, last, is_tried, was_last, is_ranked, row_ends;

  function automatic logic [COST_W:0] length_of(input logic signed [VECTOR_W-1:0] part);
    return (COST_W + 1)'(magnitude(32'(part)));
  endfunction

  assign begins = loaded && !is_busy && row < PLACE_W'(block_rows * BLOCK_ROWS);
  assign narrows = is_ranked && scale != 0;
  assign row_ends = column == block_columns - 1'b1;
  assign dx = left + (VECTOR_W'(across) << scale);
  assign dy = top + (VECTOR_W'(down) << scale);
  assign vector = bounded({dy, dx}, RANGE_X, RANGE_Y);
  assign score = {1'b0, cost} + (scale != WHOLE ? '0 : (COST_W + 1)'(QUARTER_PENALTY)
               * (length_of(tried[0+:VECTOR_W]) + length_of(tried[VECTOR_W+:VECTOR_W])));

  scan_counter #(.LEVELS(3), .W(W)) scan (
      .clk, .restart, .start(begins || narrows), .indices({down, across, offset}), .valid, .last,
      .lasts({scale == WHOLE ? {W'(2 * RANGE_Y), W'(2 * RANGE_X)} : {2{W'(2)}}, W'(7)})
  );
  block_cost #(.PICTURES(2), .LATER(LATER), .RANGE_Y(RANGE_Y), .MAX_WIDTH(MAX_WIDTH)) judge (
      .clk, .restart, .line_width, .heights({2{lines}}), .guides, .guides_valid, .guides_ready,
      .enable(1'b1), .row, .loaded, .x(SIZE_W'({column, offset[2:0]})), .vector, .valid, .cost
  );
  sideband_delay #(.WIDTH(2 * VECTOR_W + 1), .DEPTH(MOVED_LATENCY + 3)) beside (
      .clk, .restart, .enable(1'b1), .in_data({vector, last}), .in_valid(valid && offset == 7),
      .out_data({tried, was_last}), .out_valid(is_tried)
  );

  always_ff @(posedge clk) begin
    is_ranked <= is_tried && was_last;
    if (begins) begin
      {is_busy, least} <= '1;
      {scale, left, top} <= {WHOLE, VECTOR_W'(-4 * RANGE_X), VECTOR_W'(-4 * RANGE_Y)};
    end
    if (is_tried && score < least) {least, found_cost, found} <= {score, cost, tried};
    if (narrows) begin
      {scale, least} <= {scale - 1'b1, 1'b0, found_cost};
      left <= found[0+:VECTOR_W] - VECTOR_W'(scale);
      top <= found[VECTOR_W+:VECTOR_W] - VECTOR_W'(scale);
    end
    if (is_ranked && !narrows) found_valid <= 1'b1;
    if (found_valid && found_ready) begin
      {is_busy, found_valid} <= '0;
      column <= row_ends ? '0 : column + 1'b1;
      if (row_ends) row <= row + PLACE_W'(BLOCK_ROWS);
    end
    if (restart) {is_busy, is_ranked, found_valid, column, row} <= '0;
  end

endmodule
