// Notes which cells, of SIDE by SIDE pixels, have lost pixels, as a picture enters a band_store.
// From `start` on it goes through the next row of cells, and stops at each of those.
module loss_finder
  import goldpel_pkg::*;
#(
    parameter int SIDE = 16,
    parameter int REACH = 8,  // The lines by which the picture may run ahead of that row.
    parameter int MAX_WIDTH = 512
) (
    input  logic              clk,
    input  logic              restart,     // The reset between pictures.
    input  logic [SIZE_W-1:0] line_width,  // Of this picture, in pixels.
    input  logic              taken,       // A pixel enters.
    input  logic              lost,
    input  logic              start,       // For one clock, as are the three below.
    output logic              found,       // The cell at `left` has lost pixels.
    input  logic              resume,      // They have been seen to.
    output logic              done,        // The row has no more.
    output logic [SIZE_W-1:0] left         // The cell's first column.
);

  localparam int CELL_W = larger($clog2((MAX_WIDTH + SIDE - 1) / SIDE), 1);
  localparam int ROW_W = larger($clog2((REACH + SIDE - 1) / SIDE + 1), 1);
  localparam int OFFSET_W = larger($clog2(SIDE), 1);
  localparam logic [OFFSET_W-1:0] LAST = OFFSET_W'(SIDE - 1);

  logic [OFFSET_W-1:0] x, y;
  logic [CELL_W-1:0] noted_cell, shown_cell;
  logic [ROW_W-1:0] noted_row, shown_row;
  logic [SIZE_W-1:0] next_left;
  logic [2:0] looking;
  logic arrived, is_lost, line_ends, unused_frame_ends, mark, has_losses, is_last, moves_on;

  raster_counter counter (
      .clk, .restart, .width(line_width), .height(SIZE_W'(1)), .next(arrived), .line_ends,
      .frame_ends(unused_frame_ends)
  );

  // A cell's first pixel writes its mark whether it is lost or not, so nothing has to clear it.
  simple_ram #(.WIDTH(1), .DEPTH(1 << ROW_W + CELL_W)) marks (
      .clk, .write(arrived && (is_lost || {x, y} == 0)), .write_addr({noted_row, noted_cell}),
      .write_data(is_lost), .read(1'b1), .read_addr({shown_row, shown_cell}), .read_data(mark)
  );

  assign moves_on = resume || (looking[2] && !has_losses);

  always_ff @(posedge clk) begin
    {arrived, is_lost} <= {taken, lost};
    if (arrived) begin
      x <= line_ends || x == LAST ? '0 : x + 1'b1;
      noted_cell <= line_ends ? '0 : noted_cell + CELL_W'(x == LAST);
      if (line_ends) y <= y == LAST ? '0 : y + 1'b1;
      if (line_ends && y == LAST) noted_row <= noted_row + 1'b1;
    end

    {has_losses, next_left, is_last} <= {mark, left + SIZE_W'(SIDE), next_left >= line_width};
    looking <= {looking[1:0], start || (moves_on && !is_last)};
    {found, done} <= {looking[2] && has_losses, moves_on && is_last};
    if (moves_on) {left, shown_cell} <= {next_left, shown_cell + 1'b1};
    if (done) shown_row <= shown_row + 1'b1;
    if (done || restart) {left, shown_cell} <= '0;
    if (restart) {arrived, x, y, noted_cell, noted_row, shown_row, looking, found, done} <= '0;
  end

endmodule
