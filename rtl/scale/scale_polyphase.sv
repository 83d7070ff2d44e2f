// The separable polyphase scaler. Its tables decide whether it is nearest, bicubic or Lanczos.
//
// Latency: the whole part of `start_y`, about TAPS_Y / 2 input lines.
// Rate: a beat a clock on the busier side.
module scale_polyphase
  import goldpel_pkg::*;
#(
    parameter int COMPONENTS = 1,
    parameter int PIXELS = 1,
    parameter int MAX_STEP = 1,  // With more than one pixel a beat: step_x, rounded up.
    parameter int MAX_WIDTH = 2048,  // Of the lines in the vertical pass.
    parameter int TAPS_X = 6,
    parameter int TAPS_Y = 6,
    parameter int PHASES = 256,
    parameter int STEP_FRAC = 28,
    parameter bit VERTICAL_FIRST = 1,
    parameter bit ZERO_EDGES = 0,
    parameter bit MIRRORS = 0,  // See mirror_taps.
    parameter int FIFO_DEPTH = 0,  // Between the passes; 0 for none.
    parameter int INPUT = fixed(UNSIGNED, 8, 0),
    parameter int COEFF = fixed(SIGNED, 2, 12),
    parameter int BETWEEN = node(SIGNED, 10, 4, HALF_UP, SATURATE),
    parameter int OUTPUT = node(UNSIGNED, 8, 0, HALF_UP, SATURATE),
    parameter bit TOP_FID = 0,
    parameter COEFF_X_FILE = "",
    parameter COEFF_Y_FILE = "",
    parameter bit FIXED = 0,  // The settings and tables are constants, which need fewer registers.
    // With FIXED: the part of COEFF that holds every weight in the phases that each axis reaches.
    parameter int USED_X = COEFF,
    parameter int USED_Y = COEFF,
    localparam int SAMPLES = PIXELS * COMPONENTS,
    localparam int COEFF_W = width_of(COEFF),
    localparam int IN_BUS_W = whole_bytes(SAMPLES * width_of(INPUT)),
    localparam int OUT_BUS_W = whole_bytes(SAMPLES * width_of(OUTPUT))
) (
    input  logic                         clk,
    input  logic                         rst,           // Synchronous, active high.
    input  logic [           SIZE_W-1:0] in_width,      // Pixels in a line.
    input  logic [           SIZE_W-1:0] in_height,     // Of a frame, also when it comes as fields.
    input  logic [           SIZE_W-1:0] out_width,     // Pixels in a line.
    input  logic [           SIZE_W-1:0] out_height,    // Of a frame.
    input  logic                         interlaced,    // Frames come as two fields.
    // Steps and starts have STEP_FRAC fraction bits.
    input  logic [WHOLE_W+STEP_FRAC-1:0] step_x,        // Input pixels for each output.
    input  logic [WHOLE_W+STEP_FRAC-1:0] step_y,        // Input lines for each output.
    input  logic [WHOLE_W+STEP_FRAC-1:0] start_x,       // The first output's newest tap.
    input  logic [WHOLE_W+STEP_FRAC-1:0] start_y,       // Likewise.
    input  logic [WHOLE_W+STEP_FRAC-1:0] start_y_bottom,  // Replaces start_y in a bottom field.
    input  logic                         bank,          // Of the tables, in use.
    input  logic                         coeff_x_we,
    input  logic [     $clog2(PHASES):0] coeff_x_addr,  // {bank, row}
    input  logic [   TAPS_X*COEFF_W-1:0] coeff_x_data,  // One phase's taps, the first lowest.
    input  logic                         coeff_y_we,
    input  logic [     $clog2(PHASES):0] coeff_y_addr,  // {bank, row}
    input  logic [   TAPS_Y*COEFF_W-1:0] coeff_y_data,  // One phase's taps, the first lowest.

    input  logic [         IN_BUS_W-1:0] s_axis_tdata,  // Pixels, the leftmost lowest.
    input  logic                         s_axis_tvalid,
    output logic                         s_axis_tready,
    input  logic [                  0:0] s_axis_tuser,  // Start of frame.
    input  logic                         s_axis_tlast,  // End of line.
    input  logic                         s_axis_fid,    // TOP_FID in a top field.

    output logic [        OUT_BUS_W-1:0] m_axis_tdata,  // Pixels, padded with zeros.
    output logic                         m_axis_tvalid,
    input  logic                         m_axis_tready,
    output logic [                  0:0] m_axis_tuser,  // Start of frame.
    output logic                         m_axis_tlast,  // End of line.
    output logic                         m_axis_fid,    // The field; 0 in a frame.

    output logic [         STATUS_W-1:0] status         // Faults and BUSY; see goldpel_pkg.
);

  localparam int IN_W = SAMPLES * width_of(INPUT);
  localparam int BETWEEN_W = SAMPLES * width_of(BETWEEN);
  localparam int OUT_W = SAMPLES * width_of(OUTPUT);
  localparam int POSITION_W = WHOLE_W + STEP_FRAC;

  logic bottom;

  assign bottom = interlaced && s_axis_fid != TOP_FID;

  typedef struct packed {
    logic [    SIZE_W-1:0] in_width;
    logic [    SIZE_W-1:0] in_lines;
    logic [    SIZE_W-1:0] out_width;
    logic [    SIZE_W-1:0] out_lines;
    logic                  bank;
    logic                  fid;
    logic [POSITION_W-1:0] step_x;
    logic [POSITION_W-1:0] step_y;
    logic [POSITION_W-1:0] start_x;
    logic [POSITION_W-1:0] start_y;
  } settings_t;

  settings_t settings, latched;

  assign settings.in_width = in_width;
  assign settings.in_lines = picture_lines(in_height, interlaced, bottom);
  assign settings.out_width = out_width;
  assign settings.out_lines = picture_lines(out_height, interlaced, bottom);
  assign settings.bank = bank;
  assign settings.fid = s_axis_fid;
  assign settings.step_x = step_x;
  assign settings.step_y = step_y;
  assign settings.start_x = start_x;
  assign settings.start_y = bottom ? start_y_bottom : start_y;

  logic restart, finished;
  logic [IN_W-1:0] source;
  logic [BETWEEN_W-1:0] first, second;
  logic [OUT_W-1:0] pixel;
  logic source_valid, first_valid, second_valid, pixel_valid;
  logic source_ready, first_ready, second_ready, pixel_ready;

  frame_gate #(.WIDTH(IN_W), .SETTINGS_W($bits(settings_t)), .FIXED(FIXED)) gate (
      .clk, .rst, .restart, .status, .finished,
      .tdata(s_axis_tdata), .tvalid(s_axis_tvalid), .tready(s_axis_tready),
      .tuser(s_axis_tuser), .tlast(s_axis_tlast),
      .settings, .latched, .width(beats_of(latched.in_width, PIXELS)), .heights(latched.in_lines),
      .discard(1'b0), .pixels(source), .pixels_valid(source_valid), .pixels_ready(source_ready)
  );

  // The pixels flow from `source` through one pass to `first`, and from `second` through the other.
  localparam int DOWN_FROM = VERTICAL_FIRST ? INPUT : BETWEEN;
  localparam int DOWN_TO = VERTICAL_FIRST ? BETWEEN : OUTPUT;
  localparam int ACROSS_FROM = VERTICAL_FIRST ? BETWEEN : INPUT;
  localparam int ACROSS_TO = VERTICAL_FIRST ? OUTPUT : BETWEEN;

  logic [SAMPLES*width_of(DOWN_FROM)-1:0] down_in;
  logic [SAMPLES*width_of(DOWN_TO)-1:0] down_out;
  logic [SAMPLES*width_of(ACROSS_FROM)-1:0] across_in;
  logic [SAMPLES*width_of(ACROSS_TO)-1:0] across_out;
  logic down_in_valid, down_in_ready, down_out_valid, down_out_ready;
  logic across_in_valid, across_in_ready, across_out_valid, across_out_ready;

  if (VERTICAL_FIRST) begin : down_then_across
    assign {down_in, down_in_valid, source_ready} = {source, source_valid, down_in_ready};
    assign {first, first_valid, down_out_ready} = {down_out, down_out_valid, first_ready};
    assign {across_in, across_in_valid, second_ready} = {second, second_valid, across_in_ready};
    assign {pixel, pixel_valid, across_out_ready} = {across_out, across_out_valid, pixel_ready};
  end else begin : across_then_down
    assign {across_in, across_in_valid, source_ready} = {source, source_valid, across_in_ready};
    assign {first, first_valid, across_out_ready} = {across_out, across_out_valid, first_ready};
    assign {down_in, down_in_valid, second_ready} = {second, second_valid, down_in_ready};
    assign {pixel, pixel_valid, down_out_ready} = {down_out, down_out_valid, pixel_ready};
  end

  scale_pass #(
      .VERTICAL(1), .COMPONENTS(COMPONENTS), .PIXELS(PIXELS), .MAX_WIDTH(MAX_WIDTH), .TAPS(TAPS_Y),
      .PHASES(PHASES), .STEP_FRAC(STEP_FRAC), .ZERO_EDGES(ZERO_EDGES), .COEFF_FILE(COEFF_Y_FILE),
      .INPUT(DOWN_FROM), .COEFF(COEFF), .MIRRORS(MIRRORS), .OUTPUT(DOWN_TO), .FIXED(FIXED),
      .WEIGHT(FIXED ? USED_Y : COEFF)
  ) down (
      .clk, .restart, .line_width(VERTICAL_FIRST ? latched.in_width : latched.out_width),
      .in_size(latched.in_lines), .out_size(latched.out_lines), .start(latched.start_y),
      .step(latched.step_y), .bank(latched.bank),
      .coeff_we(coeff_y_we), .coeff_addr(coeff_y_addr), .coeff_data(coeff_y_data),
      .in_data(down_in), .in_valid(down_in_valid), .in_ready(down_in_ready),
      .out_data(down_out), .out_valid(down_out_valid), .out_ready(down_out_ready)
  );

  scale_pass #(
      .VERTICAL(0), .COMPONENTS(COMPONENTS), .PIXELS(PIXELS), .MAX_STEP(MAX_STEP), .TAPS(TAPS_X),
      .PHASES(PHASES), .STEP_FRAC(STEP_FRAC), .ZERO_EDGES(ZERO_EDGES), .COEFF_FILE(COEFF_X_FILE),
      .INPUT(ACROSS_FROM), .COEFF(COEFF), .MIRRORS(MIRRORS), .OUTPUT(ACROSS_TO), .FIXED(FIXED),
      .WEIGHT(FIXED ? USED_X : COEFF)
  ) across (
      .clk, .restart, .line_width(latched.in_width), .in_size(latched.in_width),
      .out_size(latched.out_width), .start(latched.start_x), .step(latched.step_x),
      .bank(latched.bank),
      .coeff_we(coeff_x_we), .coeff_addr(coeff_x_addr), .coeff_data(coeff_x_data),
      .in_data(across_in), .in_valid(across_in_valid), .in_ready(across_in_ready),
      .out_data(across_out), .out_valid(across_out_valid), .out_ready(across_out_ready)
  );

  if (FIFO_DEPTH > 0) begin : queued
    stream_fifo #(.WIDTH(BETWEEN_W), .DEPTH(FIFO_DEPTH / PIXELS)) link (
        .clk, .rst(restart), .in_data(first), .in_valid(first_valid), .in_ready(first_ready),
        .out_data(second), .out_valid(second_valid), .out_ready(second_ready)
    );
  end else begin : direct
    skid_buffer #(.WIDTH(BETWEEN_W)) link (
        .clk, .rst(restart), .in_data(first), .in_valid(first_valid), .in_ready(first_ready),
        .out_data(second), .out_valid(second_valid), .out_ready(second_ready)
    );
  end

  frame_emitter #(.WIDTH(OUT_W), .PIXELS(PIXELS), .TAKES_EIGHT(1), .FIXED(FIXED)) emitter (
      .clk, .rst, .restart, .width(latched.out_width), .height(latched.out_lines),
      .fid(latched.fid), .pixel, .pixel_valid, .pixel_ready, .finished,
      .m_axis_tdata, .m_axis_tvalid, .m_axis_tready, .m_axis_tuser, .m_axis_tlast, .m_axis_fid
  );

endmodule
