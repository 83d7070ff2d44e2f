// retime=pyramid. It keeps the frames that come on `ahead` in a memory of its own, searches between
// them, and fetches along the vectors. The video ports bring the same frames again for each output,
// to be mixed in where they stand. After a change of size or rate, reset it.
//
// Latency: the next two frames, and about two more for storing and searching.
// Rate: about 2 clocks an output pixel, which is the search's time.
module retime_pyramid
  import goldpel_pkg::*, pyramid_pkg::*;
#(
    parameter int COMPONENTS = 1,
    parameter int DEPTH = 8,
    parameter int MAX_WIDTH = 2048,
    parameter int MAX_HEIGHT = 1024,
    parameter int MAX_BLOCKS = 8192,  // See block_walker.
    parameter int RANGE_X = 192,  // The longest vector, in pixels.
    parameter int RANGE_Y = 64,
    parameter bit SEARCHES = 1,  // If not, it follows another core's search, on `s_motion`.
    parameter bit HALVED_ACROSS = 0,  // Its pictures are, against that core's.
    parameter bit HALVED_DOWN = 0,
    parameter int MOMENT = node(UNSIGNED, 1, 6, HALF_AWAY, SATURATE),  // The temporal phase.
    parameter int MOVED = node(SIGNED, DEPTH + 2, 1, HALF_UP, SATURATE),
    parameter int ESTIMATE = node(SIGNED, DEPTH + 2, 1, HALF_UP, SATURATE),
    parameter int OUTPUT = node(UNSIGNED, DEPTH, 0, HALF_UP, SATURATE),
    parameter bit TOP_FID = 0,
    localparam int PIXEL_W = COMPONENTS * DEPTH, BUS_W = whole_bytes(PIXEL_W),
    localparam int DATA_W = WORD_PIXELS * cell_width_of(PIXEL_W)
) (
    input  logic                   clk,
    input  logic                   rst,           // Synchronous, active high.
    input  logic                   hold,          // No further picture may start on `ahead`.
    input  logic [     SIZE_W-1:0] width,         // Pixels in a line.
    input  logic [     SIZE_W-1:0] height,        // Lines in a frame.
    input  logic [           19:0] period,        // Input frames for each output, over the next.
    input  logic [           19:0] period_unit,

    input  logic [      BUS_W-1:0] s_axis_tdata,  // Pixels, the leftmost lowest.
    input  logic                   s_axis_tvalid,
    output logic                   s_axis_tready,
    input  logic [            0:0] s_axis_tuser,
    input  logic                   s_axis_tlast,
    input  logic                   s_axis_fid,

    input  logic [      BUS_W-1:0] s_axis_prev1_tdata,  // The frame before.
    input  logic                   s_axis_prev1_tvalid,
    output logic                   s_axis_prev1_tready,
    input  logic [            0:0] s_axis_prev1_tuser,
    input  logic                   s_axis_prev1_tlast,

    input  logic [      BUS_W-1:0] s_axis_next1_tdata,  // The frame after.
    input  logic                   s_axis_next1_tvalid,
    output logic                   s_axis_next1_tready,
    input  logic [            0:0] s_axis_next1_tuser,
    input  logic                   s_axis_next1_tlast,

    input  logic [      BUS_W-1:0] s_axis_next2_tdata,  // The frame two after.
    input  logic                   s_axis_next2_tvalid,
    output logic                   s_axis_next2_tready,
    input  logic [            0:0] s_axis_next2_tuser,
    input  logic                   s_axis_next2_tlast,

    input  logic [      BUS_W-1:0] s_axis_ahead_tdata,  // Each frame, once.
    input  logic                   s_axis_ahead_tvalid,
    output logic                   s_axis_ahead_tready,
    input  logic [            0:0] s_axis_ahead_tuser,
    input  logic                   s_axis_ahead_tlast,

    /* verilator lint_off UNUSEDSIGNAL */  // A core uses only one of the two.
    input  logic [     NEWS_W-1:0] s_motion_data,
    input  logic                   s_motion_valid,
    output logic                   s_motion_ready,
    output logic [     NEWS_W-1:0] m_motion_data,
    output logic                   m_motion_valid,
    input  logic                   m_motion_ready,  // High, if no core follows.
    /* verilator lint_on UNUSEDSIGNAL */

    output logic [      BUS_W-1:0] m_axis_tdata,  // Pixels, padded with zeros.
    output logic                   m_axis_tvalid,
    input  logic                   m_axis_tready,
    output logic [            0:0] m_axis_tuser,  // Start of frame.
    output logic                   m_axis_tlast,  // End of line.
    output logic                   m_axis_fid,    // The field; 0 in a frame.

    input  logic [           31:0] base,          // Its memory's first byte: a multiple of 4096.
    output logic [            3:0] m_axi_awid,
    output logic [           31:0] m_axi_awaddr,  // In bytes.
    output logic [            7:0] m_axi_awlen,
    output logic [            2:0] m_axi_awsize,
    output logic [            1:0] m_axi_awburst,
    output logic                   m_axi_awvalid,
    input  logic                   m_axi_awready,
    output logic [     DATA_W-1:0] m_axi_wdata,
    output logic [   DATA_W/8-1:0] m_axi_wstrb,
    output logic                   m_axi_wlast,
    output logic                   m_axi_wvalid,
    input  logic                   m_axi_wready,
    input  logic [            3:0] m_axi_bid,
    input  logic [            1:0] m_axi_bresp,
    input  logic                   m_axi_bvalid,
    output logic                   m_axi_bready,
    output logic [            3:0] m_axi_arid,
    output logic [           31:0] m_axi_araddr,  // In bytes.
    output logic [            7:0] m_axi_arlen,
    output logic [            2:0] m_axi_arsize,
    output logic [            1:0] m_axi_arburst,
    output logic                   m_axi_arvalid,
    input  logic                   m_axi_arready,
    input  logic [            3:0] m_axi_rid,
    input  logic [     DATA_W-1:0] m_axi_rdata,
    input  logic [            1:0] m_axi_rresp,
    input  logic                   m_axi_rlast,
    input  logic                   m_axi_rvalid,
    output logic                   m_axi_rready,
    input  logic                   m_axi_aresetn,  // The memory's own reset.
    output logic                   memory_error,  // From a response that was not OKAY, until reset.

    output logic [   STATUS_W-1:0] status         // Faults and BUSY; see goldpel_pkg.
);

  parameter_check #(.HOLDS(DEPTH >= 8), .MESSAGE("DEPTH must be at least 8")) check_depth ();

  localparam int PHASE_FRAC = frac_of(MOMENT), GUESS_W = COMPONENTS * signed_width_of(ESTIMATE);
  localparam int GATE_W = larger(BUS_W, PAIR_W);

  logic [SIZE_W-1:0] last_x, last_y;
  logic [STATUS_W-1:0] memory_status, shell_status;
  logic signed [signed_width_of(MOMENT)-1:0] rounded_phase;
  logic [PHASE_FRAC:0] coming_phase, phase;
  logic [FINE_BITS:0] fine_phase;
  logic [NEWS_W-1:0] news;
  logic [WHERE_W-1:0] where;
  logic [WORD_PIXELS*PIXEL_W-1:0] word;
  logic [3:0] stored, position;
  logic is_flushing, is_due, moves_on, taken, news_valid, is_heard, has_room;
  logic wants, granted, arrives;

  assign status = memory_status | shell_status;

  always_ff @(posedge clk) begin
    {last_x, last_y} <= {width - 1'b1, height - 1'b1};
    fine_phase <= (FINE_BITS + 1)'(coming_phase) << FINE_BITS - PHASE_FRAC;
  end

  // The search is ahead of the video ports, so it follows the rate on its own.
  rate_follower #(.PHASE(MOMENT)) rate (
      .clk, .rst(is_flushing), .restart(1'b1), .period, .period_unit, .taken, .is_due, .moves_on,
      .phase(rounded_phase)
  );
  range_clamp #(
      .IN_W(signed_width_of(MOMENT)), .OUT_W(PHASE_FRAC + 1), .HIGH(1 << PHASE_FRAC), .LOW(0)
  ) in_time (.value(rounded_phase), .result(coming_phase));
  pyramid_memory #(
      .COMPONENTS(COMPONENTS), .DEPTH(DEPTH), .MAX_WIDTH(MAX_WIDTH), .MAX_HEIGHT(MAX_HEIGHT),
      .SEARCHES(SEARCHES), .MAX_BLOCKS(MAX_BLOCKS), .RANGE_X(RANGE_X), .RANGE_Y(RANGE_Y)
  ) memory (
      .clk, .rst, .hold, .is_flushing, .base, .last_x, .last_y,
      .tdata(s_axis_ahead_tdata), .tvalid(s_axis_ahead_tvalid), .tready(s_axis_ahead_tready),
      .tuser(s_axis_ahead_tuser), .tlast(s_axis_ahead_tlast), .status(memory_status), .stored,
      .position, .is_due, .moves_on, .taken,
      .phase(fine_phase), .news, .news_valid,
      .news_ready(is_heard && has_room), .where, .wants, .granted, .word, .arrives,
      .m_axi_awid, .m_axi_awaddr, .m_axi_awlen, .m_axi_awsize, .m_axi_awburst, .m_axi_awvalid,
      .m_axi_awready, .m_axi_wdata, .m_axi_wstrb, .m_axi_wlast, .m_axi_wvalid, .m_axi_wready,
      .m_axi_bid, .m_axi_bresp, .m_axi_bvalid, .m_axi_bready, .m_axi_arid, .m_axi_araddr,
      .m_axi_arlen, .m_axi_arsize, .m_axi_arburst, .m_axi_arvalid, .m_axi_arready, .m_axi_rid,
      .m_axi_rdata, .m_axi_rresp, .m_axi_rlast, .m_axi_rvalid, .m_axi_rready, .memory_error,
      .m_axi_aresetn
  );
  skid_buffer #(.WIDTH(NEWS_W)) to_other_core (
      .clk, .rst(rst || is_flushing), .in_data(news), .in_valid(news_valid && is_heard),
      .in_ready(has_room), .out_data(m_motion_data), .out_valid(m_motion_valid),
      .out_ready(m_motion_ready)
  );

  logic [GUESS_W+4:0] made, moved;
  logic has_made, takes_made;

  assign s_motion_ready = is_heard && !is_flushing;

  cell_mixer #(
      .COMPONENTS(COMPONENTS), .DEPTH(DEPTH), .MAX_WIDTH(MAX_WIDTH), .QUEUED(MAX_BLOCKS / 2),
      .COLUMNS(SPAN >> HALVED_ACROSS), .ROWS(RISE >> HALVED_DOWN), .PHASE_FRAC(PHASE_FRAC),
      .MOVED(MOVED), .ESTIMATE(ESTIMATE)
  ) mixer (
      .clk, .rst(is_flushing), .last_x, .last_y, .news(SEARCHES ? news : s_motion_data),
      .news_valid(SEARCHES ? news_valid && has_room : s_motion_valid), .news_ready(is_heard),
      .stored, .position, .pixel(made[5+:GUESS_W]), .doubt(made[4:0]), .valid(has_made),
      .ready(takes_made), .where, .wants, .granted, .word, .arrives
  );

  /* verilator lint_off UNUSEDSIGNAL */  // Padding, and what only other converters need.
  logic [4*GATE_W-1:0] arrived;
  logic [SIZE_W-1:0] block_columns, block_rows;
  /* verilator lint_on UNUSEDSIGNAL */
  logic [4*PIXEL_W-1:0] frames;
  logic [SIZE_W-1:0] line_width, lines;
  logic [PIXEL_W-1:0] pixel;
  logic [3:0] arrived_valid;
  logic restart, has_moved, has_all, is_free, has_frames, takes_all, pixel_valid, pixel_ready;

  assign has_all = has_moved && has_frames;

  // A broken frame is completed, since the mixer's frames come whatever the ports do.
  retime_shell #(
      .PIXEL_W(PIXEL_W), .PORTS(4), .PHASE(MOMENT), .TOP_FID(TOP_FID), .ONLY_FRAMES(1)
  ) shell (
      .clk, .rst, .width, .height, .period, .period_unit,
      .tdata({GATE_W'(s_axis_next2_tdata), GATE_W'(s_axis_next1_tdata),
              GATE_W'(s_axis_prev1_tdata), GATE_W'(s_axis_tdata)}),
      .tvalid({s_axis_next2_tvalid, s_axis_next1_tvalid, s_axis_prev1_tvalid, s_axis_tvalid}),
      .tready({s_axis_next2_tready, s_axis_next1_tready, s_axis_prev1_tready, s_axis_tready}),
      .tuser({s_axis_next2_tuser, s_axis_next1_tuser, s_axis_prev1_tuser, s_axis_tuser}),
      .tlast({s_axis_next2_tlast, s_axis_next1_tlast, s_axis_prev1_tlast, s_axis_tlast}),
      .s_axis_fid, .restart, .line_width, .lines, .block_columns, .block_rows, .phase, .arrived,
      .arrived_valid, .arrived_ready({4{&arrived_valid && is_free}}), .sides_finished(1'b1),
      .pixel, .pixel_valid, .pixel_ready,
      .m_axis_tdata, .m_axis_tvalid, .m_axis_tready, .m_axis_tuser, .m_axis_tlast, .m_axis_fid,
      .status(shell_status)
  );
  skid_buffer #(.WIDTH(4 * PIXEL_W)) slice (
      .clk, .rst(restart),
      .in_data({arrived[3*GATE_W+:PIXEL_W], arrived[2*GATE_W+:PIXEL_W], arrived[0+:PIXEL_W],
                arrived[GATE_W+:PIXEL_W]}),
      .in_valid(&arrived_valid), .in_ready(is_free), .out_data(frames), .out_valid(has_frames),
      .out_ready(has_all && takes_all)
  );
  picture_tap #(.WIDTH(GUESS_W + 5)) tap (
      .clk, .restart, .is_due(has_frames), .width(line_width), .height(lines), .in_data(made),
      .in_valid(has_made), .in_ready(takes_made), .out_data(moved), .out_valid(has_moved),
      .out_ready(has_all && takes_all)
  );
  still_guard #(
      .COMPONENTS(COMPONENTS), .DEPTH(DEPTH), .PHASE_FRAC(PHASE_FRAC), .ESTIMATE(ESTIMATE),
      .OUTPUT(OUTPUT)
  ) guard (
      .clk, .restart, .line_width, .phase, .frames, .moved(moved[5+:GUESS_W]), .doubt(moved[4:0]),
      .in_valid(has_all), .in_ready(takes_all), .pixel, .pixel_valid, .pixel_ready
  );

endmodule
