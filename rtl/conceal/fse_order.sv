// Of a tile's blocks that have lost pixels, finds the first whose window's weights sum highest.
// The block that it shows is the one under test or, from `done` on, the one found.
module fse_order
  import goldpel_pkg::*, fse_pkg::*;
#(
    parameter int BLOCK = 2,
    parameter int SUPPORT = 15,
    parameter int TILE = 32,
    parameter int SHARE_W = 29
) (
    input  logic                 clk,
    input  logic                 restart,     // The reset between pictures.
    input  logic [   SIZE_W-1:0] line_width,  // Of this picture, in pixels.
    input  logic [   SIZE_W-1:0] lines,       // In this frame or field.
    input  logic [   SIZE_W-1:0] top,         // The tile's first line.
    input  logic [   SIZE_W-1:0] left,        // Its first column.
    input  logic                 start,       // For one clock.
    input  logic                 is_new,      // Otherwise the last block found has been concealed.
    output logic [   SIZE_W-1:0] block_x,     // The block's first column.
    output logic [   SIZE_W-1:0] block_y,     // Its first line.
    output logic [2*INDEX_W-1:0] place,       // In its window, to be read.
    input  logic                 is_lost,     // WORD_LATENCY after that place.
    input  logic                 was_lost,
    input  logic [  SHARE_W-1:0] weight,      // WEIGHT_LATENCY after it.
    output logic                 done,
    output logic                 is_found,    // Some block has lost pixels.
    output logic [  SHARE_W-1:0] total        // The sum of its window's weights.
);

  localparam int SIDE = BLOCK + 2 * SUPPORT, OFFSET_W = INDEX_W + 2;
  localparam int NUMBER_W = larger($clog2((TILE / BLOCK) ** 2), 1);
  localparam logic [OFFSET_W-1:0] INSET = OFFSET_W'(SUPPORT);

  // A block's own pixels are probed for losses, and its whole window is weighed, once in a tile.
  // After that, its sum only gains the pixels of the block that has just been concealed.
  typedef enum logic [1:0] {PROBE, WEIGH, UPDATE} scan_t;

  scan_t kind;
  logic [2*INDEX_W-1:0] indices;
  logic [SIZE_W-1:0] best_x, best_y, next_x, next_y;
  logic [OFFSET_W-1:0] filled_x, filled_y, offset_x, offset_y, x, y;
  logic [NUMBER_W-1:0] number, best_number, filled_number;
  logic [SHARE_W-1:0] sum, kept_sum;
  logic [2:0] looking;
  logic valid, last, is_placed, shown, counted, scans, scanned, is_weighing, has_losses, had_losses;
  logic is_judged, moves_on, wins, row_ends, tile_ends;

  assign is_weighing = kind == WEIGH;
  assign place = {y[INDEX_W-1:0], x[INDEX_W-1:0]};

  scan_counter #(.W(INDEX_W)) scan (
      .clk, .restart, .start(scans), .lasts({2{INDEX_W'(is_weighing ? SIDE - 1 : BLOCK - 1)}}),
      .indices, .valid, .last
  );
  delay_line #(.DEPTH(WORD_LATENCY)) to_word (
      .clk, .clear(restart), .enable(1'b1),
      .value(is_placed && x < OFFSET_W'(SIDE) && y < OFFSET_W'(SIDE)), .delayed(shown)
  );
  delay_line #(.DEPTH(WEIGHT_LATENCY - WORD_LATENCY)) to_weight (
      .clk, .clear(restart), .enable(1'b1), .value(shown && (is_weighing || was_lost)),
      .delayed(counted)
  );
  delay_line #(.DEPTH(WEIGHT_LATENCY + 2)) to_sum (
      .clk, .clear(restart), .enable(1'b1), .value(last), .delayed(scanned)
  );
  simple_ram #(.WIDTH(1 + SHARE_W), .DEPTH(1 << NUMBER_W)) sums (
      .clk, .write(is_judged), .write_addr(number), .write_data({has_losses, sum}),
      .read(1'b1), .read_addr(number), .read_data({had_losses, kept_sum})
  );

  always_ff @(posedge clk) begin
    offset_x <= is_weighing ? '0 : INSET + (is_new ? '0 : filled_x - OFFSET_W'(block_x));
    offset_y <= is_weighing ? '0 : INSET + (is_new ? '0 : filled_y - OFFSET_W'(block_y));
    x <= offset_x + OFFSET_W'(indices[0+:INDEX_W]);
    y <= offset_y + OFFSET_W'(indices[INDEX_W+:INDEX_W]);
    is_placed <= valid;

    {next_x, next_y} <= {block_x + SIZE_W'(BLOCK), block_y + SIZE_W'(BLOCK)};
    row_ends <= next_x >= line_width || next_x == left + SIZE_W'(TILE);
    tile_ends <= row_ends && (next_y >= lines || next_y == top + SIZE_W'(TILE));

    // Each block is looked up, scanned if need be, and judged.
    looking <= {looking[1:0], start || (moves_on && !tile_ends)};
    {scans, is_judged, moves_on} <= {2'b00, is_judged};
    if (looking[1]) begin
      if (is_new) kind <= PROBE;
      else kind <= UPDATE;
      {has_losses, sum} <= {!is_new && had_losses && number != filled_number, kept_sum};
    end
    if (looking[2]) {scans, is_judged} <= is_new || has_losses ? 2'b10 : 2'b01;
    if (shown && is_lost && kind == PROBE) has_losses <= 1'b1;
    if (counted) sum <= sum + weight;
    if (scanned && kind == PROBE && has_losses) begin
      {scans, sum} <= {1'b1, SHARE_W'(0)};
      kind <= WEIGH;
    end else if (scanned) begin
      is_judged <= 1'b1;
    end

    wins <= has_losses && (!is_found || sum > total);
    if (moves_on) begin
      if (wins) {is_found, total} <= {1'b1, sum};
      if (wins) {best_number, best_x, best_y} <= {number, block_x, block_y};
      if (!tile_ends) {block_x, block_y} <= row_ends ? {left, next_y} : {next_x, block_y};
      else if (!wins) {block_x, block_y} <= {best_x, best_y};
      number <= number + 1'b1;
    end
    done <= moves_on && tile_ends;

    if (start) begin
      {filled_number, filled_x, filled_y} <= {best_number, OFFSET_W'(best_x), OFFSET_W'(best_y)};
      {block_x, block_y, number, is_found, total} <= {left, top, (NUMBER_W + 1 + SHARE_W)'(0)};
    end
    if (restart) {looking, scans, is_placed, is_judged, moves_on, done} <= '0;
  end

endmodule
