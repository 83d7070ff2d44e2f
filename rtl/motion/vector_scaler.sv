// Sub-sampled chroma's vectors, from luma's: a block takes that of the first luma block that it
// covers, scaled to its own pixels. It is for side_feed, and so gives no framing.
module vector_scaler
  import goldpel_pkg::*, motion_pkg::*;
#(
    parameter int WIDTH = 2 * VECTOR_W,  // Any further components are dropped.
    parameter int ACROSS = 2,  // Luma's pixels for each of chroma's: 1, 2 or 4.
    parameter int DOWN = 2  // 1 or 2.
) (
    input  logic                          clk,
    input  logic                          rst,

    /* verilator lint_off UNUSEDSIGNAL */
    input  logic [whole_bytes(WIDTH)-1:0] s_axis_tdata,
    input  logic                          s_axis_tvalid,
    output logic                          s_axis_tready,
    input  logic [                   0:0] s_axis_tuser,
    input  logic                          s_axis_tlast,
    input  logic                          s_axis_fid,
    /* verilator lint_on UNUSEDSIGNAL */

    output logic [        2*VECTOR_W-1:0] m_axis_tdata,
    output logic                          m_axis_tvalid,
    input  logic                          m_axis_tready,
    output logic [                   0:0] m_axis_tuser,
    output logic                          m_axis_tlast,
    output logic                          m_axis_fid
);

  function automatic logic [VECTOR_W-1:0] scaled(input logic signed [VECTOR_W-1:0] value,
                                                 input int spacing);
    return value + VECTOR_W'(spacing / 2) >>> spacing / 2;
  endfunction

  logic [2*VECTOR_W-1:0] vector;
  logic [1:0] place;
  logic was_odd_row, is_odd_row;

  assign vector = {scaled(s_axis_tdata[VECTOR_W+:VECTOR_W], DOWN),
                   scaled(s_axis_tdata[0+:VECTOR_W], ACROSS)};
  assign is_odd_row = was_odd_row && !s_axis_tuser[0];

  always_ff @(posedge clk) begin
    if (s_axis_tvalid && s_axis_tready) begin
      place <= s_axis_tlast ? '0 : place + 1'b1 & 2'(ACROSS - 1);
      was_odd_row <= DOWN > 1 && is_odd_row != s_axis_tlast;
    end
    if (rst) place <= '0;
  end

  beat_slice #(.WIDTH(2 * VECTOR_W)) slice (
      .clk, .rst, .data(vector), .sidebands(3'b0),
      .valid(s_axis_tvalid && place == 0 && !is_odd_row), .ready(s_axis_tready),
      .m_axis_tdata, .m_axis_tvalid, .m_axis_tready, .m_axis_tuser, .m_axis_tlast, .m_axis_fid
  );

endmodule
