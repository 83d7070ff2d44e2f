// retime=obmc: each pixel is fetched from both frames along the vectors of the four nearest blocks,
// and once unmoved. Across a cut the temporal phase is rounded, which shows the nearer frame.
//
// Latency: the next frame, and the larger of 2 * RANGE_Y + 3 and RANGE_Y + 7 lines.
// Rate: 10 clocks an output pixel.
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
    parameter int MOMENT = node(UNSIGNED, 1, 6, HALF_AWAY, SATURATE),  // The temporal phase.
    parameter int SHIFT = node(SIGNED, 7, 2, HALF_UP, SATURATE),
    parameter int MOVED = node(SIGNED, DEPTH + 2, 2, HALF_UP, SATURATE),
    parameter int ESTIMATE = node(SIGNED, DEPTH + 2, 2, HALF_UP, SATURATE),
    parameter int DOUBT = node(UNSIGNED, 1, 4, HALF_UP, SATURATE),  // The fallback weight.
    parameter int OUTPUT = node(UNSIGNED, DEPTH, 0, HALF_UP, SATURATE),
    parameter bit TOP_FID = 0,
    parameter int HALVINGS = 0,  // Of a layered search that finds its own coarser vectors.
    localparam int PIXEL_W = COMPONENTS * DEPTH, BUS_W = whole_bytes(PIXEL_W),
    localparam int FOUND_BUS_W = whole_bytes(found_width_of(SEARCH))
) (
    input  logic                   clk,
    input  logic                   rst,       // Synchronous, active high.
    input  logic [     SIZE_W-1:0] width,     // Pixels in a line.
    input  logic [     SIZE_W-1:0] height,    // Lines in a frame.
    input  logic [           19:0] period,    // Input pictures for each output, over `period_unit`.
    input  logic [           19:0] period_unit,  // The denominator of `period`.

    input  logic [      BUS_W-1:0] s_axis_tdata,  // Pixels, the leftmost lowest.
    input  logic                   s_axis_tvalid,
    output logic                   s_axis_tready,
    input  logic [            0:0] s_axis_tuser,  // Start of frame.
    input  logic                   s_axis_tlast,  // End of line.
    input  logic                   s_axis_fid,  // TOP_FID in a top field.

    input  logic [      BUS_W-1:0] s_axis_next1_tdata,  // The picture after.
    input  logic                   s_axis_next1_tvalid,
    output logic                   s_axis_next1_tready,
    input  logic [            0:0] s_axis_next1_tuser,
    input  logic                   s_axis_next1_tlast,

    input  logic [ 2*VECTOR_W-1:0] s_axis_vectors_tdata,  // A block's hint or supplied vector.
    input  logic                   s_axis_vectors_tvalid,
    output logic                   s_axis_vectors_tready,
    input  logic [            0:0] s_axis_vectors_tuser,
    input  logic                   s_axis_vectors_tlast,

    input  logic [            7:0] s_axis_cut_tdata,  // Bit 0: the frames lie across a cut.
    input  logic                   s_axis_cut_tvalid,
    output logic                   s_axis_cut_tready,
    input  logic [            0:0] s_axis_cut_tuser,
    input  logic                   s_axis_cut_tlast,

    output logic [FOUND_BUS_W-1:0] m_axis_found_tdata,  // A block's vector; see motion_pkg.
    output logic                   m_axis_found_tvalid,
    input  logic                   m_axis_found_tready,
    output logic [            0:0] m_axis_found_tuser,
    output logic                   m_axis_found_tlast,

    output logic [      BUS_W-1:0] m_axis_tdata,  // Pixels, padded with zeros.
    output logic                   m_axis_tvalid,
    input  logic                   m_axis_tready,
    output logic [            0:0] m_axis_tuser,  // Start of frame.
    output logic                   m_axis_tlast,  // End of line.
    output logic                   m_axis_fid,  // The field; 0 in a frame.

    output logic [   STATUS_W-1:0] status     // Faults and BUSY; see goldpel_pkg.
);

  localparam int GATE_W = larger(BUS_W, 2 * VECTOR_W), PHASE_FRAC = frac_of(MOMENT);

  /* verilator lint_off UNUSEDSIGNAL */  // Padding.
  logic [4*GATE_W-1:0] arrived;
  /* verilator lint_on UNUSEDSIGNAL */
  logic [SIZE_W-1:0] line_width, lines, block_columns, block_rows;
  logic [PHASE_FRAC:0] phase;
  logic [3:0] arrived_valid, arrived_ready;
  logic [PIXEL_W-1:0] pixel;
  logic restart, sides_finished, pixel_valid, pixel_ready;

  retime_shell #(
      .PIXEL_W(PIXEL_W), .PORTS(4), .PHASE(MOMENT), .TOP_FID(TOP_FID), .SEARCH(SEARCH),
      .HINTED(HALVINGS == 0)
  ) shell (
      .clk, .rst, .width, .height, .period, .period_unit,
      .tdata({GATE_W'(s_axis_cut_tdata), GATE_W'(s_axis_vectors_tdata), GATE_W'(s_axis_next1_tdata),
              GATE_W'(s_axis_tdata)}),
      .tvalid({s_axis_cut_tvalid, s_axis_vectors_tvalid, s_axis_next1_tvalid, s_axis_tvalid}),
      .tready({s_axis_cut_tready, s_axis_vectors_tready, s_axis_next1_tready, s_axis_tready}),
      .tuser({s_axis_cut_tuser, s_axis_vectors_tuser, s_axis_next1_tuser, s_axis_tuser}),
      .tlast({s_axis_cut_tlast, s_axis_vectors_tlast, s_axis_next1_tlast, s_axis_tlast}),
      .s_axis_fid, .restart, .line_width, .lines, .block_columns, .block_rows, .phase,
      .arrived, .arrived_valid, .arrived_ready, .sides_finished, .pixel, .pixel_valid, .pixel_ready,
      .m_axis_tdata, .m_axis_tvalid, .m_axis_tready, .m_axis_tuser, .m_axis_tlast, .m_axis_fid,
      .status
  );

  logic [2*PIXEL_W-1:0] frames;
  logic [2*VECTOR_W-1:0] vector;
  logic [1:0] frames_valid, frames_ready;
  logic vector_valid, vector_ready;

  frame_motion #(
      .PIXEL_W(PIXEL_W), .DEPTH(DEPTH), .MAX_WIDTH(MAX_WIDTH), .SEARCH(SEARCH), .MIDWAY(1),
      .LAYER_NODES(LAYER_NODES), .MODES(MODES), .RANGE_X(RANGE_X), .RANGE_Y(RANGE_Y),
      .HALVINGS(HALVINGS)
  ) motion (
      .clk, .rst, .restart, .line_width, .lines, .block_columns, .block_rows,
      .pixels({arrived[GATE_W+:PIXEL_W], arrived[0+:PIXEL_W]}), .pixels_valid(arrived_valid[1:0]),
      .pixels_ready(arrived_ready[1:0]),
      .hints(arrived[2*GATE_W+:2*VECTOR_W]), .hints_valid(arrived_valid[2]),
      .hints_ready(arrived_ready[2]), .frames, .frames_valid, .frames_ready,
      .vector, .vector_valid, .vector_ready, .finished(sides_finished),
      .m_axis_found_tdata, .m_axis_found_tvalid, .m_axis_found_tready, .m_axis_found_tuser,
      .m_axis_found_tlast
  );

  // The cut's beat is never taken from the gate, so it stands for the whole frame.
  localparam logic [PHASE_FRAC:0] WHOLE = 1 << PHASE_FRAC;

  logic [PHASE_FRAC:0] shown;
  logic is_timed;

  assign arrived_ready[3] = 1'b0;

  always_ff @(posedge clk) begin
    shown <= !arrived[3*GATE_W] ? phase : phase > WHOLE >> 1 ? WHOLE : '0;
    is_timed <= arrived_valid[3] && !restart;
  end

  logic [SIZE_W-1:0] x, y;
  logic [2*VECTOR_W-1:0] candidate;
  logic [SHARE_FRAC-1:0] share;
  logic [1:0] loaded;
  logic enable, issue, is_second, is_unmoved;

  assign enable = pixel_ready;

  overlap_walker #(.MAX_WIDTH(MAX_WIDTH)) walker (
      .clk, .restart, .line_width, .lines, .block_columns, .block_rows,
      .vector, .vector_valid, .vector_ready, .may_issue(enable && is_timed && &loaded), .issue, .x,
      .y, .candidate, .share, .is_second, .is_unmoved
  );

  logic [4*VECTOR_W-1:0] shifts;  // To the earlier frame, lowest, and to the later one.
  logic [SIZE_W-1:0] fetch_x, fetch_y;
  logic fetch_is_second, unused_valid;

  for (genvar k = 0; k < 2; k++) begin : axis
    trajectory #(
        .PHASE_FRAC(PHASE_FRAC), .SHIFT(SHIFT), .LIMIT(8 * (k == 0 ? RANGE_X : RANGE_Y))
    ) ends (
        .clk, .enable, .phase(shown), .half(candidate[k*VECTOR_W+:VECTOR_W]),
        .back(shifts[k*VECTOR_W+:VECTOR_W]), .forth(shifts[(2+k)*VECTOR_W+:VECTOR_W])
    );
  end
  sideband_delay #(.WIDTH(2 * SIZE_W + 1), .DEPTH(TRAJECTORY_LATENCY)) beside_trajectory (
      .clk, .restart, .enable, .in_data({x, y, is_second}), .in_valid(issue),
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
        .clk, .restart, .line_width, .lines,
        .in_data(frames[k*PIXEL_W+:PIXEL_W]), .in_valid(frames_valid[k]),
        .in_ready(frames_ready[k]), .enable, .next_y(y), .loaded(loaded[k]), .x(fetch_x),
        .y(fetch_y), .is_second(fetch_is_second), .shift(shifts[k*2*VECTOR_W+:2*VECTOR_W]),
        .samples(fetched[k*COMPONENTS*CUBIC_W+:COMPONENTS*CUBIC_W])
    );
  end
  sideband_delay #(
      .WIDTH(SHARE_FRAC + 1), .DEPTH(TRAJECTORY_LATENCY + CUBIC_LATENCY)
  ) beside_fetch (
      .clk, .restart, .enable, .in_data({share, is_unmoved}), .in_valid(issue && is_second),
      .out_data({fetched_share, fetched_is_unmoved}), .out_valid(is_fetched)
  );
  overlap_fusion #(
      .COMPONENTS(COMPONENTS), .DEPTH(DEPTH), .PHASE_FRAC(PHASE_FRAC), .MOVED(MOVED),
      .ESTIMATE(ESTIMATE), .FALLBACK(DOUBT), .OUTPUT(OUTPUT)
  ) fusion (
      .clk, .restart, .enable, .phase(shown), .fetched, .share(fetched_share),
      .is_unmoved(fetched_is_unmoved), .is_fetched, .pixel, .pixel_valid
  );

endmodule
