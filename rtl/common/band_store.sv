// Lets an engine work in place on a picture, BAND lines at a time, with REACH more on either side.
// It fills, gives `start`, waits for `done`, and then puts out all but the band's last LAG lines
// while it fills again.
//
// `word` is the one at (x, y) DEEP_LATENCY clocks before, or zero beyond the picture; `write`
// replaces it.
module band_store
  import goldpel_pkg::*;
#(
    parameter int WIDTH = 8,
    parameter int BAND = 4,
    parameter int REACH = 2,
    parameter int LAG = 0,  // At most REACH.
    parameter int MAX_WIDTH = 512
) (
    input  logic                      clk,
    input  logic                      restart,     // The reset between pictures.
    input  logic        [ SIZE_W-1:0] line_width,  // Of this picture, in pixels.
    input  logic        [ SIZE_W-1:0] lines,       // In this frame or field.
    input  logic        [  WIDTH-1:0] in_data,
    input  logic                      in_valid,
    output logic                      in_ready,
    output logic        [ SIZE_W-1:0] top,         // The band's first line.
    output logic                      start,       // The band is full.
    input  logic                      done,        // The engine has finished with it.
    input  logic signed [PLACE_W-1:0] x,           // In the picture, in pixels.
    input  logic signed [PLACE_W-1:0] y,           // In lines.
    output logic        [  WIDTH-1:0] word,        // See above.
    output logic                      is_inside,   // That place is in the picture.
    input  logic                      write,       // Replace `word` with `new_word`.
    input  logic        [  WIDTH-1:0] new_word,
    output logic        [  WIDTH-1:0] out_data,
    output logic                      out_valid,
    input  logic                      out_ready
);

  parameter_check #(
      .HOLDS(is_power_of_two(MAX_WIDTH)), .MESSAGE("MAX_WIDTH must be a power of two")
  ) check_max_width ();
  parameter_check #(.HOLDS(LAG <= REACH), .MESSAGE("LAG must not exceed REACH")) check_lag ();

  localparam int X_W = $clog2(MAX_WIDTH), Y_W = larger($clog2(BAND + 2 * REACH), 1);

  logic [SIZE_W-1:0] bottom, limit, filled, drained, released, finished_lines;
  logic [X_W-1:0] fill_x, drain_x;
  logic [Y_W:0] held;  // Lines that have come and not gone.
  logic [Y_W+X_W-1:0] word_at;
  logic [WIDTH-1:0] read_data;
  logic [2:0] settling;
  logic [1:0] unused_frame_ends;
  logic is_last, is_working, is_over, may_drain, has_room, push, pop, popped;
  logic fill_ends, drain_ends, fills_line, drains_line;

  assign push = in_valid && in_ready;
  assign pop = may_drain && has_room;
  assign {fills_line, drains_line} = {push && fill_ends, pop && drain_ends};
  assign word = is_inside ? read_data : '0;

  raster_counter filling (
      .clk, .restart, .width(line_width), .height(lines), .next(push), .line_ends(fill_ends),
      .frame_ends(unused_frame_ends[0])
  );
  raster_counter draining (
      .clk, .restart, .width(line_width), .height(lines), .next(pop), .line_ends(drain_ends),
      .frame_ends(unused_frame_ends[1])
  );

  always_ff @(posedge clk) begin
    // These follow `top` within the clocks of `settling`.
    bottom <= top + SIZE_W'(BAND);
    is_last <= bottom >= lines;
    limit <= bottom + SIZE_W'(REACH) < lines ? bottom + SIZE_W'(REACH) : lines;
    finished_lines <= is_last ? lines : bottom > SIZE_W'(LAG) ? bottom - SIZE_W'(LAG) : '0;
    settling <= {settling[1:0], !is_working && !is_over};

    // Each side pauses for a clock after a line, while its count is compared.
    in_ready <= settling[2] && filled != limit && !held[Y_W] && !fills_line;
    may_drain <= drained != released && !drains_line;
    if (push) fill_x <= fill_ends ? '0 : fill_x + 1'b1;
    if (pop) drain_x <= drain_ends ? '0 : drain_x + 1'b1;
    if (fills_line) filled <= filled + 1'b1;
    if (drains_line) drained <= drained + 1'b1;
    if (fills_line != drains_line) held <= fills_line ? held + 1'b1 : held - 1'b1;

    start <= settling[2] && filled == limit && drained == released && !start;
    if (start) {is_working, settling} <= {1'b1, 3'b0};
    if (is_working && done) begin
      {is_working, is_over, top, released} <= {1'b0, is_last, bottom, finished_lines};
    end
    if (restart) begin
      {top, filled, drained, released, held, fill_x, drain_x} <= '0;
      {settling, in_ready, may_drain, start, is_working, is_over} <= '0;
    end
  end

  // A negative place, read as unsigned, lies beyond any picture.
  delay_line #(.WIDTH(1 + Y_W + X_W), .DEPTH(DEEP_LATENCY)) beside_word (
      .clk, .clear(1'b0), .enable(1'b1),
      .value({$unsigned(x) < {1'b0, line_width} && $unsigned(y) < {1'b0, lines}, y[Y_W-1:0],
              x[X_W-1:0]}),
      .delayed({is_inside, word_at})
  );
  deep_ram #(.WIDTH(WIDTH), .ADDR_W(Y_W + X_W)) ram (
      .clk, .write(push || (write && is_inside)),
      .write_addr(is_working ? word_at : {filled[Y_W-1:0], fill_x}),
      .write_data(is_working ? new_word : in_data),
      .read_addr(is_working ? {y[Y_W-1:0], x[X_W-1:0]} : {drained[Y_W-1:0], drain_x}), .read_data
  );
  delay_line #(.DEPTH(DEEP_LATENCY)) beside_drain (
      .clk, .clear(restart), .enable(1'b1), .value(pop), .delayed(popped)
  );
  credit_queue #(.WIDTH(WIDTH)) way_out (
      .clk, .rst(restart), .has_room, .reserve(pop), .in_data(read_data), .in_valid(popped),
      .out_data, .out_valid, .out_ready
  );

endmodule
