// Gives a core's side port a picture for each one that comes on its video port, which only passes
// through. That is the next on `s_axis_side`; but zeros if the core is going to drop the picture,
// and so nothing is made for it, and with STARTS_BLANK for the first that it keeps.
module side_feed
  import goldpel_pkg::*;
#(
    parameter int VIDEO_W = 8,
    parameter int WIDTH = 24,
    parameter bit STARTS_BLANK = 1,
    parameter bit TOP_FID = 0,
    localparam int BUS_W = whole_bytes(VIDEO_W), SIDE_W = whole_bytes(WIDTH)
) (
    input  logic                clk,
    input  logic                rst,
    input  logic [  SIZE_W-1:0] width,        // Of a side picture, in beats.
    input  logic [  SIZE_W-1:0] height,
    input  logic [         1:0] keep_fields,  // These three: as the core has them.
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

    /* verilator lint_off UNUSEDSIGNAL */  // Its beats are counted.
    input  logic [  SIDE_W-1:0] s_axis_side_tdata,
    input  logic                s_axis_side_tvalid,
    output logic                s_axis_side_tready,
    input  logic [         0:0] s_axis_side_tuser,
    input  logic                s_axis_side_tlast,
    /* verilator lint_on UNUSEDSIGNAL */

    output logic [  SIDE_W-1:0] m_axis_side_tdata,
    output logic                m_axis_side_tvalid,
    input  logic                m_axis_side_tready,
    output logic [         0:0] m_axis_side_tuser,
    output logic                m_axis_side_tlast,
    output logic                m_axis_side_fid,

    output logic [STATUS_W-1:0] status        // Only BUSY.
);

  logic [19:0] unused_phase;
  logic [3:0] waited;  // Fills with ones while a picture's first beat waits.
  logic restart, starts, is_served, is_due, is_kept, is_blank, has_kept, has_room, finished;
  logic unused_moves_on;

  assign {m_axis_tdata, m_axis_tvalid} = {s_axis_tdata, s_axis_tvalid};
  assign s_axis_tready = m_axis_tready;
  assign {m_axis_tuser, m_axis_tlast, m_axis_fid} = {s_axis_tuser, s_axis_tlast, s_axis_fid};
  assign starts = s_axis_tvalid && s_axis_tready && s_axis_tuser[0];
  assign s_axis_side_tready = has_room && !(restart || finished || is_blank);
  assign status = STATUS_W'(!restart) << BUSY;

  always_ff @(posedge clk) begin
    waited <= restart && s_axis_tvalid && s_axis_tuser[0] && !is_served ? {waited[2:0], 1'b1} : '0;
    is_kept <= is_due && keep_fields[s_axis_fid!=TOP_FID];
    if (waited[3] && restart) begin
      {restart, is_served, has_kept} <= {2'b01, has_kept || is_kept};
      is_blank <= !is_kept || (STARTS_BLANK && !has_kept);
    end
    if (finished && !restart) restart <= 1'b1;
    if (starts) is_served <= 1'b0;
    if (rst) {waited, is_served, has_kept, restart} <= 1;
  end

  rate_phase rate (
      .clk, .rst, .period, .period_unit, .taken(starts), .phase(unused_phase), .is_due,
      .moves_on(unused_moves_on)
  );
  frame_emitter #(.WIDTH(WIDTH)) emitter (
      .clk, .rst, .restart, .width, .height, .fid(1'b0),
      .pixel(is_blank ? WIDTH'(0) : s_axis_side_tdata[WIDTH-1:0]),
      .pixel_valid(is_blank || s_axis_side_tvalid), .pixel_ready(has_room), .finished,
      .m_axis_tdata(m_axis_side_tdata), .m_axis_tvalid(m_axis_side_tvalid),
      .m_axis_tready(m_axis_side_tready), .m_axis_tuser(m_axis_side_tuser),
      .m_axis_tlast(m_axis_side_tlast), .m_axis_fid(m_axis_side_fid)
  );

endmodule
