// A core's way out: frames a stream of pixels as AXI4-Stream Video, from registers.
module frame_emitter
  import goldpel_pkg::*;
#(
    parameter int WIDTH = 8
) (
    input  logic                          clk,
    input  logic                          rst,
    input  logic                          restart,
    input  logic [            SIZE_W-1:0] width,
    input  logic [            SIZE_W-1:0] height,
    input  logic                          fid,
    input  logic [             WIDTH-1:0] pixel,
    input  logic                          pixel_valid,
    output logic                          pixel_ready,
    output logic                          finished,  // Further pixels are dropped.
    output logic [whole_bytes(WIDTH)-1:0] m_axis_tdata,
    output logic                          m_axis_tvalid,
    input  logic                          m_axis_tready,
    output logic [                   0:0] m_axis_tuser,
    output logic                          m_axis_tlast,
    output logic                          m_axis_fid
);

  localparam int BUS_W = whole_bytes(WIDTH);

  logic first, offered, next, line_ends, frame_ends;
  logic [WIDTH-1:0] data;

  assign offered = pixel_valid && !finished && !restart;
  assign next = offered && pixel_ready;
  assign m_axis_tdata = BUS_W'(data);

  raster_counter counter (.*);

  always_ff @(posedge clk) begin
    if (restart) {first, finished} <= 2'b10;
    else if (next) {first, finished} <= {1'b0, frame_ends};
  end

  // Only `rst` clears this: a beat that has been offered must not be withdrawn.
  skid_buffer #(.WIDTH(WIDTH + 3)) slice (
      .clk, .rst,
      .in_data({fid, line_ends, first, pixel}), .in_valid(offered), .in_ready(pixel_ready),
      .out_data({m_axis_fid, m_axis_tlast, m_axis_tuser, data}),
      .out_valid(m_axis_tvalid), .out_ready(m_axis_tready)
  );

endmodule
