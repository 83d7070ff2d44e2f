// A register slice that ends in an AXI4-Stream Video port.
module beat_slice
  import goldpel_pkg::*;
#(
    parameter int WIDTH = 8
) (
    input  logic                          clk,
    input  logic                          rst,
    input  logic [             WIDTH-1:0] data,
    input  logic [                   2:0] sidebands,  // fid, tlast, tuser.
    input  logic                          valid,
    output logic                          ready,
    output logic [whole_bytes(WIDTH)-1:0] m_axis_tdata,
    output logic                          m_axis_tvalid,
    input  logic                          m_axis_tready,
    output logic [                   0:0] m_axis_tuser,
    output logic                          m_axis_tlast,
    output logic                          m_axis_fid
);

  localparam int BUS_W = whole_bytes(WIDTH);

  logic [WIDTH-1:0] held;

  assign m_axis_tdata = BUS_W'(held);

  skid_buffer #(.WIDTH(WIDTH + 3)) slice (
      .clk, .rst, .in_data({sidebands, data}), .in_valid(valid), .in_ready(ready),
      .out_data({m_axis_fid, m_axis_tlast, m_axis_tuser, held}),
      .out_valid(m_axis_tvalid), .out_ready(m_axis_tready)
  );

endmodule
