// Everything in a deinterlacer but its arithmetic.
//
// For each missing pixel it shows `rows`, the pixels above and below it in every field, and `kept`,
// the field's own pixel of the same pair of lines. The method hands `kept` back beside `missing`.
//
// Port 0 is the field that is being completed; the others come from the field store. Hex digit p of
// ROWS is the number of rows of port p, centred on the missing line: even for a field of the same
// parity as port 0, odd for one of the other. In `rows`, port 0 and upper rows are lowest.
module field_shell
  import goldpel_pkg::*;
#(
    parameter int WIDTH = 8,  // Of all the beat's pixels.
    parameter int PIXELS = 1,
    parameter int MAX_WIDTH = 2048,
    parameter bit TOP_FID = 0,
    parameter int PORTS = 1,
    parameter logic [4*PORTS-1:0] ROWS = 2,
    parameter bit SEES_DROPPED = 0,  // The method also gets the fields that give no frame.
    parameter bit COMPLETES = 0,  // A broken field is completed, and not abandoned.
    parameter bit IS_SPREAD = 0,  // In a large core the windows lie far apart, so each has a slice.
    localparam int BUS_W = whole_bytes(WIDTH),
    localparam int ROWS_W = digit_sum(32'(ROWS), PORTS) * WIDTH
) (
    input  logic                   clk,
    input  logic                   rst,
    input  logic [     SIZE_W-1:0] width,         // Pixels in a line.
    input  logic [     SIZE_W-1:0] height,        // Lines in a frame.
    input  logic [            1:0] keep_fields,   // Which give a frame: bit 0 top, bit 1 bottom.

    input  logic [PORTS*BUS_W-1:0] tdata,         // A beat of each port, port 0 lowest.
    input  logic [      PORTS-1:0] tvalid,
    output logic [      PORTS-1:0] tready,
    input  logic [      PORTS-1:0] tuser,         // Start of frame.
    input  logic [      PORTS-1:0] tlast,         // End of line.
    input  logic                   s_axis_fid,

    output logic                   restart,       // The reset between pictures.
    output logic [     SIZE_W-1:0] line_width,    // Of this picture, in pixels.
    output logic [     ROWS_W-1:0] rows,          // Around the missing pixel.
    output logic [      WIDTH-1:0] kept,          // The field's own pixel of the pair of lines.
    output logic                   rows_valid,
    input  logic                   rows_ready,
    input  logic [      WIDTH-1:0] missing,       // The method's result.
    input  logic [      WIDTH-1:0] pair_kept,     // `kept`, in step with `missing`.
    input  logic                   pair_valid,
    output logic                   pair_ready,

    output logic [      BUS_W-1:0] m_axis_tdata,  // Pixels, padded with zeros.
    output logic                   m_axis_tvalid,
    input  logic                   m_axis_tready,
    output logic [            0:0] m_axis_tuser,
    output logic                   m_axis_tlast,
    output logic                   m_axis_fid,

    output logic [   STATUS_W-1:0] status         // Faults and BUSY; see goldpel_pkg.
);

  localparam int BELOW = digit_sum(32'(ROWS), 1) / 2;

  logic [SIZE_W-1:0] beats, pairs;
  logic [PORTS*SIZE_W-1:0] heights;
  logic [PORTS*WIDTH-1:0] pixels;
  logic [PORTS-1:0] pixels_valid, pixels_ready, windows_valid;
  logic [ROWS_W-1:0] windows;
  logic [WIDTH-1:0] pixel;
  logic is_bottom, emitted, finished, is_hidden, has_room, pixel_valid, pixel_ready;

  field_t settings, latched;

  assign is_bottom = s_axis_fid != TOP_FID;
  assign settings.width = width;
  assign settings.height = height;
  assign settings.bottom = is_bottom;
  assign settings.discard = !keep_fields[is_bottom];
  assign line_width = latched.width;

  always_ff @(posedge clk) begin
    {beats, pairs} <= {beats_of(line_width, PIXELS), field_lines(latched.height, 1'b0)};
  end

  frame_gate #(
      .PORTS(PORTS), .WIDTH(WIDTH), .SETTINGS_W($bits(field_t)), .COMPLETES(COMPLETES)
  ) gate (
      .clk, .rst,
      .tdata, .tvalid, .tready, .tuser, .tlast,
      .settings, .latched, .width(beats), .heights, .discard(latched.discard && !SEES_DROPPED),
      .finished, .restart, .status, .pixels, .pixels_valid, .pixels_ready
  );

  for (genvar p = 0; p < PORTS; p++) begin : field
    localparam int FIRST = digit_sum(32'(ROWS), p);
    localparam int TAPS = digit_sum(32'(ROWS), p + 1) - FIRST;
    localparam bit OTHER_PARITY = TAPS % 2 == 1;

    logic [WHOLE_W-1:0] newest;  // The lowest row that the first missing line needs.
    logic [TAPS*WIDTH-1:0] window;
    logic window_valid, window_ready, unused_advance, unused_fraction;

    always_ff @(posedge clk) begin
      heights[p*SIZE_W+:SIZE_W] <= field_lines(latched.height, latched.bottom != OTHER_PARITY);
      newest <= WHOLE_W'(TAPS / 2) - WHOLE_W'(latched.bottom && !OTHER_PARITY);
    end

    line_window #(.WIDTH(WIDTH), .TAPS(TAPS), .MAX_WIDTH(MAX_WIDTH / PIXELS)) lines (
        .clk, .restart, .line_width(beats),
        .in_size(heights[p*SIZE_W+:SIZE_W]), .out_size(pairs),
        .start({newest, 1'b0}), .step({WHOLE_W'(1), 1'b0}),
        .in_data(pixels[p*WIDTH+:WIDTH]), .in_valid(pixels_valid[p]), .in_ready(pixels_ready[p]),
        .window, .window_valid, .window_ready, .advance(unused_advance), .fraction(unused_fraction)
    );

    if (IS_SPREAD) begin : sliced
      skid_buffer #(.WIDTH(TAPS * WIDTH)) slice (
          .clk, .rst(restart), .in_data(window), .in_valid(window_valid), .in_ready(window_ready),
          .out_data(windows[FIRST*WIDTH+:TAPS*WIDTH]), .out_valid(windows_valid[p]),
          .out_ready(&windows_valid && has_room)
      );
    end else begin : direct
      assign {windows[FIRST*WIDTH+:TAPS*WIDTH], windows_valid[p]} = {window, window_valid};
      assign window_ready = &windows_valid && has_room;
    end
  end

  skid_buffer #(.WIDTH(ROWS_W)) slice (
      .clk, .rst(restart), .in_data(windows), .in_valid(&windows_valid), .in_ready(has_room),
      .out_data(rows), .out_valid(rows_valid), .out_ready(rows_ready)
  );

  assign kept = latched.bottom ? rows[BELOW*WIDTH+:WIDTH] : rows[(BELOW-1)*WIDTH+:WIDTH];

  assign is_hidden = SEES_DROPPED && latched.discard;

  if (SEES_DROPPED) begin : hiding
    logic unused_line_ends, frame_ends, has_passed;

    assign finished = is_hidden ? has_passed : emitted;

    raster_counter counter (
        .clk, .restart, .width(beats), .height(pairs), .next(pair_valid && pair_ready),
        .line_ends(unused_line_ends), .frame_ends
    );

    always_ff @(posedge clk) begin
      has_passed <= !restart && (has_passed || (pair_valid && pair_ready && frame_ends));
    end
  end else begin : dropping
    assign finished = emitted;
  end

  line_interleaver #(.WIDTH(WIDTH), .MAX_WIDTH(MAX_WIDTH / PIXELS)) interleaver (
      .clk, .restart, .line_width(beats), .upper(latched.bottom ? missing : pair_kept),
      .lower(latched.bottom ? pair_kept : missing), .pair_valid(pair_valid && !is_hidden),
      .pair_ready, .pixel, .pixel_valid, .pixel_ready
  );

  // In a frame of odd height, the last pair's lower line falls beyond `height` and is dropped.
  frame_emitter #(.WIDTH(WIDTH), .PIXELS(PIXELS)) emitter (
      .clk, .rst, .restart, .width(line_width), .height(latched.height), .fid(1'b0),
      .pixel, .pixel_valid, .pixel_ready, .finished(emitted),
      .m_axis_tdata, .m_axis_tvalid, .m_axis_tready, .m_axis_tuser, .m_axis_tlast, .m_axis_fid
  );

endmodule
