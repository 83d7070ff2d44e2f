// A vector for each block, and the two frames that it lies between, the earlier lowest. `hints` are
// a RECURSIVE search's last vectors, a LAYERED search's coarser ones, or the SUPPLIED vectors.
// With HALVINGS, a layered search finds the coarser ones itself, and drops `hints`.
// Those of MIDWAY blocks are half the motion; the others belong to the later frame's blocks.
module frame_motion
  import goldpel_pkg::*, motion_pkg::*, layer_pkg::*;
#(
    parameter int PIXEL_W = 8,
    parameter int DEPTH = 8,
    parameter int MAX_WIDTH = 512,
    parameter int SEARCH = RECURSIVE,
    /* verilator lint_off UNUSEDPARAM */  // Only a layered search has these.
    parameter logic [6*32-1:0] LAYER_NODES = USUAL_LAYER_NODES,
    parameter int MODES = 15,  // A bit for each that a layered search may choose.
    parameter int HALVINGS = 0,
    /* verilator lint_on UNUSEDPARAM */
    parameter bit MIDWAY = 1,
    parameter int RANGE_X = 16,
    parameter int RANGE_Y = 6,
    localparam int FOUND_BUS_W = whole_bytes(found_width_of(SEARCH))
) (
    input  logic                   clk,
    input  logic                   rst,
    input  logic                   restart,             // The reset between pictures.
    input  logic [     SIZE_W-1:0] line_width,          // Of this picture, in pixels.
    input  logic [     SIZE_W-1:0] lines,               // In this frame or field.
    input  logic [     SIZE_W-1:0] block_columns,       // Blocks across the picture.
    input  logic [     SIZE_W-1:0] block_rows,          // Blocks down the picture.
    input  logic [  2*PIXEL_W-1:0] pixels,              // One of each frame, the earlier lowest.
    input  logic [            1:0] pixels_valid,
    output logic [            1:0] pixels_ready,
    input  logic [ 2*VECTOR_W-1:0] hints,               // A vector for each block.
    input  logic                   hints_valid,
    output logic                   hints_ready,
    output logic [  2*PIXEL_W-1:0] frames,              // The same, once the search has them.
    output logic [            1:0] frames_valid,
    input  logic [            1:0] frames_ready,
    output logic [ 2*VECTOR_W-1:0] vector,              // One for each block.
    output logic                   vector_valid,
    input  logic                   vector_ready,
    output logic                   finished,            // The last vector has left the port.

    output logic [FOUND_BUS_W-1:0] m_axis_found_tdata,  // A block's vector; see motion_pkg.
    output logic                   m_axis_found_tvalid,
    input  logic                   m_axis_found_tready,
    output logic [            0:0] m_axis_found_tuser,
    output logic                   m_axis_found_tlast
);

  parameter_check #(.HOLDS(DEPTH >= 8), .MESSAGE("DEPTH must be at least 8")) check_depth ();
  parameter_check #(
      .HOLDS(SEARCH == RECURSIVE || SEARCH == SUPPLIED || SEARCH == LAYERED),
      .MESSAGE("SEARCH must be RECURSIVE, SUPPLIED or LAYERED")
  ) check_search ();

  localparam bit SEARCHES = SEARCH != SUPPLIED;
  localparam int FOUND_W = found_width_of(SEARCH);

  logic [FOUND_W-1:0] reported;
  logic [2*VECTOR_W-1:0] found;
  logic [2*GUIDE_W-1:0] guides;
  logic [2*VECTOR_W-1:0] given;
  logic [1:0] held_valid, held_ready, guides_valid, guides_ready;
  logic given_valid, given_ready;
  logic found_valid, found_ready, queue_ready, port_ready, unused_fid;

  if (SEARCH == LAYERED && HALVINGS > 0) begin : every_layer
    logic unused_hints;

    assign {unused_hints, hints_ready} = {^{hints, hints_valid}, 1'b1};

    coarse_layers #(
        .PIXEL_W(PIXEL_W), .DEPTH(DEPTH), .HALVINGS(HALVINGS), .NODES(LAYER_NODES),
        .ALLOWED(4'(MODES)), .LATER(32'(MIDWAY)), .RANGE_X(RANGE_X), .RANGE_Y(RANGE_Y),
        .MAX_WIDTH(MAX_WIDTH)
    ) coarser (
        .clk, .restart, .line_width, .lines, .pixels, .pixels_valid, .pixels_ready,
        .waited(frames), .waited_valid(held_valid), .waited_ready(held_ready), .hints(given),
        .hints_valid(given_valid), .hints_ready(given_ready)
    );
  end else begin : one_layer
    assign {frames, held_valid, pixels_ready} = {pixels, pixels_valid, held_ready};
    assign {given, given_valid, hints_ready} = {hints, hints_valid, given_ready};
  end

  assign guides = {frames[PIXEL_W+DEPTH-1-:GUIDE_W], frames[DEPTH-1-:GUIDE_W]};
  assign guides_valid = held_valid & frames_ready;
  assign frames_valid = held_valid & guides_ready;
  assign held_ready = frames_ready & guides_ready;
  assign found_ready = queue_ready && port_ready;

  if (SEARCH == LAYERED) begin : layered
    logic [1:0] found_mode;

    layered_search #(
        .NODES(LAYER_NODES), .ALLOWED(4'(MODES)), .LATER(32'(MIDWAY)), .RANGE_X(RANGE_X),
        .RANGE_Y(RANGE_Y), .MAX_WIDTH(MAX_WIDTH)
    ) search (
        .clk, .restart, .line_width, .lines, .block_columns, .block_rows,
        .guides, .guides_valid, .guides_ready, .hints(given), .hints_valid(given_valid),
        .hints_ready(given_ready), .found, .found_mode, .found_valid, .found_ready
    );
    assign reported = {VECTOR_W'(found_mode), found};
  end else if (SEARCHES) begin : recursive
    logic [COST_W-1:0] unused_cost;
    logic unused_ready;

    candidate_search #(
        .SEARCH(RECURSIVE), .PICTURES(2), .LATER(32'(MIDWAY)), .RANGE_X(RANGE_X), .RANGE_Y(RANGE_Y),
        .MAX_WIDTH(MAX_WIDTH)
    ) search (
        .clk, .restart, .bottom(1'b0), .line_width, .heights({2{lines}}), .block_columns,
        .block_rows, .guides, .guides_valid, .guides_ready, .hints(given),
        .hints_valid(given_valid), .hints_ready(given_ready), .affine(AFFINE_W'(0)),
        .affine_valid(1'b0), .affine_ready(unused_ready), .found,
        .found_cost(unused_cost), .found_valid, .found_ready
    );
    assign reported = found;
  end else begin : supplied
    logic unused_size;

    assign unused_size = ^{line_width, lines, guides, guides_valid};
    assign {guides_ready, found_valid, given_ready} = {2'b11, given_valid, found_ready};
    assign found = bounded(given, RANGE_X, RANGE_Y);
    assign reported = found;
  end

  // Supplied vectors are known outside already, so their port is held in reset.
  frame_emitter #(.WIDTH(FOUND_W)) emitter (
      .clk, .rst(rst || !SEARCHES), .restart, .finished,
      .width(block_columns), .height(block_rows), .fid(1'b0),
      .pixel(reported), .pixel_valid(found_valid && queue_ready), .pixel_ready(port_ready),
      .m_axis_tdata(m_axis_found_tdata), .m_axis_tvalid(m_axis_found_tvalid),
      .m_axis_tready(m_axis_found_tready), .m_axis_tuser(m_axis_found_tuser),
      .m_axis_tlast(m_axis_found_tlast), .m_axis_fid(unused_fid)
  );

  // Lines reach the search and its user together. A user that reads further down than the search
  // can only have those lines once the search has moved on, so the vectors have to wait here.
  localparam int ROWS_AHEAD = SEARCHES ? RANGE_Y / BLOCK_ROWS + 3 : 1;

  stream_fifo #(.WIDTH(2 * VECTOR_W), .DEPTH(ROWS_AHEAD * MAX_WIDTH / BLOCK_WIDTH)) queue (
      .clk, .rst(restart), .in_data(found), .in_valid(found_valid && port_ready),
      .in_ready(queue_ready), .out_data(vector), .out_valid(vector_valid), .out_ready(vector_ready)
  );

endmodule
