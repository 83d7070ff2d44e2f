// Turns passes of cells into lines. It has two halves, so one pass is read while the next is
// written. The first cell of a pass, and the first pass, start half a cell outside the picture.
module cell_band
  import goldpel_pkg::*, pyramid_pkg::*;
#(
    parameter int WIDTH = 11,  // Of a pixel.
    parameter int MAX_WIDTH = 2048,
    parameter int COLUMNS = 16,  // Of a cell.
    parameter int ROWS = 8
) (
    input  logic               clk,
    input  logic               rst,
    input  logic [ SIZE_W-1:0] last_x,
    input  logic [ SIZE_W-1:0] last_y,
    input  logic [BLOCK_W-1:0] last_column,  // Of the blocks. There is one more cell.
    input  logic [  BLOCK_W:0] last_pass,
    output logic               may_begin,    // A pass.
    input  logic               begins,
    output logic               finished,     // The last pass has been written.

    input  logic [4*WIDTH-1:0] group,
    input  logic [        4:0] group_doubt,
    input  logic               group_valid,

    output logic [  WIDTH-1:0] pixel,
    output logic [        4:0] doubt,
    output logic               valid,
    input  logic               ready
);

  localparam int GROUP_BITS = $clog2(COLUMNS / 4), ROW_BITS = $clog2(ROWS);
  localparam int X_W = $clog2(MAX_WIDTH / 4);

  logic [4*WIDTH+4:0] written, read, word;
  logic [ROW_BITS+X_W:0] write_addr;
  logic [BLOCK_W:0] column, pass;
  logic [SIZE_W-1:0] write_x, x, width, height;
  logic [ROW_BITS-1:0] row, line;
  logic [GROUP_BITS-1:0] lane;
  logic [1:0] begun, whole, late_lane;
  logic writes, write_half, read_half, is_last_cell, is_last_pass, closes;
  logic has_room, may_read, reads, was_read, line_ends, frame_ends, pass_ends, releases, rewinds;
  logic [2:0] rewinding;

  assign write_x = SIZE_W'({column, lane}) - SIZE_W'(COLUMNS / 8);
  assign reads = may_read && has_room;
  assign pass_ends = line_ends && (&line || frame_ends);

  always_ff @(posedge clk) begin
    {written, write_addr} <= {group, group_doubt, write_half, row, write_x[X_W-1:0]};
    writes <= group_valid && write_x >> X_W == 0;
    {is_last_cell, is_last_pass} <= {column > (BLOCK_W + 1)'(last_column), pass == last_pass};
    {closes, finished} <= '0;
    if (group_valid) begin
      {column, row, lane} <= {column, row, lane} + 1'b1;
      if (is_last_cell && &{row, lane}) begin
        {column, write_half} <= {(BLOCK_W + 1)'(0), !write_half};
        {closes, finished} <= {1'b1, is_last_pass};
        pass <= is_last_pass ? '0 : pass + 1'b1;
      end
    end

    begun <= begun + 2'(begins) - 2'(releases);
    whole <= whole + 2'(closes) - 2'(releases);
    may_begin <= !begun[1] && !begins;

    // It rests for a few clocks after each pass, in which the counts settle.
    {width, height} <= {last_x + 1'b1, last_y + 1'b1};
    releases <= reads && pass_ends;
    if (!may_read) may_read <= whole != 0 && !releases && !rewinds;
    if (reads) begin
      x <= line_ends ? '0 : x + 1'b1;
      if (line_ends) line <= line + 1'b1;
      if (pass_ends) {may_read, read_half} <= {1'b0, !read_half};
      if (frame_ends) rewinds <= 1'b1;
    end
    // Until a picture's first pass is there, so that the sizes have settled too.
    rewinding <= rewinds ? {rewinding[1:0], 1'b1} : '0;
    if (rewinding[2] && whole != 0) rewinds <= 1'b0;
    if (rewinds) {x, line} <= {SIZE_W'(0), ROW_BITS'(ROWS / 2)};

    word <= read;
    if (rst) {column, row, lane, pass, write_half, read_half, closes, finished} <= '0;
    if (rst) {begun, whole, releases, may_read, rewinding, rewinds} <= 1;
  end

  raster_counter counter (
      .clk, .restart(rewinds), .width, .height, .next(reads), .line_ends, .frame_ends
  );
  deep_ram #(.WIDTH(4 * WIDTH + 5), .ADDR_W(ROW_BITS + X_W + 1)) ram (
      .clk, .write(writes), .write_addr, .write_data(written),
      .read_addr({read_half, line, x[2+:X_W]}), .read_data(read)
  );
  sideband_delay #(.WIDTH(2), .DEPTH(DEEP_LATENCY + 1)) beside_read (
      .clk, .restart(rst), .enable(1'b1), .in_data(x[1:0]), .in_valid(reads),
      .out_data(late_lane), .out_valid(was_read)
  );

  logic [WIDTH-1:0] lanes[4];

  for (genvar k = 0; k < 4; k++) begin : each
    assign lanes[k] = word[5+k*WIDTH+:WIDTH];
  end

  credit_queue #(.WIDTH(WIDTH + 5), .DEPTH(16)) queue (
      .clk, .rst, .has_room, .reserve(reads), .in_data({lanes[late_lane], word[4:0]}),
      .in_valid(was_read), .out_data({pixel, doubt}), .out_valid(valid), .out_ready(ready)
  );

endmodule
