// Doubles the width of RGB video: each pixel, and then its average with the next one.
// Plain Verilog-2001, with the port names that Vivado's IP uses.
module width_doubler (
    input  wire        aclk,
    input  wire        aresetn,
    input  wire [23:0] s_axis_video_tdata,
    input  wire        s_axis_video_tvalid,
    output wire        s_axis_video_tready,
    input  wire        s_axis_video_tuser,
    input  wire        s_axis_video_tlast,
    output reg  [23:0] m_axis_video_tdata,
    output reg         m_axis_video_tvalid,
    input  wire        m_axis_video_tready,
    output reg         m_axis_video_tuser,
    output reg         m_axis_video_tlast
);

  reg [23:0] left;
  reg between;  // The next output lies between `left` and the pixel that waits on the input.
  reg line_ends;

  wire room = m_axis_video_tready || !m_axis_video_tvalid;
  wire available = s_axis_video_tvalid || (between && line_ends);
  wire [23:0] right = line_ends ? left : s_axis_video_tdata;

  function [7:0] average(input [7:0] a, input [7:0] b);
    average = ({1'b0, a} + b + 1) >> 1;
  endfunction

  assign s_axis_video_tready = room && !between;

  always @(posedge aclk) begin
    if (room) m_axis_video_tvalid <= available;
    if (room && available) begin
      between <= !between;
      m_axis_video_tuser <= !between && s_axis_video_tuser;
      m_axis_video_tlast <= between && line_ends;
      if (between) begin
        m_axis_video_tdata <= {
          average(left[23:16], right[23:16]),
          average(left[15:8], right[15:8]),
          average(left[7:0], right[7:0])
        };
      end else begin
        m_axis_video_tdata <= s_axis_video_tdata;
        left <= s_axis_video_tdata;
        line_ends <= s_axis_video_tlast;
      end
    end
    if (!aresetn) begin
      m_axis_video_tvalid <= 1'b0;
      between <= 1'b0;
    end
  end

endmodule
