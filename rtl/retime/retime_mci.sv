// Projection alone: a hole shows the earlier frame, and an overlap the last pixel to land.
//
// Latency: the next frame, and 2 * RANGE_Y + 6 lines.
// Rate: 5 to 6 clocks an output pixel.
module retime_mci
  import goldpel_pkg::*, motion_pkg::*, layer_pkg::*;
#(
    parameter int COMPONENTS = 1,
    parameter int DEPTH = 8,
    parameter int MAX_WIDTH = 2048,
    parameter int SEARCH = RECURSIVE,
    parameter logic [6*32-1:0] LAYER_NODES = USUAL_LAYER_NODES,
    parameter int MODES = 15,  // A bit for each that a layered search may choose.
    parameter int RANGE_X = 32,
    parameter int RANGE_Y = 12,
    parameter int MOMENT = node(UNSIGNED, 1, 6, HALF_AWAY, SATURATE),  // The temporal phase.
    parameter int SHIFT = node(SIGNED, 7, 0, HALF_UP, SATURATE),
    parameter bit TOP_FID = 0,
    parameter int HALVINGS = 0,  // Of a layered search that finds its own coarser vectors.
    localparam int PIXEL_W = COMPONENTS * DEPTH, BUS_W = whole_bytes(PIXEL_W),
    localparam int FOUND_BUS_W = whole_bytes(found_width_of(SEARCH))
) (
    input  logic                   clk,
    input  logic                   rst,       // Synchronous, active high.
    input  logic [     SIZE_W-1:0] width,     // Pixels in a line.
    input  logic [     SIZE_W-1:0] height,    // Lines in a frame.
    input  logic [           19:0] period,    // Input pictures for each output, over `period_unit`.
    input  logic [           19:0] period_unit,  // The denominator of `period`.

    input  logic [      BUS_W-1:0] s_axis_tdata,  // Pixels, the leftmost lowest.
    input  logic                   s_axis_tvalid,
    output logic                   s_axis_tready,
    input  logic [            0:0] s_axis_tuser,  // Start of frame.
    input  logic                   s_axis_tlast,  // End of line.
    input  logic                   s_axis_fid,  // TOP_FID in a top field.

    input  logic [      BUS_W-1:0] s_axis_next1_tdata,  // The picture after.
    input  logic                   s_axis_next1_tvalid,
    output logic                   s_axis_next1_tready,
    input  logic [            0:0] s_axis_next1_tuser,
    input  logic                   s_axis_next1_tlast,

    input  logic [ 2*VECTOR_W-1:0] s_axis_vectors_tdata,  // A block's hint or supplied vector.
    input  logic                   s_axis_vectors_tvalid,
    output logic                   s_axis_vectors_tready,
    input  logic [            0:0] s_axis_vectors_tuser,
    input  logic                   s_axis_vectors_tlast,

    output logic [FOUND_BUS_W-1:0] m_axis_found_tdata,  // A block's vector; see motion_pkg.
    output logic                   m_axis_found_tvalid,
    input  logic                   m_axis_found_tready,
    output logic [            0:0] m_axis_found_tuser,
    output logic                   m_axis_found_tlast,

    output logic [      BUS_W-1:0] m_axis_tdata,  // Pixels, padded with zeros.
    output logic                   m_axis_tvalid,
    input  logic                   m_axis_tready,
    output logic [            0:0] m_axis_tuser,  // Start of frame.
    output logic                   m_axis_tlast,  // End of line.
    output logic                   m_axis_fid,  // The field; 0 in a frame.

    output logic [   STATUS_W-1:0] status     // Faults and BUSY; see goldpel_pkg.
);

  /* verilator lint_off UNUSEDSIGNAL */  // Nothing is concealed.
  logic [SIZE_W-1:0] line_width, lines;
  logic restart, lost;
  /* verilator lint_on UNUSEDSIGNAL */
  logic [PIXEL_W-1:0] damaged, pixel;
  logic damaged_valid, damaged_ready, pixel_valid, pixel_ready;

  projection_shell #(
      .COMPONENTS(COMPONENTS), .DEPTH(DEPTH), .MAX_WIDTH(MAX_WIDTH), .SEARCH(SEARCH),
      .LAYER_NODES(LAYER_NODES), .MODES(MODES), .RANGE_X(RANGE_X), .RANGE_Y(RANGE_Y),
      .PHASE(MOMENT), .SHIFT(SHIFT), .TOP_FID(TOP_FID), .HALVINGS(HALVINGS)
  ) shell (
      .clk, .rst, .width, .height, .period, .period_unit,
      .s_axis_tdata, .s_axis_tvalid, .s_axis_tready, .s_axis_tuser, .s_axis_tlast, .s_axis_fid,
      .s_axis_next1_tdata, .s_axis_next1_tvalid, .s_axis_next1_tready, .s_axis_next1_tuser,
      .s_axis_next1_tlast,
      .s_axis_vectors_tdata, .s_axis_vectors_tvalid, .s_axis_vectors_tready, .s_axis_vectors_tuser,
      .s_axis_vectors_tlast,
      .restart, .line_width, .lines, .damaged, .lost, .damaged_valid, .damaged_ready,
      .pixel, .pixel_valid, .pixel_ready,
      .m_axis_found_tdata, .m_axis_found_tvalid, .m_axis_found_tready, .m_axis_found_tuser,
      .m_axis_found_tlast,
      .m_axis_tdata, .m_axis_tvalid, .m_axis_tready, .m_axis_tuser, .m_axis_tlast, .m_axis_fid,
      .status
  );

  assign {pixel, pixel_valid, damaged_ready} = {damaged, damaged_valid, pixel_ready};

endmodule
