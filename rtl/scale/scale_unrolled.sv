// scale=fem and, with EDGES, scale=epir, unrolled. It takes frames that have been enlarged by
// FACTOR already, and sweeps the pixels between the known ones SWEEPS times.
//
// Latency: a line for each sweep, and 2 more with EDGES.
// Rate: a pixel a clock.
module scale_unrolled
  import goldpel_pkg::*, refine_pkg::*;
#(
    parameter int COMPONENTS = 1,
    parameter int DEPTH = 8,
    parameter int MAX_WIDTH = 2048,
    parameter int FACTOR = 2,
    parameter int SWEEPS = 2,
    parameter bit EDGES = 1,
    parameter int ESTIMATE = node(UNSIGNED, DEPTH, 6, HALF_UP, SATURATE),
    parameter int OUTPUT = node(UNSIGNED, DEPTH, 0, HALF_UP, SATURATE),
    parameter bit TOP_FID = 0,
    localparam int PIXEL_W = COMPONENTS * DEPTH, BUS_W = whole_bytes(PIXEL_W)
) (
    input  logic                   clk,
    input  logic                   rst,           // Synchronous, active high.
    input  logic [     SIZE_W-1:0] width,         // Pixels in a line.
    input  logic [     SIZE_W-1:0] height,        // Lines in a frame.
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

  parameter_check #(.HOLDS(DEPTH >= 8), .MESSAGE("DEPTH must be at least 8")) check_depth ();

  localparam int FRAC = frac_of(ESTIMATE), W = larger(signed_width_of(ESTIMATE), DEPTH + FRAC + 1);
  localparam int VALUES_W = COMPONENTS * W, STAGES = SWEEPS + 32'(EDGES);

  typedef struct packed {
    logic [     SIZE_W-1:0] width;
    logic [     SIZE_W-1:0] height;
    logic [THRESHOLD_W-1:0] threshold;
  } settings_t;

  /* verilator lint_off UNUSEDSIGNAL */  // Only EDGES have a threshold.
  settings_t settings, latched;
  /* verilator lint_on UNUSEDSIGNAL */
  logic [PIXEL_W-1:0] given, rounded, pixel;
  logic [VALUES_W-1:0] widened, swept;
  logic restart, finished, is_known, pixel_valid, pixel_ready, unused_fid, unused_known;

  // Link k enters stage k.
  for (genvar k = 0; k <= STAGES; k++) begin : link
    logic [VALUES_W:0] data;
    logic valid, ready;
  end

  assign settings = {width, height, threshold};
  assign unused_fid = s_axis_fid ^ TOP_FID;  // Frames are progressive.
  assign link[0].data = {is_known, widened};
  assign {unused_known, swept, link[STAGES].ready} = {link[STAGES].data, pixel_ready};

  frame_gate #(.WIDTH(PIXEL_W), .SETTINGS_W($bits(settings_t))) gate (
      .clk, .rst, .restart, .status, .finished,
      .tdata(s_axis_tdata), .tvalid(s_axis_tvalid), .tready(s_axis_tready),
      .tuser(s_axis_tuser), .tlast(s_axis_tlast),
      .settings, .latched, .width(latched.width), .heights(latched.height), .discard(1'b0),
      .pixels(given), .pixels_valid(link[0].valid), .pixels_ready(link[0].ready)
  );
  lattice_counter #(.FACTOR(FACTOR)) lattice (
      .clk, .restart, .line_width(latched.width), .next(link[0].valid && link[0].ready), .is_known
  );

  for (genvar k = 0; k < STAGES; k++) begin : stage
    if (k < SWEEPS) begin : plain
      unrolled_sweep #(
          .COMPONENTS(COMPONENTS), .W(W), .MAX_WIDTH(MAX_WIDTH), .ESTIMATE(ESTIMATE)
      ) sweep (
          .clk, .restart, .line_width(latched.width), .lines(latched.height),
          .in_data(link[k].data), .in_valid(link[k].valid), .in_ready(link[k].ready),
          .out_data(link[k+1].data), .out_valid(link[k+1].valid), .out_ready(link[k+1].ready)
      );
    end else begin : along_edges
      unrolled_edges #(
          .COMPONENTS(COMPONENTS), .DEPTH(DEPTH), .W(W), .MAX_WIDTH(MAX_WIDTH), .ESTIMATE(ESTIMATE)
      ) sweep (
          .clk, .restart, .line_width(latched.width), .lines(latched.height),
          .threshold(latched.threshold),
          .in_data(link[k].data), .in_valid(link[k].valid), .in_ready(link[k].ready),
          .out_data(link[k+1].data), .out_valid(link[k+1].valid), .out_ready(link[k+1].ready)
      );
    end
  end

  for (genvar c = 0; c < COMPONENTS; c++) begin : component
    assign widened[c*W+:W] = W'(given[c*DEPTH+:DEPTH]) << FRAC;

    requantise #(.IN_W(W), .IN_FRAC(FRAC), .NODE(OUTPUT)) round (
        .value(swept[c*W+:W]), .result(rounded[c*DEPTH+:DEPTH])
    );
  end

  sideband_delay #(.WIDTH(PIXEL_W)) after_rounding (
      .clk, .restart, .enable(pixel_ready), .in_data(rounded), .in_valid(link[STAGES].valid),
      .out_data(pixel), .out_valid(pixel_valid)
  );
  frame_emitter #(.WIDTH(PIXEL_W)) emitter (
      .clk, .rst, .restart, .width(latched.width), .height(latched.height), .fid(1'b0),
      .pixel, .pixel_valid, .pixel_ready, .finished,
      .m_axis_tdata, .m_axis_tvalid, .m_axis_tready, .m_axis_tuser, .m_axis_tlast, .m_axis_fid
  );

endmodule
