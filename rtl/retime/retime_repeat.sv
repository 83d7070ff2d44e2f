// Passes the frames that the store sends, and drops those from which no output is due.
module retime_repeat
  import goldpel_pkg::*, motion_pkg::*;
#(
    parameter int COMPONENTS = 1,
    parameter int DEPTH = 8,
    parameter bit TOP_FID = 0,
    localparam int PIXEL_W = COMPONENTS * DEPTH, BUS_W = whole_bytes(PIXEL_W)
) (
    input  logic                clk,
    input  logic                rst,
    input  logic [  SIZE_W-1:0] width,
    input  logic [  SIZE_W-1:0] height,
    input  logic [        19:0] period,
    input  logic [        19:0] period_unit,
    input  logic [   BUS_W-1:0] s_axis_tdata,
    input  logic                s_axis_tvalid,
    output logic                s_axis_tready,
    input  logic [         0:0] s_axis_tuser,
    input  logic                s_axis_tlast,
    input  logic                s_axis_fid,
    output logic [   BUS_W-1:0] m_axis_tdata,
    output logic                m_axis_tvalid,
    input  logic                m_axis_tready,
    output logic [         0:0] m_axis_tuser,
    output logic                m_axis_tlast,
    output logic                m_axis_fid,
    output logic [STATUS_W-1:0] status
);

  localparam int GATE_W = larger(BUS_W, 2 * VECTOR_W);

  /* verilator lint_off UNUSEDSIGNAL */  // Padding, and what only other converters need.
  logic [1*GATE_W-1:0] arrived;
  logic [SIZE_W-1:0] line_width, lines, block_columns, block_rows;
  logic [6:0] moment;
  logic restart;
  /* verilator lint_on UNUSEDSIGNAL */
  logic [0:0] arrived_valid, arrived_ready;
  logic [PIXEL_W-1:0] pixel;
  logic pixel_valid, pixel_ready;

  retime_shell #(.PIXEL_W(PIXEL_W), .PORTS(1), .TOP_FID(TOP_FID)) shell (
      .*, .sides_finished(1'b1),
      .tdata(GATE_W'(s_axis_tdata)),
      .tvalid(s_axis_tvalid), .tready(s_axis_tready),
      .tuser(s_axis_tuser), .tlast(s_axis_tlast)
  );

  assign {pixel, pixel_valid, arrived_ready} = {arrived[PIXEL_W-1:0], arrived_valid, pixel_ready};

endmodule
