// For each missing pixel, the rows around it in every picture: as they are, and displaced along its
// block's vector. The two reads take a clock each. See motion_shell for ports, ROWS and MOVED_ROWS.
module moved_rows
  import goldpel_pkg::*, motion_pkg::*;
#(
    parameter int COMPONENTS = 1,
    parameter int DEPTH = 8,
    parameter int MAX_WIDTH = 512,
    parameter int RANGE_Y = 4,
    parameter int PORTS = 4,
    parameter int FRAME_AGE = 0,
    parameter logic [4*PORTS-1:0] ROWS = 'h0002,
    parameter logic [4*PORTS-1:0] MOVED_ROWS = 'h1100,
    localparam int WIDTH = COMPONENTS * DEPTH, MOVED_W = COMPONENTS * (DEPTH + MOVED_FRAC),
    localparam int ROWS_W = digit_sum(32'(ROWS), PORTS) * WIDTH,
    localparam int MOVED_ROWS_W = digit_sum(32'(MOVED_ROWS), PORTS) * MOVED_W
) (
    input  logic                    clk,
    input  logic                    restart,         // The reset between pictures.
    input  logic                    bottom,          // This is a bottom field.
    input  logic [      SIZE_W-1:0] line_width,      // Of this picture, in pixels.
    input  logic [PORTS*SIZE_W-1:0] heights,         // Of each picture, in lines.
    /* verilator lint_off UNUSEDSIGNAL */  // A picture of which no row is shown.
    input  logic [ PORTS*WIDTH-1:0] pixels,          // One of each picture.
    input  logic [       PORTS-1:0] pixels_valid,
    /* verilator lint_on UNUSEDSIGNAL */
    output logic [       PORTS-1:0] pixels_ready,
    input  logic [  2*VECTOR_W-1:0] block_vector,    // Once for each row of the block.
    input  logic [      COST_W-1:0] block_mismatch,  // That vector's cost.
    input  logic                    block_valid,
    output logic                    block_ready,
    output logic [      ROWS_W-1:0] rows,            // As they are.
    output logic [MOVED_ROWS_W-1:0] moved,           // Along the vector.
    output logic [  2*VECTOR_W-1:0] vector,          // In step with them.
    output logic [      COST_W-1:0] mismatch,
    output logic                    rows_valid,
    input  logic                    rows_ready
);

  logic signed [PLACE_W-1:0] pair;
  logic [SIZE_W-1:0] x;
  logic [PORTS-1:0] loaded;
  logic enable, issue, is_moving, line_ends, has_samples, has_moved;

  assign enable = rows_ready || !rows_valid;
  assign issue = enable && block_valid && &loaded;
  assign block_ready = issue && is_moving && (line_ends || &x[2:0]);
  assign rows_valid = has_samples && has_moved;

  always_ff @(posedge clk) begin
    line_ends <= x == line_width - 1'b1;  // It is not read in a pixel's first clock.
    if (issue) is_moving <= !is_moving;
    if (issue && is_moving) x <= line_ends ? '0 : x + 1'b1;
    if (issue && is_moving && line_ends) pair <= pair + PLACE_W'(1);
    if (restart) {is_moving, x, pair} <= '0;
  end

  sideband_delay #(.WIDTH(1 + 2 * VECTOR_W + COST_W), .DEPTH(MOVED_LATENCY)) beside (
      .clk, .restart, .enable,
      .in_data({is_moving, block_vector, block_mismatch}), .in_valid(issue),
      .out_data({has_moved, vector, mismatch}), .out_valid(has_samples)
  );

  for (genvar p = 0; p < PORTS; p++) begin : picture
    localparam int STILL = 32'(ROWS[4*p+:4]), MOVED = 32'(MOVED_ROWS[4*p+:4]);
    localparam int FIRST_STILL = digit_sum(32'(ROWS), p);
    localparam int FIRST_MOVED = digit_sum(32'(MOVED_ROWS), p);
    localparam int TAPS = larger(STILL, MOVED);
    localparam bit IS_FRAME = FRAME_AGE != 0 && p == PORTS - 1;
    // The search reads the first four pictures too, up to two rows of blocks further down.
    localparam int AHEAD = IS_FRAME ? 2 : p < 4 ? larger(2 * BLOCK_ROWS - TAPS / 2, 1) : 1;

    if (TAPS == 0) begin : unread
      logic unused_height;
      assign unused_height = ^heights[p*SIZE_W+:SIZE_W];
      assign {pixels_ready[p], loaded[p]} = '1;
    end else begin : read
      logic [PLACE_W-1:0] centre;  // The missing line's row or, failing that, the next one down.
      /* verilator lint_off UNUSEDSIGNAL */  // The fraction of a row that has not moved.
      logic [TAPS*MOVED_W-1:0] samples;
      /* verilator lint_on UNUSEDSIGNAL */

      assign centre = IS_FRAME ? {pair[PLACE_W-2:0], !bottom}
                    : pair + {{PLACE_W - 1{1'b0}}, TAPS % 2 == 0 && !bottom};

      moved_window #(
          .COMPONENTS(COMPONENTS), .DEPTH(DEPTH), .TAPS(TAPS), .IS_FRAME(IS_FRAME),
          .TIME(IS_FRAME ? -FRAME_AGE : time_of(p)), .RANGE_Y(RANGE_Y), .AHEAD(AHEAD),
          .MAX_WIDTH(MAX_WIDTH)
      ) window (
          .clk, .restart, .line_width, .lines(heights[p*SIZE_W+:SIZE_W]),
          .in_data(pixels[p*WIDTH+:WIDTH]), .in_valid(pixels_valid[p]), .in_ready(pixels_ready[p]),
          .enable, .row(centre - PLACE_W'(TAPS / 2)), .loaded(loaded[p]), .x,
          .vector(is_moving ? block_vector : (2 * VECTOR_W)'(0)), .samples
      );

      for (genvar n = 0; n < STILL * COMPONENTS; n++) begin : still
        localparam int FROM = ((TAPS - STILL) / 2 * COMPONENTS + n) * (DEPTH + MOVED_FRAC);

        always_ff @(posedge clk) begin
          if (has_samples && !has_moved) begin
            rows[FIRST_STILL*WIDTH+n*DEPTH+:DEPTH] <= samples[FROM+MOVED_FRAC+:DEPTH];
          end
        end
      end
      if (MOVED > 0) begin : displaced
        assign moved[FIRST_MOVED*MOVED_W+:MOVED*MOVED_W] =
            samples[(TAPS-MOVED)/2*MOVED_W+:MOVED*MOVED_W];
      end
    end
  end

endmodule
