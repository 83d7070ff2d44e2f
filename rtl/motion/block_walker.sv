// Gives vector_trials each block of a level in turn, with its neighbours' vectors, and keeps the
// results for the next level. Even levels fill the RAM from its top, and odd ones from its bottom.
module block_walker
  import goldpel_pkg::*, pyramid_pkg::*;
#(
    parameter int MAX_WIDTH = 2048,
    parameter int MAX_BLOCKS = 8192  // Of the first and the second halving together.
) (
    input  logic                 clk,
    input  logic                 rst,
    input  logic                 start,
    input  logic [          2:0] level,        // These three stand from before `start`.
    input  logic [  BLOCK_W-1:0] last_row,
    input  logic [  BLOCK_W-1:0] last_column,
    output logic                 is_done,

    output logic [2*BLOCK_W-1:0] place,        // These eight: see vector_trials.
    output logic [   PAIR_W-1:0] parent,
    output logic [ 4*PAIR_W-1:0] neighbours,
    output logic                 block_valid,
    input  logic                 block_ready,
    input  logic [   PAIR_W-1:0] best,
    input  logic                 is_rough,
    input  logic                 is_final,
    input  logic                 retires       // A block's result has left.
);

  localparam int ADDR_W = $clog2(MAX_BLOCKS), COLUMN_W = $clog2(MAX_WIDTH / SPAN);
  localparam int GATHERED = DEEP_LATENCY + 5;

  logic [BLOCK_W-1:0] row, column, across, beside_across, last_across;
  logic [ADDR_W-1:0] own_line, over_line, pitch, address, written;
  logic [COLUMN_W-1:0] found_column;
  logic [PAIR_W-1:0] doubled, beside, over, left, above, read_above, own_above;
  /* verilator lint_off UNUSEDSIGNAL */  // A halving's vectors need a bit less.
  logic [PAIR_W-1:0] read_parent;
  /* verilator lint_on UNUSEDSIGNAL */
  logic [PAIR_W-1:0] older, newer;
  logic [1:0] unjudged;
  logic [GATHERED:0] gathering;  // Fills with ones.
  logic [2:0] under_way, most;
  logic is_walking, has_room, has_left, is_first_row, row_ends, is_last_row, taken;

  assign place = {row, column};
  assign neighbours = {over, beside, above, left};
  assign taken = block_valid && block_ready;
  assign doubled = {read_parent[PAIR_W-2:MOTION_W], 1'b0, read_parent[MOTION_W-2:0], 1'b0};

  always_ff @(posedge clk) begin
    // The block above has to be among the finished.
    most <= last_column < BLOCK_W'(AT_ONCE) ? 3'(last_column) : 3'(AT_ONCE - 1);
    has_room <= under_way <= most && !taken;
    under_way <= under_way + 3'(taken) - 3'(retires);
    gathering <= taken ? '0 : {gathering[GATHERED-1:0], gathering[0] || (is_walking && has_room)};
    block_valid <= gathering[GATHERED] && has_left && !taken;

    is_first_row <= row == 0;
    {row_ends, is_last_row} <= {column == last_column, row == last_row};
    {across, last_across} <= level == 0 ? {column, last_column} : {column >> 1, last_column >> 1};
    pitch <= ADDR_W'(last_across) + 1'b1;
    if (level == 0 || column[0]) beside_across <= across + BLOCK_W'(across != last_across);
    else beside_across <= across - BLOCK_W'(across != 0);
    if (row[0]) over_line <= is_last_row ? own_line : own_line + pitch;
    else over_line <= is_first_row ? own_line : own_line - pitch;

    // The parent, the one beside it and the one over or under it are read in that order.
    address <= (gathering[2] ? over_line : own_line)
               + ADDR_W'(gathering[1] && !gathering[2] ? beside_across : across);
    if (!gathering[DEEP_LATENCY+4]) begin
      {parent, beside, over} <= {beside, over, level == 3'(LEVELS - 1) ? PAIR_W'(0) : doubled};
    end
    own_above <= read_above;
    above <= is_first_row ? parent : own_above;
    // The block two to the left has to be through its first round.
    if (is_rough) {older, newer} <= {newer, best};
    unjudged <= unjudged + 2'(taken) - 2'(is_rough);
    {left, has_left} <= {column >> 1 == 0 ? parent : unjudged[0] ? newer : older, !unjudged[1]};

    if (taken) begin
      column <= row_ends ? '0 : column + 1'b1;
      if (row_ends) {row, is_walking} <= {row + 1'b1, !is_last_row};
      if (row_ends && row[0]) own_line <= own_line + pitch;
    end
    if (is_final) begin
      written <= written + 1'b1;
      found_column <= found_column == COLUMN_W'(last_column) ? '0 : found_column + 1'b1;
    end
    is_done <= !is_walking && under_way == 0 && !start;

    if (start) {row, column, own_line, written, found_column} <= '0;
    if (start) is_walking <= 1'b1;
    if (rst) {under_way, unjudged, gathering, block_valid, is_walking} <= '0;
  end

  deep_ram #(.WIDTH(PAIR_W), .ADDR_W(ADDR_W)) coarser (
      .clk, .write(is_final && level != 0), .write_addr(level[0] ? written : ~written),
      .write_data(best), .read_addr(level[0] ? ~address : address), .read_data(read_parent)
  );
  simple_ram #(.WIDTH(PAIR_W), .DEPTH(1 << COLUMN_W)) row_above (
      .clk, .write(is_final), .write_addr(found_column), .write_data(best), .read(1'b1),
      .read_addr(column[COLUMN_W-1:0]), .read_data(read_above)
  );

endmodule
