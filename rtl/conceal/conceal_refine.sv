// Conceals lost pixels by iterative refinement: conceal=gir and, with EDGES, conceal=erir.
//
// Latency: BLOCK + MARGIN lines.
// Rate: a pixel a clock with no loss. A sweep takes a little over half a clock for each lost pixel.
module conceal_refine
  import goldpel_pkg::*, refine_pkg::*;
#(
    parameter int COMPONENTS = 1,
    parameter int DEPTH = 8,
    parameter int MAX_WIDTH = 2048,
    parameter int BLOCK = 16,
    parameter int MARGIN = 8,
    parameter int START = START_MEAN,
    parameter bit EDGES = 1,
    parameter int ESTIMATE = node(UNSIGNED, DEPTH, 6, HALF_UP, SATURATE),
    parameter int OUTPUT = node(UNSIGNED, DEPTH, 0, HALF_UP, SATURATE),
    parameter bit TOP_FID = 0,
    localparam int PIXEL_W = COMPONENTS * DEPTH, BUS_W = whole_bytes(PIXEL_W)
) (
    input  logic                   clk,
    input  logic                   rst,               // Synchronous, active high.
    input  logic [     SIZE_W-1:0] width,             // Pixels in a line.
    input  logic [     SIZE_W-1:0] height,            // Lines in a frame.
    input  logic                   interlaced,        // Frames come as two fields.
    input  logic [   SWEEPS_W-1:0] sweeps,            // The most plain sweeps of a block.
    input  logic [   SWEEPS_W-1:0] edge_sweeps,       // The most sweeps along an edge.
    input  logic [THRESHOLD_W-1:0] threshold,         // A gradient above it votes; in 8-bit levels.

    input  logic [      BUS_W-1:0] s_axis_tdata,      // Pixels, the leftmost lowest.
    input  logic                   s_axis_tvalid,
    output logic                   s_axis_tready,
    input  logic [            0:0] s_axis_tuser,      // Start of frame.
    input  logic                   s_axis_tlast,      // End of line.
    input  logic                   s_axis_fid,        // TOP_FID in a top field.

    input  logic [            7:0] s_axis_mask_tdata,  // Bit 0: this pixel is lost.
    input  logic                   s_axis_mask_tvalid,
    output logic                   s_axis_mask_tready,
    input  logic [            0:0] s_axis_mask_tuser,
    input  logic                   s_axis_mask_tlast,

    output logic [      BUS_W-1:0] m_axis_tdata,      // Pixels, padded with zeros.
    output logic                   m_axis_tvalid,
    input  logic                   m_axis_tready,
    output logic [            0:0] m_axis_tuser,      // Start of frame.
    output logic                   m_axis_tlast,      // End of line.
    output logic                   m_axis_fid,        // The field; 0 in a frame.

    output logic [   STATUS_W-1:0] status             // Faults and BUSY; see goldpel_pkg.
);

  logic [SIZE_W-1:0] line_width, lines;
  logic [PIXEL_W-1:0] damaged, pixel;
  logic restart, lost, damaged_valid, damaged_ready, pixel_valid, pixel_ready;

  conceal_shell #(.PIXEL_W(PIXEL_W), .TOP_FID(TOP_FID)) shell (
      .clk, .rst, .width, .height, .interlaced,
      .s_axis_tdata, .s_axis_tvalid, .s_axis_tready, .s_axis_tuser, .s_axis_tlast, .s_axis_fid,
      .s_axis_mask_tdata, .s_axis_mask_tvalid, .s_axis_mask_tready, .s_axis_mask_tuser,
      .s_axis_mask_tlast,
      .restart, .line_width, .lines, .damaged, .lost, .damaged_valid, .damaged_ready,
      .pixel, .pixel_valid, .pixel_ready,
      .m_axis_tdata, .m_axis_tvalid, .m_axis_tready, .m_axis_tuser, .m_axis_tlast, .m_axis_fid,
      .status
  );
  refine_engine #(
      .COMPONENTS(COMPONENTS), .DEPTH(DEPTH), .MAX_WIDTH(MAX_WIDTH), .BLOCK(BLOCK), .MARGIN(MARGIN),
      .START(START), .EDGES(EDGES), .ESTIMATE(ESTIMATE), .OUTPUT(OUTPUT), .SWEEPERS(2)
  ) engine (
      .clk, .restart, .line_width, .lines, .sweeps, .edge_sweeps, .threshold, .damaged, .lost,
      .damaged_valid, .damaged_ready, .pixel, .pixel_valid, .pixel_ready
  );

endmodule
