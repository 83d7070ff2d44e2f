// retime_shell, with the motion search and the projection: it gives a frame with lost pixels.
module projection_shell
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
    parameter int PHASE = node(UNSIGNED, 1, 6, HALF_AWAY, SATURATE),
    parameter int SHIFT = node(SIGNED, 7, 0, HALF_UP, SATURATE),
    parameter bit TOP_FID = 0,
    parameter int HALVINGS = 0,  // Of a layered search that finds its own coarser vectors.
    localparam int PIXEL_W = COMPONENTS * DEPTH, BUS_W = whole_bytes(PIXEL_W),
    localparam int FOUND_BUS_W = whole_bytes(found_width_of(SEARCH))
) (
    input  logic                   clk,
    input  logic                   rst,
    input  logic [     SIZE_W-1:0] width,     // Pixels in a line.
    input  logic [     SIZE_W-1:0] height,    // Lines in a frame.
    input  logic [           19:0] period,    // Input pictures for each output, over `period_unit`.
    input  logic [           19:0] period_unit,  // The denominator of `period`.

    input  logic [      BUS_W-1:0] s_axis_tdata,  // Pixels, the leftmost lowest.
    input  logic                   s_axis_tvalid,
    output logic                   s_axis_tready,
    input  logic [            0:0] s_axis_tuser,
    input  logic                   s_axis_tlast,
    input  logic                   s_axis_fid,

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

    output logic                   restart,   // The reset between pictures.
    output logic [     SIZE_W-1:0] line_width,  // Of this picture, in pixels.
    output logic [     SIZE_W-1:0] lines,     // In this frame or field.
    output logic [    PIXEL_W-1:0] damaged,   // A pixel, which may be lost.
    output logic                   lost,      // It has to be concealed.
    output logic                   damaged_valid,
    input  logic                   damaged_ready,
    input  logic [    PIXEL_W-1:0] pixel,     // Concealed.
    input  logic                   pixel_valid,
    output logic                   pixel_ready,

    output logic [FOUND_BUS_W-1:0] m_axis_found_tdata,  // A block's vector; see motion_pkg.
    output logic                   m_axis_found_tvalid,
    input  logic                   m_axis_found_tready,
    output logic [            0:0] m_axis_found_tuser,
    output logic                   m_axis_found_tlast,

    output logic [      BUS_W-1:0] m_axis_tdata,  // Pixels, padded with zeros.
    output logic                   m_axis_tvalid,
    input  logic                   m_axis_tready,
    output logic [            0:0] m_axis_tuser,
    output logic                   m_axis_tlast,
    output logic                   m_axis_fid,

    output logic [   STATUS_W-1:0] status     // Faults and BUSY; see goldpel_pkg.
);

  localparam int GATE_W = larger(BUS_W, 2 * VECTOR_W), PHASE_FRAC = frac_of(PHASE);

  /* verilator lint_off UNUSEDSIGNAL */  // Padding.
  logic [3*GATE_W-1:0] arrived;
  /* verilator lint_on UNUSEDSIGNAL */
  logic [SIZE_W-1:0] block_columns, block_rows;
  logic [PHASE_FRAC:0] phase;
  logic [2:0] arrived_valid, arrived_ready;
  logic sides_finished;

  retime_shell #(
      .PIXEL_W(PIXEL_W), .PORTS(3), .PHASE(PHASE), .TOP_FID(TOP_FID), .SEARCH(SEARCH),
      .HINTED(HALVINGS == 0)
  ) shell (
      .clk, .rst, .width, .height, .period, .period_unit,
      .tdata({GATE_W'(s_axis_vectors_tdata), GATE_W'(s_axis_next1_tdata), GATE_W'(s_axis_tdata)}),
      .tvalid({s_axis_vectors_tvalid, s_axis_next1_tvalid, s_axis_tvalid}),
      .tready({s_axis_vectors_tready, s_axis_next1_tready, s_axis_tready}),
      .tuser({s_axis_vectors_tuser, s_axis_next1_tuser, s_axis_tuser}),
      .tlast({s_axis_vectors_tlast, s_axis_next1_tlast, s_axis_tlast}),
      .s_axis_fid, .restart, .line_width, .lines, .block_columns, .block_rows, .phase,
      .arrived, .arrived_valid, .arrived_ready, .sides_finished, .pixel, .pixel_valid, .pixel_ready,
      .m_axis_tdata, .m_axis_tvalid, .m_axis_tready, .m_axis_tuser, .m_axis_tlast, .m_axis_fid,
      .status
  );

  logic [2*PIXEL_W-1:0] frames;
  logic [2*VECTOR_W-1:0] vector;
  logic [1:0] frames_valid, frames_ready;
  logic vector_valid, vector_ready;

  frame_motion #(
      .PIXEL_W(PIXEL_W), .DEPTH(DEPTH), .MAX_WIDTH(MAX_WIDTH), .SEARCH(SEARCH), .MIDWAY(0),
      .LAYER_NODES(LAYER_NODES), .MODES(MODES), .RANGE_X(RANGE_X), .RANGE_Y(RANGE_Y),
      .HALVINGS(HALVINGS)
  ) motion (
      .clk, .rst, .restart, .line_width, .lines, .block_columns, .block_rows,
      .pixels({arrived[GATE_W+:PIXEL_W], arrived[0+:PIXEL_W]}), .pixels_valid(arrived_valid[1:0]),
      .pixels_ready(arrived_ready[1:0]),
      .hints(arrived[2*GATE_W+:2*VECTOR_W]), .hints_valid(arrived_valid[2]),
      .hints_ready(arrived_ready[2]), .frames, .frames_valid, .frames_ready,
      .vector, .vector_valid, .vector_ready, .finished(sides_finished),
      .m_axis_found_tdata, .m_axis_found_tvalid, .m_axis_found_tready, .m_axis_found_tuser,
      .m_axis_found_tlast
  );
  block_projector #(
      .PIXEL_W(PIXEL_W), .MAX_WIDTH(MAX_WIDTH), .RANGE_X(RANGE_X), .RANGE_Y(RANGE_Y),
      .PHASE_FRAC(PHASE_FRAC), .SHIFT(SHIFT)
  ) projector (
      .clk, .restart, .line_width, .lines, .block_columns, .block_rows, .phase,
      .frames, .frames_valid, .frames_ready, .vector, .vector_valid, .vector_ready, .damaged, .lost,
      .damaged_valid, .damaged_ready
  );

endmodule
