// A frame-rate converter's ports. The store sends a frame once for each output that follows it; see
// rate_follower. Port 0 is that frame and port 1 the next. Then come, as far as PORTS goes, a
// vector for each block, and one beat that says whether the two frames lie across a cut.
module retime_shell
  import goldpel_pkg::*, motion_pkg::*;
#(
    parameter int PIXEL_W = 8,
    parameter int PORTS = 4,
    parameter int SEARCH = RECURSIVE,  // A layered one takes vectors for half the blocks each way.
    parameter int MOMENT = node(UNSIGNED, 1, 6, HALF_AWAY, SATURATE),
    parameter bit TOP_FID = 0,
    localparam int BUS_W = whole_bytes(PIXEL_W), GATE_W = larger(BUS_W, 2 * VECTOR_W)
) (
    input  logic                     clk,
    input  logic                     rst,
    input  logic [       SIZE_W-1:0] width,
    input  logic [       SIZE_W-1:0] height,
    input  logic [             19:0] period,
    input  logic [             19:0] period_unit,
    input  logic [ PORTS*GATE_W-1:0] tdata,
    input  logic [        PORTS-1:0] tvalid,
    output logic [        PORTS-1:0] tready,
    input  logic [        PORTS-1:0] tuser,
    input  logic [        PORTS-1:0] tlast,
    input  logic                     s_axis_fid,
    output logic                     restart,
    output logic [       SIZE_W-1:0] line_width,
    output logic [       SIZE_W-1:0] lines,
    output logic [       SIZE_W-1:0] block_columns,
    output logic [       SIZE_W-1:0] block_rows,
    output logic [frac_of(MOMENT):0] moment,
    output logic [ PORTS*GATE_W-1:0] arrived,
    output logic [        PORTS-1:0] arrived_valid,
    input  logic [        PORTS-1:0] arrived_ready,
    input  logic                     sides_finished,
    input  logic [      PIXEL_W-1:0] pixel,
    input  logic                     pixel_valid,
    output logic                     pixel_ready,
    output logic [        BUS_W-1:0] m_axis_tdata,
    output logic                     m_axis_tvalid,
    input  logic                     m_axis_tready,
    output logic [              0:0] m_axis_tuser,
    output logic                     m_axis_tlast,
    output logic                     m_axis_fid,
    output logic [     STATUS_W-1:0] status
);

  localparam int MOMENT_FRAC = frac_of(MOMENT);

  function automatic logic [SIZE_W-1:0] hinted(input logic [SIZE_W-1:0] blocks);
    return SEARCH == LAYERED ? blocks + 1'b1 >> 1 : blocks;
  endfunction

  logic signed [signed_width_of(MOMENT)-1:0] rounded;
  logic [PORTS-1:0] gated_valid;
  logic is_due, discard, finished, is_settled, unused_fid;

  assign unused_fid = s_axis_fid ^ TOP_FID;  // Frames are progressive.
  assign block_columns = line_width + SIZE_W'(BLOCK_WIDTH - 1) >> $clog2(BLOCK_WIDTH);
  assign block_rows = lines + SIZE_W'(BLOCK_ROWS - 1) >> $clog2(BLOCK_ROWS);

  frame_gate #(.PORTS(PORTS), .WIDTHS(PORTS), .WIDTH(GATE_W), .SETTINGS_W(2 * SIZE_W + 1)) gate (
      .*, .settings({width, height, !is_due}), .latched({line_width, lines, discard}),
      .width((PORTS * SIZE_W)'({SIZE_W'(1), hinted(block_columns), {2{line_width}}})),
      .heights((PORTS * SIZE_W)'({SIZE_W'(1), hinted(block_rows), {2{lines}}})),
      .finished(finished && sides_finished), .pixels(arrived), .pixels_valid(gated_valid),
      .pixels_ready(is_settled ? arrived_ready : PORTS'(0))
  );
  rate_follower #(.MOMENT(MOMENT)) follower (
      .*, .taken(tvalid[0] && tready[0] && tuser[0]), .moment(rounded)
  );
  range_clamp #(
      .IN_W(signed_width_of(MOMENT)), .OUT_W(MOMENT_FRAC + 1), .HIGH(1 << MOMENT_FRAC), .LOW(0)
  ) in_time (.value(rounded), .result(moment));
  delay_line #(.DEPTH(MOMENT_FRAC + 5)) for_moment (
      .clk, .clear(restart), .enable(1'b1), .value(1'b1), .delayed(is_settled)
  );

  assign arrived_valid = is_settled ? gated_valid : '0;

  frame_emitter #(.WIDTH(PIXEL_W)) emitter (.*, .width(line_width), .height(lines), .fid(1'b0));

endmodule
