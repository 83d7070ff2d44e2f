// Throws the later frame's pixels onto the earlier frame, one in three clocks. A place that is hit
// never, or more than once, is lost.
// At phase 0 the earlier frame passes untouched.
module block_projector
  import goldpel_pkg::*, motion_pkg::*;
#(
    parameter int PIXEL_W = 8,
    parameter int MAX_WIDTH = 512,
    parameter int RANGE_X = 32,
    parameter int RANGE_Y = 12,
    parameter int PHASE_FRAC = 6,
    parameter int SHIFT = node(SIGNED, 7, 0, HALF_UP, SATURATE)
) (
    input  logic                  clk,
    input  logic                  restart,        // The reset between pictures.
    input  logic [    SIZE_W-1:0] line_width,     // Of this picture, in pixels.
    input  logic [    SIZE_W-1:0] lines,          // In this frame or field.
    input  logic [    SIZE_W-1:0] block_columns,  // Blocks across the picture.
    input  logic [    SIZE_W-1:0] block_rows,     // Blocks down the picture.
    input  logic [  PHASE_FRAC:0] phase,          // Temporal: 0 at this picture, 1 at the next.
    input  logic [ 2*PIXEL_W-1:0] frames,         // A pixel of each, the earlier lowest.
    input  logic [           1:0] frames_valid,
    output logic [           1:0] frames_ready,
    input  logic [2*VECTOR_W-1:0] vector,         // One for each block.
    input  logic                  vector_valid,
    output logic                  vector_ready,
    output logic [   PIXEL_W-1:0] damaged,        // A pixel, which may be lost.
    output logic                  lost,           // It has to be concealed.
    output logic                  damaged_valid,
    input  logic                  damaged_ready
);

  localparam int EXACT_W = VECTOR_W + PHASE_FRAC + 1, SHIFT_W = signed_width_of(SHIFT);

  logic [SIZE_W-1:0] x, y, unused_top;
  logic [2*VECTOR_W-1:0] own;
  logic [PIXEL_W-1:0] later, thrown;
  logic [PIXEL_W:0] unused_word;
  logic [1:0] pause, unused_fraction;
  logic later_valid, own_valid, issue, line_ends, band_ends, start, is_working, lands, is_last;
  logic was_hit, is_hit, is_overlap, unused_advance, unused_inside;

  assign issue = is_working && later_valid && own_valid && pause == 0;
  assign line_ends = x == line_width - 1'b1;
  assign band_ends = line_ends && (&y[1:0] || y == lines - 1'b1);
  assign lost = phase != 0 && (is_overlap || !is_hit);

  always_ff @(posedge clk) begin
    pause <= {issue, pause[1]};
    if (start) is_working <= 1'b1;
    if (issue && band_ends) is_working <= 1'b0;
    if (issue) x <= line_ends ? '0 : x + 1'b1;
    if (issue && line_ends) y <= y + 1'b1;
    if (restart) {pause, is_working, x, y} <= '0;
  end

  // The later frame waits here while its blocks are searched for.
  stream_fifo #(.WIDTH(PIXEL_W), .DEPTH((BLOCK_ROWS + 2) * MAX_WIDTH)) waiting (
      .clk, .rst(restart),
      .in_data(frames[PIXEL_W+:PIXEL_W]), .in_valid(frames_valid[1]), .in_ready(frames_ready[1]),
      .out_data(later), .out_valid(later_valid), .out_ready(issue)
  );
  line_window #(
      .WIDTH(2 * VECTOR_W), .TAPS(1), .FRAC(2), .MAX_WIDTH(MAX_WIDTH / BLOCK_WIDTH), .REPEATS(1)
  ) blocks (
      .clk, .restart, .line_width(block_columns), .in_size(block_rows), .out_size(lines),
      .start((WHOLE_W + 2)'(0)), .step((WHOLE_W + 2)'(1)),
      .in_data(vector), .in_valid(vector_valid), .in_ready(vector_ready),
      .window(own), .window_valid(own_valid), .window_ready(issue && (line_ends || &x[2:0])),
      .advance(unused_advance), .fraction(unused_fraction)
  );

  for (genvar k = 0; k < 2; k++) begin : axis
    logic signed [VECTOR_W-1:0] motion;
    logic signed [EXACT_W-1:0] exact;
    logic [SHIFT_W-1:0] rounded;
    logic [PLACE_W-1:0] from, shift, to;

    assign motion = own[k*VECTOR_W+:VECTOR_W];

    requantise #(.IN_W(EXACT_W), .IN_FRAC(2 + PHASE_FRAC), .NODE(SHIFT), .OUT_W(SHIFT_W)) round (
        .value(exact), .result(rounded)
    );
    range_clamp #(.IN_W(SHIFT_W), .OUT_W(PLACE_W), .HIGH(k == 0 ? RANGE_X : RANGE_Y)) in_range (
        .value(rounded), .result(shift)
    );

    always_ff @(posedge clk) begin
      exact <= EXACT_W'(motion) * (EXACT_W'(phase) - (EXACT_W'(1) << PHASE_FRAC));
      from <= {1'b0, k == 0 ? x : y};
      to <= from + shift;
    end
  end

  sideband_delay #(.WIDTH(PIXEL_W + 1), .DEPTH(2 + DEEP_LATENCY)) in_flight (
      .clk, .restart, .enable(1'b1), .in_data({band_ends, later}), .in_valid(issue),
      .out_data({is_last, thrown}), .out_valid(lands)
  );

  // The band has not yet taken in the last pixel to land when the next one's place is read.
  logic [2*PLACE_W-1:0] place, last_place;
  logic aims, has_thrown, hits_again;

  assign aims = pause[0];
  assign place = {axis[1].to, axis[0].to};

  always_ff @(posedge clk) begin
    if (aims) {has_thrown, last_place} <= {1'b1, place};
    if (restart) has_thrown <= '0;
  end

  delay_line #(.DEPTH(DEEP_LATENCY)) beside_band (
      .clk, .clear(1'b0), .enable(1'b1), .value(has_thrown && place == last_place),
      .delayed(hits_again)
  );

  // The search reads one line further down than a block can be thrown.
  band_store #(
      .WIDTH(PIXEL_W + 2), .BAND(BLOCK_ROWS), .REACH(RANGE_Y + 1), .LAG(RANGE_Y),
      .MAX_WIDTH(MAX_WIDTH)
  ) band (
      .clk, .restart, .line_width, .lines,
      .in_data({2'b00, frames[0+:PIXEL_W]}), .in_valid(frames_valid[0]), .in_ready(frames_ready[0]),
      .top(unused_top), .start, .done(lands && is_last), .x(axis[0].to), .y(axis[1].to),
      .word({was_hit, unused_word}), .is_inside(unused_inside), .write(lands && phase != 0),
      .new_word({1'b1, was_hit || hits_again, thrown}),
      .out_data({is_hit, is_overlap, damaged}), .out_valid(damaged_valid), .out_ready(damaged_ready)
  );

endmodule
