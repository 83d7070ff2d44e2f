// A column of TAPS pixels from (x, row) down, displaced by a vector, the uppermost lowest. The
// bilinear interpolation is exact. Latency MOVED_LATENCY.
// `row` rises by at most 7 at a time during a picture, and may be read from
// while `loaded` is high.
module moved_window
  import goldpel_pkg::*, motion_pkg::*;
#(
    parameter int COMPONENTS = 1,
    parameter int DEPTH = 8,
    parameter int TAPS = 1,
    parameter int TIME = -1,
    parameter bit IS_FRAME = 0,  // Otherwise a field, which has every other line.
    parameter int RANGE_Y = 4,
    parameter int AHEAD = 1,  // Lines that may arrive before they are needed.
    parameter int MAX_WIDTH = 512,
    localparam int WIDTH = COMPONENTS * DEPTH, MOVED_W = DEPTH + MOVED_FRAC
) (
    input  logic                                      clk,
    input  logic                                      restart,  // The reset between pictures.
    input  logic        [                 SIZE_W-1:0] line_width,  // Of this picture, in pixels.
    input  logic        [                 SIZE_W-1:0] lines,  // In this frame or field.
    input  logic        [                  WIDTH-1:0] in_data,
    input  logic                                      in_valid,
    output logic                                      in_ready,
    input  logic                                      enable,  // The pipeline moves on.
    input  logic signed [                PLACE_W-1:0] row,    // The first, before the displacement.
    output logic                                      loaded,
    input  logic        [                 SIZE_W-1:0] x,      // The column, likewise.
    input  logic        [             2*VECTOR_W-1:0] vector,
    output logic        [TAPS*COMPONENTS*MOVED_W-1:0] samples  // With MOVED_FRAC fraction bits.
);

  localparam int TIME_Y = IS_FRAME ? 2 * TIME : TIME;
  localparam int REACH = reach_of(TIME_Y, RANGE_Y);
  localparam int ROWS = TAPS + 1, LEVELS = (ROWS + 2 * REACH + AHEAD + ROWS - 1) / ROWS;
  localparam int RING_LATENCY = 4;

  logic signed [VECTOR_W-1:0] dx, dy;
  logic signed [PLACE_W-1:0] shift_x, shift_y, highest, lowest, moved_x, moved_y;
  logic [SIZE_W-1:0] written, oldest;
  logic [ROWS*WIDTH-1:0] left, right;
  logic [1:0] across;
  logic [2:0] down, checked_row;
  logic was_loaded;

  assign {dy, dx} = vector;
  assign shift_x = PLACE_W'(dx) * PLACE_W'(TIME);
  assign shift_y = PLACE_W'(dy) * PLACE_W'(TIME_Y);
  assign highest = row - PLACE_W'(REACH);
  assign lowest = row + PLACE_W'(TAPS + REACH);
  assign loaded = was_loaded && row[2:0] == checked_row;

  always_ff @(posedge clk) begin
    was_loaded <= !restart && (written == lines || $signed({1'b0, written}) > lowest);
    checked_row <= row[2:0];
    if (enable) begin
      moved_x <= $signed({1'b0, x}) + (shift_x >>> 2);
      moved_y <= row + (shift_y >>> 3);
    end
  end

  // A line is given up only when the last read of it has reached the RAM.
  delay_line #(.WIDTH(SIZE_W), .DEPTH(3)) in_flight (
      .clk, .clear(restart), .enable, .value(highest < 0 ? SIZE_W'(0) : SIZE_W'(highest)),
      .delayed(oldest)
  );
  row_ring #(.WIDTH(WIDTH), .ROWS(ROWS), .LEVELS(LEVELS), .MAX_WIDTH(MAX_WIDTH)) ring (
      .clk, .restart, .line_width, .lines, .in_data, .in_valid, .in_ready, .oldest, .written,
      .enable, .x(moved_x), .y(moved_y), .left, .right
  );
  delay_line #(.WIDTH(2), .DEPTH(1 + RING_LATENCY)) quarters (
      .clk, .clear(1'b0), .enable, .value(shift_x[1:0]), .delayed(across)
  );
  delay_line #(.WIDTH(3), .DEPTH(2 + RING_LATENCY)) eighths (
      .clk, .clear(1'b0), .enable, .value(shift_y[2:0]), .delayed(down)
  );

  // Each bit of a weight chooses one neighbour or the other, so no multiplier is needed.
  for (genvar n = 0; n < ROWS * COMPONENTS; n++) begin : horizontal
    logic [DEPTH+1:0] a, b, value;

    assign a = {2'b0, left[n*DEPTH+:DEPTH]};
    assign b = {2'b0, right[n*DEPTH+:DEPTH]};
    always_ff @(posedge clk) begin
      if (enable) value <= a + (across[0] ? b : a) + ((across[1] ? b : a) << 1);
    end
  end

  for (genvar n = 0; n < TAPS * COMPONENTS; n++) begin : vertical
    logic [MOVED_W-1:0] a, b;

    assign a = {3'b0, horizontal[n].value};
    assign b = {3'b0, horizontal[n+COMPONENTS].value};
    always_ff @(posedge clk) begin
      if (enable) begin
        samples[n*MOVED_W+:MOVED_W] <=
            a + (down[0] ? b : a) + ((down[1] ? b : a) << 1) + ((down[2] ? b : a) << 2);
      end
    end
  end

endmodule
