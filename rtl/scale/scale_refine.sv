// scale=fem and, with EDGES, scale=epir. Each pixel is repeated FACTOR times each way, and all but
// the first of those copies are then refined as lost pixels.
//
// Latency: BLOCK + MARGIN output lines.
// Rate: a clock for each pixel of a block's window in each sweep.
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
    input  logic                   rst,           // Synchronous, active high.
    input  logic [     SIZE_W-1:0] width,         // Pixels in an input line.
    input  logic [     SIZE_W-1:0] height,        // Lines in an input frame.
    input  logic [   SWEEPS_W-1:0] sweeps,        // The most plain sweeps of a block.
    input  logic [   SWEEPS_W-1:0] edge_sweeps,   // The most sweeps along an edge.
    input  logic [THRESHOLD_W-1:0] threshold,     // A gradient above it votes; in 8-bit levels.

    input  logic [      BUS_W-1:0] s_axis_tdata,  // Pixels, the leftmost lowest.
    input  logic                   s_axis_tvalid,
    output logic                   s_axis_tready,
    input  logic [            0:0] s_axis_tuser,  // Start of frame.
    input  logic                   s_axis_tlast,  // End of line.
    input  logic                   s_axis_fid,    // TOP_FID in a top field.

    output logic [      BUS_W-1:0] m_axis_tdata,  // Pixels, padded with zeros.
    output logic                   m_axis_tvalid,
    input  logic                   m_axis_tready,
    output logic [            0:0] m_axis_tuser,  // Start of frame.
    output logic                   m_axis_tlast,  // End of line.
    output logic                   m_axis_fid,    // The field; 0 in a frame.

    output logic [   STATUS_W-1:0] status         // Faults and BUSY; see goldpel_pkg.
);

  localparam int FRAC = 20;  // A step that is rounded up to this errs by less than a copy.
  localparam logic [WHOLE_W+FRAC-1:0] STEP = (WHOLE_W + FRAC)'(((1 << FRAC) + FACTOR - 1) / FACTOR);

  logic [SIZE_W-1:0] line_width, lines;
  logic [PIXEL_W-1:0] known, repeated, damaged, pixel;
  logic restart, finished, known_valid, known_ready, repeated_valid, repeated_ready;
  logic is_known, damaged_valid, damaged_ready, pixel_valid, pixel_ready, unused_fid;

  assign unused_fid = s_axis_fid ^ TOP_FID;  // Frames are progressive.

  typedef struct packed {
    logic [SIZE_W-1:0] width;
    logic [SIZE_W-1:0] height;
  } settings_t;

  settings_t settings, latched;

  assign settings.width = width;
  assign settings.height = height;
  assign {line_width, lines} = {latched.width * SIZE_W'(FACTOR), latched.height * SIZE_W'(FACTOR)};

  frame_gate #(.WIDTH(PIXEL_W), .SETTINGS_W($bits(settings_t))) gate (
      .clk, .rst,
      .tdata(s_axis_tdata), .tvalid(s_axis_tvalid), .tready(s_axis_tready),
      .tuser(s_axis_tuser), .tlast(s_axis_tlast),
      .settings, .latched, .width(latched.width), .heights(latched.height), .discard(1'b0),
      .finished, .restart, .status,
      .pixels(known), .pixels_valid(known_valid), .pixels_ready(known_ready)
  );

  logic [FRAC-1:0] unused_down, unused_across;
  logic [1:0] unused_advance;

  line_window #(.WIDTH(PIXEL_W), .TAPS(1), .FRAC(FRAC), .MAX_WIDTH(MAX_WIDTH), .REPEATS(1)) down (
      .clk, .restart, .line_width(latched.width), .in_size(latched.height), .out_size(lines),
      .start((WHOLE_W + FRAC)'(0)), .step(STEP),
      .in_data(known), .in_valid(known_valid), .in_ready(known_ready),
      .window(repeated), .window_valid(repeated_valid), .window_ready(repeated_ready),
      .advance(unused_advance[0]), .fraction(unused_down)
  );
  pixel_window #(.WIDTH(PIXEL_W), .TAPS(1), .FRAC(FRAC)) across (
      .clk, .restart, .in_size(latched.width), .out_size(line_width),
      .start((WHOLE_W + FRAC)'(0)), .step(STEP),
      .in_data(repeated), .in_valid(repeated_valid), .in_ready(repeated_ready),
      .window(damaged), .window_valid(damaged_valid), .window_ready(damaged_ready),
      .advance(unused_advance[1]), .fraction(unused_across)
  );

  lattice_counter #(.FACTOR(FACTOR)) lattice (
      .clk, .restart, .line_width, .next(damaged_valid && damaged_ready), .is_known
  );
  refine_engine #(
      .COMPONENTS(COMPONENTS), .DEPTH(DEPTH), .MAX_WIDTH(MAX_WIDTH), .BLOCK(BLOCK), .MARGIN(MARGIN),
      .SPACING(FACTOR), .START(START), .EDGES(EDGES), .ESTIMATE(ESTIMATE), .OUTPUT(OUTPUT)
  ) engine (
      .clk, .restart, .line_width, .lines, .sweeps, .edge_sweeps, .threshold, .damaged,
      .lost(!is_known), .damaged_valid, .damaged_ready, .pixel, .pixel_valid, .pixel_ready
  );
  frame_emitter #(.WIDTH(PIXEL_W)) emitter (
      .clk, .rst, .restart, .width(line_width), .height(lines), .fid(1'b0),
      .pixel, .pixel_valid, .pixel_ready, .finished,
      .m_axis_tdata, .m_axis_tvalid, .m_axis_tready, .m_axis_tuser, .m_axis_tlast, .m_axis_fid
  );

endmodule
