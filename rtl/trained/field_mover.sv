// The four fields around the current one, each moved along a pyramid search's vectors: to a quarter
// of a pixel across, and to the nearest row down. It runs from reset on, field after field, and is
// held up only by its reader.
module field_mover
  import goldpel_pkg::*, pyramid_pkg::*;
#(
    parameter int COMPONENTS = 1,
    parameter int DEPTH = 8,
    parameter int MAX_WIDTH = 2048,
    parameter int QUEUED = 4096,  // See motion_follower.
    parameter int MOVED = node(SIGNED, DEPTH + 2, 0, HALF_UP, SATURATE),
    localparam int PIXEL_W = COMPONENTS * DEPTH, WORD_W = WORD_PIXELS * PIXEL_W
) (
    input  logic                 clk,
    input  logic                 rst,
    input  logic [   SIZE_W-1:0] last_x,
    input  logic [   SIZE_W-1:0] last_y,

    input  logic [   NEWS_W-1:0] news,    // These five: see motion_follower.
    input  logic                 news_valid,
    output logic                 news_ready,
    input  logic [          3:0] stored,
    output logic [          3:0] position,

    output logic [4*PIXEL_W-1:0] pixels,  // The earliest field's lowest.
    output logic [          2:0] phase,   // By which the vector misses the rows, in eighths.
    output logic                 valid,
    input  logic                 ready,

    output logic [  WHERE_W-1:0] where,   // These five: see row_fetch.
    output logic                 wants,
    input  logic                 granted,
    input  logic [   WORD_W-1:0] word,
    input  logic                 arrives
);

  localparam int MOVED_W = signed_width_of(MOVED), W = PLACE_W + 2;

  logic [BLOCK_W-1:0] last_row, last_column, column;
  logic [12:0] row;
  logic [11:0] slots;
  logic signed [MOTION_W-1:0] dx, dy, back, forth, near, far;
  logic [PAIR_W-1:0] unused_earlier;
  logic [FINE_BITS:0] unused_phase;
  logic [4*W-1:0] starts;
  logic [4*PLACE_W-1:0] rows;
  logic [W-1:0] x;
  logic [PLACE_W-1:0] y;
  logic [2:0] ripe;  // What follows from the vector is there once its top bit is set.
  logic start, finished, row_ends, is_last_row, has_vector, set_ready, unused_is_cut;

  assign {x, y} = {W'(column) << $clog2(4 * SPAN), PLACE_W'(row)};

  always_ff @(posedge clk) begin
    {last_row, last_column} <= {BLOCK_W'(last_y >> $clog2(RISE)), BLOCK_W'(last_x >> $clog2(SPAN))};
    slots <= {position[2:0] + 3'd4, position[2:0] + 3'd3, position[2:0] + 3'd1, position[2:0]};
    is_last_row <= row == 13'(last_y);

    back <= MOTION_W'(1) - dx >>> 1;
    forth <= dx + MOTION_W'(1) >>> 1;
    near <= dy + MOTION_W'(4) >>> 3;
    far <= dy + MOTION_W'(2) >>> 2;
    starts <= {x + W'(dx), x + W'(forth), x + W'(back), x - W'(dx)};
    rows <= {y + PLACE_W'(far), y + PLACE_W'(near), y - PLACE_W'(near), y - PLACE_W'(far)};
    ripe <= rst || (ripe[2] && set_ready) ? '0 : {ripe[1:0], has_vector};
  end

  motion_follower #(
      .MAX_COLUMNS(MAX_WIDTH / SPAN), .QUEUED(QUEUED), .WINDOW(5), .PASS_BITS($clog2(RISE))
  ) follower (
      .clk, .rst, .last_row, .last_column, .last_pass(13'(last_y)), .news, .news_valid, .news_ready,
      .stored, .position, .start, .is_cut(unused_is_cut), .phase(unused_phase), .finished,
      .pass(row), .column, .pass_ends(row_ends), .own({dy, dx}), .earlier(unused_earlier),
      .valid(has_vector), .ready(ripe[2] && set_ready)
  );

  logic [4*COMPONENTS*MOVED_W-1:0] samples;
  logic [4*PIXEL_W-1:0] clamped;
  logic [4*PIXEL_W+3:0] entry;
  logic [3:0] lane;
  logic [2:0] early_phase;
  logic has_room, reserve, has_samples, ends_row, ends_field, has_entry, is_inside, has_pixels;

  moved_runs #(
      .COMPONENTS(COMPONENTS), .DEPTH(DEPTH), .COUNT(SPAN), .LANES(1), .CARRY_W(5), .MOVED(MOVED)
  ) runs (
      .clk, .rst, .forget(start), .last_x, .last_y, .slots, .starts, .rows,
      .in_carry({row_ends && is_last_row, row_ends, dy[2:0]}), .set_valid(ripe[2]), .set_ready,
      .has_room, .reserve, .samples, .out_carry({ends_field, ends_row, early_phase}),
      .out_valid(has_samples), .where, .wants, .granted, .word, .arrives
  );

  for (genvar k = 0; k < 4 * COMPONENTS; k++) begin : sample
    range_clamp #(.IN_W(MOVED_W), .OUT_W(DEPTH), .HIGH((1 << DEPTH) - 1), .LOW(0)) clamp (
        .value(samples[k*MOVED_W+:MOVED_W]), .result(clamped[k*DEPTH+:DEPTH])
    );
  end

  // The last block of a row may reach beyond the picture.
  always_ff @(posedge clk) begin
    entry <= {!ends_row || lane <= last_x[3:0], early_phase, clamped};
    {has_entry, finished} <= {has_samples, has_samples && ends_field && &lane};
    if (has_samples) lane <= lane + 1'b1;
    if (rst) {lane, has_entry, finished} <= '0;
  end

  logic [4*PIXEL_W+2:0] queued;
  logic is_free;

  credit_queue #(.WIDTH(4 * PIXEL_W + 4), .DEPTH(96), .BATCH(SPAN)) queue (
      .clk, .rst, .has_room, .reserve, .in_data(entry), .in_valid(has_entry),
      .out_data({is_inside, queued}), .out_valid(has_pixels), .out_ready(is_free)
  );

  logic [4*PIXEL_W+2:0] held;
  logic is_held;

  always_ff @(posedge clk) begin
    if (is_free) {held, is_held} <= {queued, has_pixels && is_inside};
    if (rst) is_held <= 1'b0;
  end

  skid_buffer #(.WIDTH(4 * PIXEL_W + 3)) slice (
      .clk, .rst, .in_data(held), .in_valid(is_held), .in_ready(is_free),
      .out_data({phase, pixels}), .out_valid(valid), .out_ready(ready)
  );

endmodule
