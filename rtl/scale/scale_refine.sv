// scale=fem and, with EDGES, scale=epir. Each pixel is repeated FACTOR times each way, and all but
// the first of those copies are then refined as lost pixels.
module scale_refine
  import goldpel_pkg::*, refine_pkg::*;
#(
    parameter int COMPONENTS = 1,
    parameter int DEPTH = 8,
    parameter int MAX_WIDTH = 2048,
    parameter int FACTOR = 2,
    parameter int BLOCK = 16,
    parameter int MARGIN = 4,
    parameter int START = START_GIVEN,
    parameter bit EDGES = 1,
    parameter int ESTIMATE = node(UNSIGNED, DEPTH, 6, HALF_UP, SATURATE),
    parameter int OUTPUT = node(UNSIGNED, DEPTH, 0, HALF_UP, SATURATE),
    parameter bit TOP_FID = 0,
    localparam int PIXEL_W = COMPONENTS * DEPTH, BUS_W = whole_bytes(PIXEL_W)
) (
    input  logic                   clk,
    input  logic                   rst,
    input  logic [     SIZE_W-1:0] width,
    input  logic [     SIZE_W-1:0] height,
    input  logic [   SWEEPS_W-1:0] sweeps,
    input  logic [   SWEEPS_W-1:0] edge_sweeps,
    input  logic [THRESHOLD_W-1:0] threshold,
    input  logic [      BUS_W-1:0] s_axis_tdata,
    input  logic                   s_axis_tvalid,
    output logic                   s_axis_tready,
    input  logic [            0:0] s_axis_tuser,
    input  logic                   s_axis_tlast,
    input  logic                   s_axis_fid,
    output logic [      BUS_W-1:0] m_axis_tdata,
    output logic                   m_axis_tvalid,
    input  logic                   m_axis_tready,
    output logic [            0:0] m_axis_tuser,
    output logic                   m_axis_tlast,
    output logic                   m_axis_fid,
    output logic [   STATUS_W-1:0] status
);

  localparam int FRAC = 20;  // A step that is rounded up to this errs by less than a copy.
  localparam logic [WHOLE_W+FRAC-1:0] STEP = (WHOLE_W + FRAC)'(((1 << FRAC) + FACTOR - 1) / FACTOR);

  logic [SIZE_W-1:0] in_width, in_height, line_width, lines;
  logic [PIXEL_W-1:0] known, repeated, damaged, pixel;
  logic restart, finished, known_valid, known_ready, repeated_valid, repeated_ready;
  logic lost, damaged_valid, damaged_ready, pixel_valid, pixel_ready, unused_fid;

  assign unused_fid = s_axis_fid ^ TOP_FID;  // Frames are progressive.
  assign {line_width, lines} = {in_width * SIZE_W'(FACTOR), in_height * SIZE_W'(FACTOR)};

  frame_gate #(.WIDTH(PIXEL_W), .SETTINGS_W(2 * SIZE_W)) gate (
      .*, .tdata(s_axis_tdata), .tvalid(s_axis_tvalid), .tready(s_axis_tready),
      .tuser(s_axis_tuser), .tlast(s_axis_tlast),
      .settings({width, height}), .latched({in_width, in_height}),
      .width(in_width), .heights(in_height), .discard(1'b0),
      .pixels(known), .pixels_valid(known_valid), .pixels_ready(known_ready)
  );

  logic [FRAC-1:0] unused_down, unused_across;
  logic [1:0] unused_advance;

  line_window #(.WIDTH(PIXEL_W), .TAPS(1), .FRAC(FRAC), .MAX_WIDTH(MAX_WIDTH), .REPEATS(1)) down (
      .clk, .restart, .line_width(in_width), .in_size(in_height), .out_size(lines),
      .start((WHOLE_W + FRAC)'(0)), .step(STEP),
      .in_data(known), .in_valid(known_valid), .in_ready(known_ready),
      .window(repeated), .window_valid(repeated_valid), .window_ready(repeated_ready),
      .advance(unused_advance[0]), .fraction(unused_down)
  );
  pixel_window #(.WIDTH(PIXEL_W), .TAPS(1), .FRAC(FRAC)) across (
      .clk, .restart, .in_size(in_width), .out_size(line_width),
      .start((WHOLE_W + FRAC)'(0)), .step(STEP),
      .in_data(repeated), .in_valid(repeated_valid), .in_ready(repeated_ready),
      .window(damaged), .window_valid(damaged_valid), .window_ready(damaged_ready),
      .advance(unused_advance[1]), .fraction(unused_across)
  );

  // Which copy of its pixel, and of its line, is shown.
  logic [3:0] copy_x, copy_y;
  logic next, line_ends, unused_frame_ends;

  assign next = damaged_valid && damaged_ready;
  assign lost = copy_x != 0 || copy_y != 0;

  raster_counter counter (.*, .width(line_width), .height(lines), .frame_ends(unused_frame_ends));

  always_ff @(posedge clk) begin
    if (next) copy_x <= copy_x == 4'(FACTOR - 1) ? '0 : copy_x + 1'b1;
    if (next && line_ends) copy_y <= copy_y == 4'(FACTOR - 1) ? '0 : copy_y + 1'b1;
    if (restart) {copy_x, copy_y} <= '0;
  end

  refine_engine #(
      .COMPONENTS(COMPONENTS), .DEPTH(DEPTH), .MAX_WIDTH(MAX_WIDTH), .BLOCK(BLOCK), .MARGIN(MARGIN),
      .SPACING(FACTOR), .START(START), .EDGES(EDGES), .ESTIMATE(ESTIMATE), .OUTPUT(OUTPUT)
  ) engine (.*);
  frame_emitter #(.WIDTH(PIXEL_W)) emitter (.*, .width(line_width), .height(lines), .fid(1'b0));

endmodule
