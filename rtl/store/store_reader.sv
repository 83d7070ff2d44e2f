// One of the field store's ways out: asks for a picture's bursts, and frames their beats.
module store_reader
  import goldpel_pkg::*;
#(
    parameter int WIDTH = 8,
    parameter int PIXELS = 1,
    parameter int DATA_W = 64,
    parameter int BURST = 16,
    parameter int INDEX_W = 14
) (
    input  logic                          clk,
    input  logic                          rst,
    input  logic                          restart,       // The reset between pictures.
    input  logic [            SIZE_W-1:0] width,         // Pixels in a line.
    input  logic [            SIZE_W-1:0] lines,         // In this frame or field.
    input  logic                          fid,           // Of the stored picture.
    input  logic [           INDEX_W-1:0] last_index,    // Its last burst.
    output logic [           INDEX_W-1:0] index,         // Of the burst that it wants.
    output logic                          wants,         // It has room for that burst.
    input  logic                          granted,       // The burst has been asked for.
    input  logic [            DATA_W-1:0] word,          // From the memory.
    input  logic                          arrives,       // That word is for this port.
    output logic                          sent,          // The whole picture has left.

    output logic [whole_bytes(WIDTH)-1:0] m_axis_tdata,  // Pixels, padded.
    output logic                          m_axis_tvalid,
    input  logic                          m_axis_tready,
    output logic [                   0:0] m_axis_tuser,
    output logic                          m_axis_tlast,
    output logic                          m_axis_fid
);

  localparam int CELL_W = 1 << $clog2(whole_bytes(WIDTH)), CELLS = DATA_W / CELL_W;
  localparam int DEPTH = 16 * BURST, COUNT_W = $clog2(DEPTH) + 1;

  logic [DATA_W-1:0] oldest, cells;
  logic [CELLS-1:0] cells_valid;
  logic [COUNT_W-1:0] claimed;  // Words that are queued or on their way, so all of them fit.
  logic has_asked, was_granted, was_taken, has_word, is_free, needs_word, is_last, is_done;
  logic pixel_valid, pixel_ready, finished, unused_has_space;
  logic [WIDTH-1:0] pixel;

  assign needs_word = is_free && is_last;

  long_fifo #(.WIDTH(DATA_W), .DEPTH(DEPTH)) queue (
      .clk, .rst(restart), .in_data(word), .in_valid(arrives), .in_ready(unused_has_space),
      .out_data(oldest), .out_valid(has_word), .out_ready(needs_word)
  );

  // A burst is asked for no sooner than three clocks after the last, when these have followed.
  always_ff @(posedge clk) begin
    {was_granted, was_taken} <= {granted, has_word && needs_word};
    if (was_granted) {index, has_asked} <= {index + 1'b1, index == last_index};
    claimed <= claimed + (was_granted ? COUNT_W'(BURST) : '0) - COUNT_W'(was_taken);
    wants <= !(granted || was_granted || has_asked) && claimed <= COUNT_W'(DEPTH - BURST);
    {is_done, sent} <= {finished, is_done && has_asked && claimed == 0};

    // The words that fill the last burst are dropped one to a clock.
    if (needs_word) begin
      {cells, cells_valid} <= {oldest, {CELLS{has_word && !is_done}}};
      is_last <= CELLS == 1 || !has_word || is_done;
    end else if (is_free) begin
      {cells, cells_valid, is_last} <= {cells >> CELL_W, cells_valid >> 1, cells_valid >> 2 == 0};
    end
    if (restart) {index, has_asked, was_granted, was_taken, claimed, wants, is_done, sent} <= '0;
    if (restart) {cells_valid, is_last} <= 1;
  end

  skid_buffer #(.WIDTH(WIDTH)) slice (
      .clk, .rst(restart), .in_data(cells[WIDTH-1:0]), .in_valid(cells_valid[0]),
      .in_ready(is_free), .out_data(pixel), .out_valid(pixel_valid), .out_ready(pixel_ready)
  );
  frame_emitter #(.WIDTH(WIDTH), .PIXELS(PIXELS)) emitter (
      .clk, .rst, .restart, .width, .height(lines), .fid,
      .pixel, .pixel_valid, .pixel_ready, .finished,
      .m_axis_tdata, .m_axis_tvalid, .m_axis_tready, .m_axis_tuser, .m_axis_tlast, .m_axis_fid
  );

endmodule
