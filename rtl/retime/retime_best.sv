// Each pixel is fetched from both frames along the vectors of the four nearest blocks, and once
// unmoved, at two clocks a fetch. Across a cut the moment is rounded, which shows the nearer frame.
module retime_best
  import goldpel_pkg::*, motion_pkg::*, layer_pkg::*, overlap_pkg::*;
#(
    parameter int COMPONENTS = 1,
    parameter int DEPTH = 8,
    parameter int MAX_WIDTH = 2048,
    parameter int SEARCH = RECURSIVE,
    parameter logic [6*32-1:0] LAYER_NODES = USUAL_LAYER_NODES,
    parameter int MODES = 15,  // A bit for each that a layered search may choose.
    parameter int RANGE_X = 16,
    parameter int RANGE_Y = 6,
    parameter int MOMENT = node(UNSIGNED, 1, 6, HALF_AWAY, SATURATE),
    parameter int SHIFT = node(SIGNED, 7, 2, HALF_UP, SATURATE),
    parameter int MOVED = node(SIGNED, DEPTH + 2, 2, HALF_UP, SATURATE),
    parameter int ESTIMATE = node(SIGNED, DEPTH + 2, 2, HALF_UP, SATURATE),
    parameter int DOUBT = node(UNSIGNED, 1, 4, HALF_UP, SATURATE),
    parameter int OUTPUT = node(UNSIGNED, DEPTH, 0, HALF_UP, SATURATE),
    parameter bit TOP_FID = 0,
    localparam int PIXEL_W = COMPONENTS * DEPTH, BUS_W = whole_bytes(PIXEL_W),
    localparam int FOUND_BUS_W = whole_bytes(found_width_of(SEARCH))
) (
    input  logic                   clk,
    input  logic                   rst,
    input  logic [     SIZE_W-1:0] width,
    input  logic [     SIZE_W-1:0] height,
    input  logic [           19:0] period,
    input  logic [           19:0] period_unit,
    input  logic [      BUS_W-1:0] s_axis_tdata,
    input  logic                   s_axis_tvalid,
    output logic                   s_axis_tready,
    input  logic [            0:0] s_axis_tuser,
    input  logic                   s_axis_tlast,
    input  logic                   s_axis_fid,
    input  logic [      BUS_W-1:0] s_axis_next1_tdata,
    input  logic                   s_axis_next1_tvalid,
    output logic                   s_axis_next1_tready,
    input  logic [            0:0] s_axis_next1_tuser,
    input  logic                   s_axis_next1_tlast,
    input  logic [ 2*VECTOR_W-1:0] s_axis_vectors_tdata,
    input  logic                   s_axis_vectors_tvalid,
    output logic                   s_axis_vectors_tready,
    input  logic [            0:0] s_axis_vectors_tuser,
    input  logic                   s_axis_vectors_tlast,
    input  logic [            7:0] s_axis_cut_tdata,
    input  logic                   s_axis_cut_tvalid,
    output logic                   s_axis_cut_tready,
    input  logic [            0:0] s_axis_cut_tuser,
    input  logic                   s_axis_cut_tlast,
    output logic [FOUND_BUS_W-1:0] m_axis_found_tdata,
    output logic                   m_axis_found_tvalid,
    input  logic                   m_axis_found_tready,
    output logic [            0:0] m_axis_found_tuser,
    output logic                   m_axis_found_tlast,
    output logic [      BUS_W-1:0] m_axis_tdata,
    output logic                   m_axis_tvalid,
    input  logic                   m_axis_tready,
    output logic [            0:0] m_axis_tuser,
    output logic                   m_axis_tlast,
    output logic                   m_axis_fid,
    output logic [   STATUS_W-1:0] status
);

  localparam int GATE_W = larger(BUS_W, 2 * VECTOR_W), MOMENT_FRAC = frac_of(MOMENT);

  /* verilator lint_off UNUSEDSIGNAL */  // Padding.
  logic [4*GATE_W-1:0] arrived;
  /* verilator lint_on UNUSEDSIGNAL */
  logic [SIZE_W-1:0] line_width, lines, block_columns, block_rows;
  logic [MOMENT_FRAC:0] moment;
  logic [3:0] arrived_valid, arrived_ready;
  logic [PIXEL_W-1:0] pixel;
  logic restart, sides_finished, pixel_valid, pixel_ready;

  retime_shell #(
      .PIXEL_W(PIXEL_W), .PORTS(4), .MOMENT(MOMENT), .TOP_FID(TOP_FID), .SEARCH(SEARCH)
  ) shell (
      .*,
      .tdata({GATE_W'(s_axis_cut_tdata),
              GATE_W'(s_axis_vectors_tdata),
              GATE_W'(s_axis_next1_tdata),
              GATE_W'(s_axis_tdata)}),
      .tvalid({s_axis_cut_tvalid, s_axis_vectors_tvalid, s_axis_next1_tvalid, s_axis_tvalid}),
      .tready({s_axis_cut_tready, s_axis_vectors_tready, s_axis_next1_tready, s_axis_tready}),
      .tuser({s_axis_cut_tuser, s_axis_vectors_tuser, s_axis_next1_tuser, s_axis_tuser}),
      .tlast({s_axis_cut_tlast, s_axis_vectors_tlast, s_axis_next1_tlast, s_axis_tlast})
  );

  logic [2*PIXEL_W-1:0] frames;
  logic [2*VECTOR_W-1:0] vector;
  logic [1:0] frames_valid, frames_ready;
  logic vector_valid, vector_ready;

  frame_motion #(
      .PIXEL_W(PIXEL_W), .DEPTH(DEPTH), .MAX_WIDTH(MAX_WIDTH), .SEARCH(SEARCH), .MIDWAY(1),
      .LAYER_NODES(LAYER_NODES), .MODES(MODES), .RANGE_X(RANGE_X), .RANGE_Y(RANGE_Y)
  ) motion (
      .*, .pixels({arrived[GATE_W+:PIXEL_W], arrived[0+:PIXEL_W]}),
      .pixels_valid(arrived_valid[1:0]), .pixels_ready(arrived_ready[1:0]),
      .hints(arrived[2*GATE_W+:2*VECTOR_W]), .hints_valid(arrived_valid[2]),
      .hints_ready(arrived_ready[2]), .finished(sides_finished)
  );

  // The cut's beat is never taken from the gate, so it stands for the whole frame.
  localparam logic [MOMENT_FRAC:0] WHOLE = 1 << MOMENT_FRAC;

  logic [MOMENT_FRAC:0] shown;
  logic is_timed;

  assign arrived_ready[3] = 1'b0;

  always_ff @(posedge clk) begin
    shown <= !arrived[3*GATE_W] ? moment : moment > WHOLE >> 1 ? WHOLE : '0;
    is_timed <= arrived_valid[3] && !restart;
  end

  logic [SIZE_W-1:0] x, y;
  logic [2*VECTOR_W-1:0] candidate;
  logic [SHARE_FRAC-1:0] share;
  logic [1:0] loaded;
  logic enable, issue, is_second, is_unmoved;

  assign enable = pixel_ready;

  overlap_walker #(.MAX_WIDTH(MAX_WIDTH)) walker (.*, .may_issue(enable && is_timed && &loaded));

  logic [4*VECTOR_W-1:0] shifts;  // To the earlier frame, lowest, and to the later one.
  logic [SIZE_W-1:0] fetch_x, fetch_y;
  logic fetch_is_second, unused_valid;

  for (genvar k = 0; k < 2; k++) begin : axis
    trajectory #(
        .MOMENT_FRAC(MOMENT_FRAC), .SHIFT(SHIFT), .LIMIT(8 * (k == 0 ? RANGE_X : RANGE_Y))
    ) ends (
        .clk, .enable, .moment(shown), .half(candidate[k*VECTOR_W+:VECTOR_W]),
        .back(shifts[k*VECTOR_W+:VECTOR_W]), .forth(shifts[(2+k)*VECTOR_W+:VECTOR_W])
    );
  end
  sideband_delay #(.WIDTH(2 * SIZE_W + 1), .DEPTH(TRAJECTORY_LATENCY)) beside_trajectory (
      .*, .in_data({x, y, is_second}), .in_valid(issue),
      .out_data({fetch_x, fetch_y, fetch_is_second}), .out_valid(unused_valid)
  );

  localparam int CUBIC_W = DEPTH + CUBIC_FRAC + 2;

  logic [2*COMPONENTS*CUBIC_W-1:0] fetched;
  logic [SHARE_FRAC-1:0] fetched_share;
  logic is_fetched, fetched_is_unmoved;

  for (genvar k = 0; k < 2; k++) begin : frame
    cubic_fetch #(
        .COMPONENTS(COMPONENTS), .DEPTH(DEPTH), .MAX_WIDTH(MAX_WIDTH), .REACH(2 * RANGE_Y),
        .AHEAD(RANGE_Y + 2 * BLOCK_ROWS)
    ) fetch (
        .*, .in_data(frames[k*PIXEL_W+:PIXEL_W]), .in_valid(frames_valid[k]),
        .in_ready(frames_ready[k]), .next_y(y), .loaded(loaded[k]), .x(fetch_x), .y(fetch_y),
        .is_second(fetch_is_second), .shift(shifts[k*2*VECTOR_W+:2*VECTOR_W]),
        .samples(fetched[k*COMPONENTS*CUBIC_W+:COMPONENTS*CUBIC_W])
    );
  end
  sideband_delay #(
      .WIDTH(SHARE_FRAC + 1), .DEPTH(TRAJECTORY_LATENCY + CUBIC_LATENCY)
  ) beside_fetch (
      .*, .in_data({share, is_unmoved}), .in_valid(issue && is_second),
      .out_data({fetched_share, fetched_is_unmoved}), .out_valid(is_fetched)
  );
  overlap_fusion #(
      .COMPONENTS(COMPONENTS), .DEPTH(DEPTH), .MOMENT_FRAC(MOMENT_FRAC), .MOVED(MOVED),
      .ESTIMATE(ESTIMATE), .DOUBT(DOUBT), .OUTPUT(OUTPUT)
  ) fusion (.*, .moment(shown), .share(fetched_share), .is_unmoved(fetched_is_unmoved));

endmodule
