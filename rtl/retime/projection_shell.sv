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
    parameter int MOMENT = node(UNSIGNED, 1, 6, HALF_AWAY, SATURATE),
    parameter int SHIFT = node(SIGNED, 7, 0, HALF_UP, SATURATE),
    parameter bit TOP_FID = 0,
    localparam int PIXEL_W = COMPONENTS * DEPTH, BUS_W = whole_bytes(PIXEL_W),
    localparam int FOUND_BUS_W = whole_bytes(found_width_of(SEARCH))
) (
    input  logic                   clk,
    input  logic                   rst,
    input  logic [     SIZE_W-1:0] width,
    input  logic [     SIZE_W-1:0] height,
    input  logic [           19:0] period,
    input  logic [           19:0] period_unit,
    input  logic [      BUS_W-1:0] s_axis_tdata,
    input  logic                   s_axis_tvalid,
    output logic                   s_axis_tready,
    input  logic [            0:0] s_axis_tuser,
    input  logic                   s_axis_tlast,
    input  logic                   s_axis_fid,
    input  logic [      BUS_W-1:0] s_axis_next1_tdata,
    input  logic                   s_axis_next1_tvalid,
    output logic                   s_axis_next1_tready,
    input  logic [            0:0] s_axis_next1_tuser,
    input  logic                   s_axis_next1_tlast,
    input  logic [ 2*VECTOR_W-1:0] s_axis_vectors_tdata,
    input  logic                   s_axis_vectors_tvalid,
    output logic                   s_axis_vectors_tready,
    input  logic [            0:0] s_axis_vectors_tuser,
    input  logic                   s_axis_vectors_tlast,
    output logic                   restart,
    output logic [     SIZE_W-1:0] line_width,
    output logic [     SIZE_W-1:0] lines,
    output logic [    PIXEL_W-1:0] damaged,
    output logic                   lost,
    output logic                   damaged_valid,
    input  logic                   damaged_ready,
    input  logic [    PIXEL_W-1:0] pixel,
    input  logic                   pixel_valid,
    output logic                   pixel_ready,
    output logic [FOUND_BUS_W-1:0] m_axis_found_tdata,
    output logic                   m_axis_found_tvalid,
    input  logic                   m_axis_found_tready,
    output logic [            0:0] m_axis_found_tuser,
    output logic                   m_axis_found_tlast,
    output logic [      BUS_W-1:0] m_axis_tdata,
    output logic                   m_axis_tvalid,
    input  logic                   m_axis_tready,
    output logic [            0:0] m_axis_tuser,
    output logic                   m_axis_tlast,
    output logic                   m_axis_fid,
    output logic [   STATUS_W-1:0] status
);

  localparam int GATE_W = larger(BUS_W, 2 * VECTOR_W), MOMENT_FRAC = frac_of(MOMENT);

  /* verilator lint_off UNUSEDSIGNAL */  // Padding.
  logic [3*GATE_W-1:0] arrived;
  /* verilator lint_on UNUSEDSIGNAL */
  logic [SIZE_W-1:0] block_columns, block_rows;
  logic [MOMENT_FRAC:0] moment;
  logic [2:0] arrived_valid, arrived_ready;
  logic sides_finished;

  retime_shell #(
      .PIXEL_W(PIXEL_W), .PORTS(3), .MOMENT(MOMENT), .TOP_FID(TOP_FID), .SEARCH(SEARCH)
  ) shell (
      .*,
      .tdata({GATE_W'(s_axis_vectors_tdata),
              GATE_W'(s_axis_next1_tdata),
              GATE_W'(s_axis_tdata)}),
      .tvalid({s_axis_vectors_tvalid, s_axis_next1_tvalid, s_axis_tvalid}),
      .tready({s_axis_vectors_tready, s_axis_next1_tready, s_axis_tready}),
      .tuser({s_axis_vectors_tuser, s_axis_next1_tuser, s_axis_tuser}),
      .tlast({s_axis_vectors_tlast, s_axis_next1_tlast, s_axis_tlast})
  );

  logic [2*PIXEL_W-1:0] frames;
  logic [2*VECTOR_W-1:0] vector;
  logic [1:0] frames_valid, frames_ready;
  logic vector_valid, vector_ready;

  frame_motion #(
      .PIXEL_W(PIXEL_W), .DEPTH(DEPTH), .MAX_WIDTH(MAX_WIDTH), .SEARCH(SEARCH), .MIDWAY(0),
      .LAYER_NODES(LAYER_NODES), .MODES(MODES), .RANGE_X(RANGE_X), .RANGE_Y(RANGE_Y)
  ) motion (
      .*, .pixels({arrived[GATE_W+:PIXEL_W], arrived[0+:PIXEL_W]}),
      .pixels_valid(arrived_valid[1:0]), .pixels_ready(arrived_ready[1:0]),
      .hints(arrived[2*GATE_W+:2*VECTOR_W]), .hints_valid(arrived_valid[2]),
      .hints_ready(arrived_ready[2]), .finished(sides_finished)
  );
  block_projector #(
      .PIXEL_W(PIXEL_W), .MAX_WIDTH(MAX_WIDTH), .RANGE_X(RANGE_X), .RANGE_Y(RANGE_Y),
      .MOMENT_FRAC(MOMENT_FRAC), .SHIFT(SHIFT)
  ) projector (.*);

endmodule
