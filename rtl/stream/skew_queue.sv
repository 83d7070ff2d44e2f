// Where one row of cores waits for another that needs more lines before it gives any.
module skew_queue
  import goldpel_pkg::*;
#(
    parameter int WIDTH = 8,
    parameter int FIFO_DEPTH = 32,
    localparam int BUS_W = whole_bytes(WIDTH)
) (
    input  logic             clk,
    input  logic             rst,
    /* verilator lint_off UNUSEDSIGNAL */  // The bits that pad tdata.
    input  logic [BUS_W-1:0] s_axis_tdata,
    input  logic             s_axis_tvalid,
    output logic             s_axis_tready,
    input  logic [      0:0] s_axis_tuser,
    input  logic             s_axis_tlast,
    input  logic             s_axis_fid,
    /* verilator lint_on UNUSEDSIGNAL */
    output logic [BUS_W-1:0] m_axis_tdata,
    output logic             m_axis_tvalid,
    input  logic             m_axis_tready,
    output logic [      0:0] m_axis_tuser,
    output logic             m_axis_tlast,
    output logic             m_axis_fid
);

  logic [WIDTH-1:0] data;
  logic [2:0] sidebands;
  logic valid, ready;

  stream_fifo #(.WIDTH(WIDTH + 3), .DEPTH(FIFO_DEPTH)) queue (
      .clk, .rst, .in_data({s_axis_fid, s_axis_tlast, s_axis_tuser, s_axis_tdata[WIDTH-1:0]}),
      .in_valid(s_axis_tvalid), .in_ready(s_axis_tready),
      .out_data({sidebands, data}), .out_valid(valid), .out_ready(ready)
  );
  beat_slice #(.WIDTH(WIDTH)) slice (.*);

endmodule
