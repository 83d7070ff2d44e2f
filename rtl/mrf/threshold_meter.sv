// For each frame, one beat: its threshold, as mrf_search takes it with SAME_PICTURE.
//
// Latency: the frame, and 300 clocks.
// Rate: a clock for each pixel, and three more for each known one.
module threshold_meter
  import goldpel_pkg::*;
#(
    parameter int COMPONENTS = 1,
    parameter int DEPTH = 8,
    parameter bit FIELDS = 1,  // See mrf_search.
    parameter bit TOP_FID = 0,
    localparam int BUS_W = whole_bytes(COMPONENTS * DEPTH)
) (
    input  logic                clk,
    input  logic                rst,
    input  logic [  SIZE_W-1:0] width,       // Pixels in a line.
    input  logic [  SIZE_W-1:0] height,      // Lines in a frame.

    /* verilator lint_off UNUSEDSIGNAL */  // Only the first component.
    input  logic [   BUS_W-1:0] s_axis_tdata,
    /* verilator lint_on UNUSEDSIGNAL */
    input  logic                s_axis_tvalid,
    output logic                s_axis_tready,
    input  logic [         0:0] s_axis_tuser,
    input  logic                s_axis_tlast,
    input  logic                s_axis_fid,

    output logic [         7:0] m_axis_tdata,
    output logic                m_axis_tvalid,
    input  logic                m_axis_tready,
    output logic [         0:0] m_axis_tuser,
    output logic                m_axis_tlast,
    output logic                m_axis_fid,

    output logic [STATUS_W-1:0] status       // Faults and BUSY; see goldpel_pkg.
);

  localparam int SAMPLE_W = whole_bytes(DEPTH);

  logic [DEPTH-1:0] sample;
  logic [SIZE_W-1:0] line_width, lines;
  logic [16:0] unused_inverse;
  logic [7:0] threshold, since_last;
  logic [1:0] unused_ready;
  logic restart, finished, bottom, has_sample, admits, taken, line_ends, frame_ends;
  logic starts_line, odd_column, odd_line, is_busy, primed, reads;

  assign admits = primed && !is_busy;
  assign taken = has_sample && admits;

  frame_gate #(.WIDTH(DEPTH), .SETTINGS_W(2 * SIZE_W + 1), .COMPLETES(1)) gate (
      .clk, .rst, .restart, .status, .finished,
      .tdata(s_axis_tdata[SAMPLE_W-1:0]), .tvalid(s_axis_tvalid), .tready(s_axis_tready),
      .tuser(s_axis_tuser), .tlast(s_axis_tlast),
      .settings({width, height, FIELDS && s_axis_fid != TOP_FID}),
      .latched({line_width, lines, bottom}), .width(line_width), .heights(lines), .discard(1'b0),
      .pixels(sample), .pixels_valid(has_sample), .pixels_ready(admits)
  );
  raster_counter counter (
      .clk, .restart, .width(line_width), .height(lines), .next(taken), .line_ends, .frame_ends
  );

  // The histogram is read and cleared once after reset, and once a frame's last count is in it.
  always_ff @(posedge clk) begin
    if (taken) begin
      {starts_line, odd_column} <= {line_ends, !odd_column && !line_ends};
      odd_line <= odd_line != line_ends;
    end
    since_last <= {since_last[6:0], since_last[0] || (taken && frame_ends)};
    reads <= rst || since_last[5:4] == 2'b01;
    if (restart) {since_last, odd_column, odd_line, starts_line} <= 1;
  end

  mrf_threshold #(.DEPTH(DEPTH)) statistic (
      .clk, .restart(reads || rst), .rst, .first_threshold(8'd1), .offered(8'd0),
      .offered_valid(1'b0), .sample, .starts_line,
      .sample_valid(taken && odd_line == bottom && (FIELDS || !odd_column)), .is_busy,
      .offered_ready(unused_ready[0]), .threshold, .inverse(unused_inverse), .primed
  );
  frame_emitter #(.WIDTH(8)) emitter (
      .clk, .rst, .restart, .width(SIZE_W'(1)), .height(SIZE_W'(1)), .fid(1'b0), .pixel(threshold),
      .pixel_valid(since_last[7] && primed), .pixel_ready(unused_ready[1]), .finished,
      .m_axis_tdata, .m_axis_tvalid, .m_axis_tready, .m_axis_tuser, .m_axis_tlast, .m_axis_fid
  );

endmodule
