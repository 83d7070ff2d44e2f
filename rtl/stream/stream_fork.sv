// Gives each beat on two ports.
module stream_fork
  import goldpel_pkg::*;
#(
    parameter int WIDTH = 8,
    localparam int BUS_W = whole_bytes(WIDTH)
) (
    input  logic             clk,
    input  logic             rst,

    input  logic [BUS_W-1:0] s_axis_tdata,
    input  logic             s_axis_tvalid,
    output logic             s_axis_tready,
    input  logic [      0:0] s_axis_tuser,
    input  logic             s_axis_tlast,
    input  logic             s_axis_fid,

    output logic [BUS_W-1:0] m_axis_tdata,
    output logic             m_axis_tvalid,
    input  logic             m_axis_tready,
    output logic [      0:0] m_axis_tuser,
    output logic             m_axis_tlast,
    output logic             m_axis_fid,

    output logic [BUS_W-1:0] m_axis_copy_tdata,
    output logic             m_axis_copy_tvalid,
    input  logic             m_axis_copy_tready,
    output logic [      0:0] m_axis_copy_tuser,
    output logic             m_axis_copy_tlast,
    output logic             m_axis_copy_fid
);

  logic [1:0] has_room;
  logic [2:0] sidebands;

  assign s_axis_tready = &has_room;
  assign sidebands = {s_axis_fid, s_axis_tlast, s_axis_tuser};

  beat_slice #(.WIDTH(BUS_W)) first (
      .clk, .rst, .data(s_axis_tdata), .sidebands, .valid(s_axis_tvalid && has_room[1]),
      .ready(has_room[0]),
      .m_axis_tdata, .m_axis_tvalid, .m_axis_tready, .m_axis_tuser, .m_axis_tlast, .m_axis_fid
  );
  beat_slice #(.WIDTH(BUS_W)) second (
      .clk, .rst, .data(s_axis_tdata), .sidebands, .valid(s_axis_tvalid && has_room[0]),
      .ready(has_room[1]), .m_axis_tdata(m_axis_copy_tdata), .m_axis_tvalid(m_axis_copy_tvalid),
      .m_axis_tready(m_axis_copy_tready), .m_axis_tuser(m_axis_copy_tuser),
      .m_axis_tlast(m_axis_copy_tlast), .m_axis_fid(m_axis_copy_fid)
  );

endmodule
