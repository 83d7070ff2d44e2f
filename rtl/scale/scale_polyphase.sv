// The separable polyphase scaler. Its tables decide whether it is nearest, bicubic or Lanczos.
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
    localparam int SAMPLES = PIXELS * COMPONENTS,
    localparam int COEFF_W = width_of(COEFF),
    localparam int IN_BUS_W = whole_bytes(SAMPLES * width_of(INPUT)),
    localparam int OUT_BUS_W = whole_bytes(SAMPLES * width_of(OUTPUT))
) (
    input  logic                         clk,
    input  logic                         rst,
    input  logic [           SIZE_W-1:0] in_width,
    input  logic [           SIZE_W-1:0] in_height,  // Of a frame, also when it comes as fields.
    input  logic [           SIZE_W-1:0] out_width,
    input  logic [           SIZE_W-1:0] out_height,
    input  logic                         interlaced,
    input  logic [WHOLE_W+STEP_FRAC-1:0] step_x,
    input  logic [WHOLE_W+STEP_FRAC-1:0] step_y,
    input  logic [WHOLE_W+STEP_FRAC-1:0] start_x,
    input  logic [WHOLE_W+STEP_FRAC-1:0] start_y,
    input  logic [WHOLE_W+STEP_FRAC-1:0] start_y_bottom,  // Replaces start_y in a bottom field.
    input  logic                         bank,
    input  logic                         coeff_x_we,
    input  logic [     $clog2(PHASES):0] coeff_x_addr,
    input  logic [   TAPS_X*COEFF_W-1:0] coeff_x_data,
    input  logic                         coeff_y_we,
    input  logic [     $clog2(PHASES):0] coeff_y_addr,
    input  logic [   TAPS_Y*COEFF_W-1:0] coeff_y_data,
    input  logic [         IN_BUS_W-1:0] s_axis_tdata,
    input  logic                         s_axis_tvalid,
    output logic                         s_axis_tready,
    input  logic [                  0:0] s_axis_tuser,
    input  logic                         s_axis_tlast,
    input  logic                         s_axis_fid,
    output logic [        OUT_BUS_W-1:0] m_axis_tdata,
    output logic                         m_axis_tvalid,
    input  logic                         m_axis_tready,
    output logic [                  0:0] m_axis_tuser,
    output logic                         m_axis_tlast,
    output logic                         m_axis_fid,
    output logic [         STATUS_W-1:0] status
);

  localparam int IN_W = SAMPLES * width_of(INPUT);
  localparam int BETWEEN_W = SAMPLES * width_of(BETWEEN);
  localparam int OUT_W = SAMPLES * width_of(OUTPUT);
  localparam int POSITION_W = WHOLE_W + STEP_FRAC;

  logic bottom;
  logic [SIZE_W-1:0] in_lines, out_lines;

  assign bottom = interlaced && s_axis_fid != TOP_FID;
  assign in_lines = picture_lines(in_height, interlaced, bottom);
  assign out_lines = picture_lines(out_height, interlaced, bottom);

  // This frame's settings.
  logic [SIZE_W-1:0] in_x, in_y, out_x, out_y;
  logic [POSITION_W-1:0] step_across, step_down, start_across, start_down;
  logic frame_bank, fid;

  logic restart, finished;
  logic [IN_W-1:0] source;
  logic [BETWEEN_W-1:0] first, second;
  logic [OUT_W-1:0] pixel;
  logic source_valid, first_valid, second_valid, pixel_valid;
  logic source_ready, first_ready, second_ready, pixel_ready;

  frame_gate #(.WIDTH(IN_W), .SETTINGS_W(4 * SIZE_W + 4 * POSITION_W + 2)) gate (
      .clk, .rst, .restart, .status, .finished,
      .tdata(s_axis_tdata), .tvalid(s_axis_tvalid), .tready(s_axis_tready),
      .tuser(s_axis_tuser), .tlast(s_axis_tlast),
      .settings({in_width, in_lines, out_width, out_lines, bank, s_axis_fid,
                 step_x, step_y, start_x, bottom ? start_y_bottom : start_y}),
      .latched({in_x, in_y, out_x, out_y, frame_bank, fid,
                step_across, step_down, start_across, start_down}),
      .width(beats_of(in_x, PIXELS)), .heights(in_y), .discard(1'b0),
      .pixels(source), .pixels_valid(source_valid), .pixels_ready(source_ready)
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
      .INPUT(DOWN_FROM), .COEFF(COEFF), .MIRRORS(MIRRORS), .OUTPUT(DOWN_TO)
  ) down (
      .clk, .restart, .line_width(VERTICAL_FIRST ? in_x : out_x),
      .in_size(in_y), .out_size(out_y), .start(start_down), .step(step_down), .bank(frame_bank),
      .coeff_we(coeff_y_we), .coeff_addr(coeff_y_addr), .coeff_data(coeff_y_data),
      .in_data(down_in), .in_valid(down_in_valid), .in_ready(down_in_ready),
      .out_data(down_out), .out_valid(down_out_valid), .out_ready(down_out_ready)
  );

  scale_pass #(
      .VERTICAL(0), .COMPONENTS(COMPONENTS), .PIXELS(PIXELS), .MAX_STEP(MAX_STEP), .TAPS(TAPS_X),
      .PHASES(PHASES), .STEP_FRAC(STEP_FRAC), .ZERO_EDGES(ZERO_EDGES), .COEFF_FILE(COEFF_X_FILE),
      .INPUT(ACROSS_FROM), .COEFF(COEFF), .MIRRORS(MIRRORS), .OUTPUT(ACROSS_TO)
  ) across (
      .clk, .restart, .line_width(in_x),
      .in_size(in_x), .out_size(out_x), .start(start_across), .step(step_across), .bank(frame_bank),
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

  frame_emitter #(.WIDTH(OUT_W), .PIXELS(PIXELS)) emitter (.*, .width(out_x), .height(out_y));

endmodule
