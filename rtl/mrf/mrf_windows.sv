// The pixels that a sweep looks at, one column at a time.
//
// `columns` is the first component of `start` around the newest column of the broad window. The
// other outputs are of that window's centre, BROAD columns back; so each line has BROAD more steps
// than pixels, and at first the centre is not yet in the picture.
module mrf_windows
  import goldpel_pkg::*;
#(
    parameter int COMPONENTS = 1,
    parameter int DEPTH = 8,
    parameter int MAX_WIDTH = 2048,
    parameter bit FIELDS = 0,   // Otherwise `given` is `start`.
    parameter bit ANNEALS = 0,  // Otherwise `current` is.
    parameter bit TRUSTS = 0,   // See mrf_search.
    parameter int BROAD = 4,    // The radius of the largest window.
    localparam int PIXEL_W = COMPONENTS * DEPTH,
    localparam int SPAN = 2 * BROAD + 1,
    localparam int TALL_W = (SPAN + 2) * DEPTH
) (
    input  logic                         clk,
    input  logic                         restart,    // The reset between pictures.
    input  logic [           SIZE_W-1:0] line_width,  // Of this picture, in pixels.
    input  logic [           SIZE_W-1:0] lines,      // In this frame or field.
    input  logic                         bottom,     // This is a bottom field.
    input  logic [          PIXEL_W-1:0] in_start,   // See mrf_sweep.
    input  logic [          PIXEL_W-1:0] in_given,
    input  logic [          PIXEL_W-1:0] in_current,
    input  logic                         in_valid,
    output logic                         in_ready,
    output logic [         3*TALL_W-1:0] columns,
    output logic [             SPAN-1:0] counted,    // Which of its rows are in the picture.
    output logic                         centred,    // The centre is.
    output logic [        9*PIXEL_W-1:0] start,      // 3x3 pixels, column by column.
    output logic [          9*DEPTH-1:0] around,     // Likewise, the first component of `current`.
    output logic [          PIXEL_W-1:0] given,
    output logic [          PIXEL_W-1:0] current,
    output logic                         missing,    // The centre is not a known pixel.
    output logic                         out_valid,
    input  logic                         out_ready
);

  localparam int GIVEN_AT = FIELDS ? PIXEL_W : 0;
  localparam int CURRENT_AT = ANNEALS ? GIVEN_AT + PIXEL_W : TRUSTS ? GIVEN_AT : 0;
  localparam int WORD_W = larger(GIVEN_AT, CURRENT_AT) + PIXEL_W, TAPS = BROAD + 3;
  localparam int COLUMN_W = 3 * WORD_W + TALL_W;

  // Each window reaches BROAD + 1 beyond the centre, and the cliques need its three oldest taps.
  /* verilator lint_off UNUSEDSIGNAL */
  logic [TAPS*WORD_W-1:0] words;
  logic [TAPS*COLUMN_W-1:0] window;
  /* verilator lint_on UNUSEDSIGNAL */
  logic [TALL_W-1:0] tall;
  logic [COLUMN_W-1:0] column;
  logic [2:0] unused_advance, unused_fraction;
  logic rows_valid, rows_ready, column_valid, column_ready, unused_ready, unused_valid;

  line_window #(.WIDTH(DEPTH), .TAPS(SPAN + 2), .MAX_WIDTH(MAX_WIDTH), .LOCKSTEP(1)) tall_lines (
      .clk, .restart, .line_width, .in_size(lines), .out_size(lines),
      .start({WHOLE_W'(BROAD + 1), 1'b0}), .step({WHOLE_W'(1), 1'b0}),
      .in_data(in_start[DEPTH-1:0]), .in_valid, .in_ready,
      .window(tall), .window_valid(rows_valid), .window_ready(rows_ready),
      .advance(unused_advance[0]), .fraction(unused_fraction[0])
  );
  // It makes the same moves in the same clocks, so it needs no handshake of its own.
  line_window #(.WIDTH(WORD_W), .TAPS(TAPS), .MAX_WIDTH(MAX_WIDTH), .LOCKSTEP(1)) near_lines (
      .clk, .restart, .line_width, .in_size(lines), .out_size(lines),
      .start({WHOLE_W'(BROAD + 1), 1'b0}), .step({WHOLE_W'(1), 1'b0}),
      .in_data(WORD_W'({in_current, FIELDS ? in_given : in_current, in_start})), .in_valid,
      .in_ready(unused_ready),
      .window(words), .window_valid(unused_valid), .window_ready(rows_ready),
      .advance(unused_advance[1]), .fraction(unused_fraction[1])
  );
  skid_buffer #(.WIDTH(COLUMN_W)) slice (
      .clk, .rst(restart), .in_data({words[3*WORD_W-1:0], tall}), .in_valid(rows_valid),
      .in_ready(rows_ready), .out_data(column), .out_valid(column_valid), .out_ready(column_ready)
  );

  logic [SIZE_W-1:0] steps, x, y;
  logic next, line_ends, unused_frame_ends;

  pixel_window #(.WIDTH(COLUMN_W), .TAPS(TAPS)) pixels (
      .clk, .restart, .in_size(line_width), .out_size(steps), .start({WHOLE_W'(1), 1'b0}),
      .step({WHOLE_W'(1), 1'b0}),
      .in_data(column), .in_valid(column_valid), .in_ready(column_ready),
      .window, .window_valid(out_valid), .window_ready(out_ready), .advance(unused_advance[2]),
      .fraction(unused_fraction[2])
  );

  for (genvar k = 0; k < 9; k++) begin : near
    localparam int AT = k / 3 * COLUMN_W + TALL_W + k % 3 * WORD_W;

    assign start[k*PIXEL_W+:PIXEL_W] = window[AT+:PIXEL_W];
    assign around[k*DEPTH+:DEPTH] = window[AT+CURRENT_AT+:DEPTH];
  end
  for (genvar k = 0; k < 3; k++) begin : far
    assign columns[k*TALL_W+:TALL_W] = window[(BROAD+k)*COLUMN_W+:TALL_W];
  end

  localparam int CENTRE = COLUMN_W + TALL_W + WORD_W;

  assign {given, current} = {window[CENTRE+GIVEN_AT+:PIXEL_W], window[CENTRE+CURRENT_AT+:PIXEL_W]};
  assign next = out_valid && out_ready;

  raster_counter counter (
      .clk, .restart, .width(steps), .height(lines), .next, .line_ends,
      .frame_ends(unused_frame_ends)
  );

  always_ff @(posedge clk) begin
    steps <= line_width + SIZE_W'(BROAD);
    if (next) {x, y} <= line_ends ? {SIZE_W'(0), y + 1'b1} : {x + 1'b1, y};
    if (next) centred <= !line_ends && x >= SIZE_W'(BROAD - 1);
    if (restart) {x, y, centred} <= '0;
  end

  assign missing = (y[0] != bottom || (!FIELDS && x[0] != BROAD[0]))
                && (!TRUSTS || given == start[4*PIXEL_W+:PIXEL_W]);

  // A line above the picture wraps to a number beyond any height.
  for (genvar r = 0; r < SPAN; r++) begin : row
    assign counted[r] = x < line_width && y + SIZE_W'(r - BROAD) < lines;
  end

endmodule
