// A frame-rate converter's ports. The store sends a frame once for each output that follows it; see
// rate_follower. Port 0 is that frame and port 1 the next. Then come, as far as PORTS goes, a
// vector for each block, and one beat that says whether the two frames lie across a cut.
module retime_shell
  import goldpel_pkg::*, motion_pkg::*;
#(
    parameter int PIXEL_W = 8,
    parameter int PORTS = 4,
    parameter int SEARCH = RECURSIVE,  // A layered one takes vectors for half the blocks each way.
    parameter bit HINTED = 1,  // If not, nothing is read from the vectors' port.
    parameter int PHASE = node(UNSIGNED, 1, 6, HALF_AWAY, SATURATE),
    parameter bit TOP_FID = 0,
    parameter bit ONLY_FRAMES = 0,  // Every port has a frame, and a broken one is completed.
    localparam int BUS_W = whole_bytes(PIXEL_W), GATE_W = larger(BUS_W, 2 * VECTOR_W)
) (
    input  logic                    clk,
    input  logic                    rst,
    input  logic [      SIZE_W-1:0] width,    // Pixels in a line.
    input  logic [      SIZE_W-1:0] height,   // Lines in a frame.
    input  logic [            19:0] period,   // Input pictures for each output, over `period_unit`.
    input  logic [            19:0] period_unit,  // The denominator of `period`.

    input  logic [PORTS*GATE_W-1:0] tdata,    // A beat of each port, port 0 lowest.
    input  logic [       PORTS-1:0] tvalid,
    output logic [       PORTS-1:0] tready,
    input  logic [       PORTS-1:0] tuser,    // Start of frame.
    input  logic [       PORTS-1:0] tlast,    // End of line.
    input  logic                    s_axis_fid,

    output logic                    restart,  // The reset between pictures.
    output logic [      SIZE_W-1:0] line_width,  // Of this picture, in pixels.
    output logic [      SIZE_W-1:0] lines,    // In this frame or field.
    output logic [      SIZE_W-1:0] block_columns,  // Blocks across the picture.
    output logic [      SIZE_W-1:0] block_rows,  // Blocks down the picture.
    output logic [frac_of(PHASE):0] phase,    // Temporal: 0 at this picture, 1 at the next.
    output logic [PORTS*GATE_W-1:0] arrived,  // A well-formed beat of each port.
    output logic [       PORTS-1:0] arrived_valid,
    input  logic [       PORTS-1:0] arrived_ready,
    input  logic                    sides_finished,  // The side outputs have.
    input  logic [     PIXEL_W-1:0] pixel,    // The result.
    input  logic                    pixel_valid,
    output logic                    pixel_ready,

    output logic [       BUS_W-1:0] m_axis_tdata,  // Pixels, padded with zeros.
    output logic                    m_axis_tvalid,
    input  logic                    m_axis_tready,
    output logic [             0:0] m_axis_tuser,
    output logic                    m_axis_tlast,
    output logic                    m_axis_fid,

    output logic [    STATUS_W-1:0] status    // Faults and BUSY; see goldpel_pkg.
);

  localparam int PHASE_FRAC = frac_of(PHASE);

  // To the gate, a port that is not read always shows a frame of one beat.
  localparam logic [PORTS-1:0] UNREAD = PORTS'({!HINTED, 2'b00});

  function automatic logic [SIZE_W-1:0] hinted(input logic [SIZE_W-1:0] blocks);
    return !HINTED ? SIZE_W'(1) : SEARCH == LAYERED ? blocks + 1'b1 >> 1 : blocks;
  endfunction

  logic signed [signed_width_of(PHASE)-1:0] rounded;
  logic [PORTS-1:0] gated_valid;
  logic is_due, finished, is_settled, unused_fid, unused_moves_on;

  assign unused_fid = s_axis_fid ^ TOP_FID;  // Frames are progressive.
  assign block_columns = line_width + SIZE_W'(BLOCK_WIDTH - 1) >> $clog2(BLOCK_WIDTH);
  assign block_rows = lines + SIZE_W'(BLOCK_ROWS - 1) >> $clog2(BLOCK_ROWS);

  typedef struct packed {
    logic [SIZE_W-1:0] width;
    logic [SIZE_W-1:0] height;
    logic              discard;
  } settings_t;

  settings_t settings, latched;

  assign settings.width = width;
  assign settings.height = height;
  assign settings.discard = !is_due;
  assign {line_width, lines} = {latched.width, latched.height};

  logic [PORTS*SIZE_W-1:0] widths, heights;

  assign widths = ONLY_FRAMES ? {PORTS{line_width}}
      : (PORTS * SIZE_W)'({SIZE_W'(1), hinted(block_columns), {2{line_width}}});
  assign heights = ONLY_FRAMES ? {PORTS{lines}}
      : (PORTS * SIZE_W)'({SIZE_W'(1), hinted(block_rows), {2{lines}}});

  frame_gate #(
      .PORTS(PORTS), .WIDTHS(PORTS), .WIDTH(GATE_W), .SETTINGS_W($bits(settings_t)),
      .COMPLETES(ONLY_FRAMES)
  ) gate (
      .clk, .rst,
      .tdata, .tvalid(tvalid | UNREAD), .tready, .tuser(tuser | UNREAD), .tlast(tlast | UNREAD),
      .settings, .latched, .width(widths), .heights,
      .discard(latched.discard), .finished(finished && sides_finished), .restart, .status,
      .pixels(arrived), .pixels_valid(gated_valid),
      .pixels_ready(is_settled ? arrived_ready : PORTS'(0))
  );
  rate_follower #(.PHASE(PHASE)) follower (
      .clk, .rst, .restart, .period, .period_unit, .taken(tvalid[0] && tready[0] && tuser[0]),
      .is_due, .moves_on(unused_moves_on), .phase(rounded)
  );
  range_clamp #(
      .IN_W(signed_width_of(PHASE)), .OUT_W(PHASE_FRAC + 1), .HIGH(1 << PHASE_FRAC), .LOW(0)
  ) in_time (.value(rounded), .result(phase));
  delay_line #(.DEPTH(PHASE_FRAC + 5)) for_phase (
      .clk, .clear(restart), .enable(1'b1), .value(1'b1), .delayed(is_settled)
  );

  assign arrived_valid = is_settled ? gated_valid : '0;

  frame_emitter #(.WIDTH(PIXEL_W)) emitter (
      .clk, .rst, .restart, .width(line_width), .height(lines), .fid(1'b0),
      .pixel, .pixel_valid, .pixel_ready, .finished,
      .m_axis_tdata, .m_axis_tvalid, .m_axis_tready, .m_axis_tuser, .m_axis_tlast, .m_axis_fid
  );

endmodule
