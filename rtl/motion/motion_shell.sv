// field_shell with a motion search: everything in a compensated deinterlacer but its arithmetic.
//
// Beside `rows` it shows `moved`: MOVED_ROWS of each picture along the block's vector, in the same
// order, with MOVED_FRAC fraction bits. Ports 0 to 3 are the current field, prev2, prev1 and next1.
// A fifth is next2 or, with a FRAME_AGE, the whole frame that was put out so many fields ago.
//
// The side ports carry a beat for each block, or for `affine` two lines of three parameters.
module motion_shell
  import goldpel_pkg::*, motion_pkg::*;
#(
    parameter int COMPONENTS = 1,
    parameter int DEPTH = 8,
    parameter int MAX_WIDTH = 2048,
    parameter bit TOP_FID = 0,
    parameter bit MARKS_FIELD = 0,  // A frame keeps its field's fid, for a core that follows.
    parameter int SEARCH = RECURSIVE,
    parameter int RANGE_X = 16,
    parameter int RANGE_Y = 4,
    parameter int PORTS = 4,
    parameter int FRAME_AGE = 0,
    parameter logic [4*PORTS-1:0] ROWS = 'h0002,
    parameter logic [4*PORTS-1:0] MOVED_ROWS = 'h1100,
    localparam int WIDTH = COMPONENTS * DEPTH, BUS_W = whole_bytes(WIDTH),
    localparam int ROWS_W = digit_sum(32'(ROWS), PORTS) * WIDTH,
    localparam int MOVED_W = digit_sum(32'(MOVED_ROWS), PORTS) * COMPONENTS * (DEPTH + MOVED_FRAC)
) (
    input  logic                   clk,
    input  logic                   rst,
    input  logic [     SIZE_W-1:0] width,            // Pixels in a line.
    input  logic [     SIZE_W-1:0] height,           // Lines in a frame.
    input  logic [            1:0] keep_fields,      // Which give a frame: bit 0 top, bit 1 bottom.

    input  logic [PORTS*BUS_W-1:0] tdata,            // A beat of each port, port 0 lowest.
    input  logic [      PORTS-1:0] tvalid,
    output logic [      PORTS-1:0] tready,
    input  logic [      PORTS-1:0] tuser,            // Start of frame.
    input  logic [      PORTS-1:0] tlast,            // End of line.
    input  logic                   s_axis_fid,

    input  logic [ 2*VECTOR_W-1:0] s_axis_vectors_tdata,  // A block's hint or supplied vector.
    input  logic                   s_axis_vectors_tvalid,
    output logic                   s_axis_vectors_tready,
    input  logic [            0:0] s_axis_vectors_tuser,
    input  logic                   s_axis_vectors_tlast,

    input  logic [   AFFINE_W-1:0] s_axis_affine_tdata,  // Global motion; see affine_vectors.
    input  logic                   s_axis_affine_tvalid,
    output logic                   s_axis_affine_tready,
    input  logic [            0:0] s_axis_affine_tuser,
    input  logic                   s_axis_affine_tlast,

    output logic                   restart,          // The reset between pictures.
    output logic [     SIZE_W-1:0] line_width,       // Of this picture, in pixels.
    output logic                   bottom,           // This is a bottom field.
    output logic [     ROWS_W-1:0] rows,             // Around the missing pixel.
    output logic [    MOVED_W-1:0] moved,            // Along the vector.
    output logic [ 2*VECTOR_W-1:0] vector,           // Of the pixel's block.
    output logic [     COST_W-1:0] mismatch,         // That vector's cost.
    output logic [      WIDTH-1:0] kept,             // The field's own pixel of the pair of lines.
    output logic                   rows_valid,
    input  logic                   rows_ready,
    input  logic [      WIDTH-1:0] missing,          // The method's result.
    input  logic [      WIDTH-1:0] pair_kept,        // `kept`, in step with `missing`.
    input  logic                   pair_valid,
    output logic                   pair_ready,

    output logic [ 2*VECTOR_W-1:0] m_axis_found_tdata,  // A block's vector; see motion_pkg.
    output logic                   m_axis_found_tvalid,
    input  logic                   m_axis_found_tready,
    output logic [            0:0] m_axis_found_tuser,
    output logic                   m_axis_found_tlast,

    output logic [      BUS_W-1:0] m_axis_tdata,     // Pixels, padded with zeros.
    output logic                   m_axis_tvalid,
    input  logic                   m_axis_tready,
    output logic [            0:0] m_axis_tuser,
    output logic                   m_axis_tlast,
    output logic                   m_axis_fid,

    output logic [   STATUS_W-1:0] status            // Faults and BUSY; see goldpel_pkg.
);

  parameter_check #(.HOLDS(DEPTH >= 8), .MESSAGE("DEPTH must be at least 8")) check_depth ();
  parameter_check #(
      .HOLDS(SEARCH >= RECURSIVE && SEARCH <= SUPPLIED),
      .MESSAGE("SEARCH must be RECURSIVE, FULL, GLOBAL or SUPPLIED")
  ) check_search ();

  localparam int BELOW = digit_sum(32'(ROWS), 1) / 2;
  localparam int MAX_COLUMNS = MAX_WIDTH / BLOCK_WIDTH;

  // The side inputs follow the pictures through the gate, as many of them as the search reads.
  localparam int ALL = PORTS + 2, GATED = PORTS + (SEARCH == FULL ? 0 : SEARCH == GLOBAL ? 2 : 1);
  localparam int GATE_W = larger(BUS_W, AFFINE_W);

  logic [SIZE_W-1:0] pairs, block_columns, block_rows;
  logic [PORTS*SIZE_W-1:0] heights;
  logic [PORTS*GATE_W-1:0] wide_tdata;
  logic [GATED*GATE_W-1:0] gated;
  logic [GATED-1:0] gated_tready, gated_valid;
  logic [PORTS*WIDTH-1:0] pixels;
  logic [PORTS-1:0] pixels_valid, pixels_ready, taken;
  logic [4*GUIDE_W-1:0] guides;
  logic [3:0] guides_valid, guides_ready;
  logic is_bottom, frame_finished, found_finished, hints_ready, affine_ready;

  field_t settings, latched;

  assign is_bottom = s_axis_fid != TOP_FID;
  assign settings.width = width;
  assign settings.height = height;
  assign settings.bottom = is_bottom;
  assign settings.discard = !keep_fields[is_bottom];
  assign {line_width, bottom} = {latched.width, latched.bottom};
  assign {s_axis_affine_tready, s_axis_vectors_tready, tready} = ALL'(gated_tready);

  always_ff @(posedge clk) begin
    pairs <= field_lines(latched.height, 1'b0);
    block_columns <= line_width + SIZE_W'(BLOCK_WIDTH - 1) >> $clog2(BLOCK_WIDTH);
    block_rows <= pairs + SIZE_W'(BLOCK_ROWS - 1) >> $clog2(BLOCK_ROWS);
  end

  frame_gate #(.PORTS(GATED), .WIDTHS(GATED), .WIDTH(GATE_W), .SETTINGS_W($bits(field_t))) gate (
      .clk, .rst, .restart, .status, .discard(latched.discard),
      .finished(frame_finished && found_finished),
      .tdata((GATED * GATE_W)'({GATE_W'(s_axis_affine_tdata), GATE_W'(s_axis_vectors_tdata),
                                wide_tdata})),
      .tvalid(GATED'({s_axis_affine_tvalid, s_axis_vectors_tvalid, tvalid})), .tready(gated_tready),
      .tuser(GATED'({s_axis_affine_tuser, s_axis_vectors_tuser, tuser})),
      .tlast(GATED'({s_axis_affine_tlast, s_axis_vectors_tlast, tlast})),
      .settings, .latched,
      .width((GATED * SIZE_W)'({SIZE_W'(3), block_columns, {PORTS{line_width}}})),
      .heights((GATED * SIZE_W)'({SIZE_W'(2), block_rows, heights})),
      .pixels(gated), .pixels_valid(gated_valid),
      .pixels_ready(GATED'({affine_ready, hints_ready, taken}))
  );

  /* verilator lint_off UNUSEDSIGNAL */  // Padding, and the side inputs that this search lacks.
  logic [ALL*GATE_W-1:0] arrived;
  logic [ALL-1:0] arrived_valid;
  /* verilator lint_on UNUSEDSIGNAL */

  assign {arrived, arrived_valid} = {(ALL * GATE_W)'(gated), ALL'(gated_valid)};

  for (genvar p = 0; p < PORTS; p++) begin : picture
    localparam bit IS_FRAME = FRAME_AGE != 0 && p == PORTS - 1;
    localparam bit OTHER_PARITY = time_of(p) % 2 != 0;

    assign wide_tdata[p*GATE_W+:GATE_W] = GATE_W'(tdata[p*BUS_W+:BUS_W]);
    assign pixels[p*WIDTH+:WIDTH] = arrived[p*GATE_W+:WIDTH];

    always_ff @(posedge clk) begin
      heights[p*SIZE_W+:SIZE_W] <=
          IS_FRAME ? latched.height : field_lines(latched.height, bottom != OTHER_PARITY);
    end

    if (p < 4) begin : searched
      assign guides[p*GUIDE_W+:GUIDE_W] = arrived[p*GATE_W+DEPTH-1-:GUIDE_W];
      assign guides_valid[p] = arrived_valid[p] && pixels_ready[p];
      assign pixels_valid[p] = arrived_valid[p] && guides_ready[p];
      assign taken[p] = pixels_ready[p] && guides_ready[p];
    end else begin : only_shown
      assign pixels_valid[p] = arrived_valid[p];
      assign taken[p] = pixels_ready[p];
    end
  end

  typedef struct packed {
    logic [    COST_W-1:0] cost;
    logic [2*VECTOR_W-1:0] vector;
  } match_t;

  match_t searched, queued, shown, block;
  logic [2*VECTOR_W-1:0] found;
  logic [COST_W-1:0] found_cost;
  logic found_valid, found_ready, searched_valid, queue_ready, port_ready, queued_valid;
  logic queued_ready, shown_valid, shown_ready, block_valid, block_ready, unused_advance;
  logic [1:0] unused_fraction;

  if (SEARCH == FULL) begin : exhaustive
    full_search #(.RANGE_X(RANGE_X), .RANGE_Y(RANGE_Y), .MAX_WIDTH(MAX_WIDTH)) search (
        .clk, .restart, .line_width, .heights(heights[4*SIZE_W-1:0]), .block_columns, .block_rows,
        .guides, .guides_valid, .guides_ready, .found, .found_cost, .found_valid, .found_ready
    );
    assign {hints_ready, affine_ready} = '0;
  end else begin : selective
    candidate_search #(
        .SEARCH(SEARCH), .RANGE_X(RANGE_X), .RANGE_Y(RANGE_Y), .MAX_WIDTH(MAX_WIDTH)
    ) search (
        .clk, .restart, .bottom, .line_width, .heights(heights[4*SIZE_W-1:0]), .block_columns,
        .block_rows, .guides, .guides_valid, .guides_ready,
        .hints(arrived[PORTS*GATE_W+:2*VECTOR_W]), .hints_valid(arrived_valid[PORTS]), .hints_ready,
        .affine(arrived[(PORTS+1)*GATE_W+:AFFINE_W]), .affine_valid(arrived_valid[PORTS+1]),
        .affine_ready, .found, .found_cost, .found_valid, .found_ready
    );
  end

  skid_buffer #(.WIDTH($bits(match_t))) after_search (
      .clk, .rst(restart), .in_data({found_cost, found}), .in_valid(found_valid),
      .in_ready(found_ready), .out_data(searched), .out_valid(searched_valid),
      .out_ready(queue_ready && port_ready)
  );

  // Supplied vectors are known outside already, so their port is held in reset.
  localparam bit IS_SUPPLIED = SEARCH == SUPPLIED;

  logic unused_fid;

  frame_emitter #(.WIDTH(2 * VECTOR_W)) found_emitter (
      .clk, .rst(rst || IS_SUPPLIED), .restart, .finished(found_finished),
      .width(block_columns), .height(block_rows), .fid(1'b0),
      .pixel(searched.vector), .pixel_valid(searched_valid && queue_ready),
      .pixel_ready(port_ready),
      .m_axis_tdata(m_axis_found_tdata), .m_axis_tvalid(m_axis_found_tvalid),
      .m_axis_tready(m_axis_found_tready), .m_axis_tuser(m_axis_found_tuser),
      .m_axis_tlast(m_axis_found_tlast), .m_axis_fid(unused_fid)
  );

  // The search works on the next row of blocks while this one is shown four times over.
  stream_fifo #(.WIDTH($bits(match_t)), .DEPTH(MAX_COLUMNS)) next_blocks (
      .clk, .rst(restart),
      .in_data(searched), .in_valid(searched_valid && port_ready), .in_ready(queue_ready),
      .out_data(queued), .out_valid(queued_valid), .out_ready(queued_ready)
  );
  line_window #(
      .WIDTH($bits(match_t)), .TAPS(1), .FRAC(2), .MAX_WIDTH(MAX_COLUMNS), .REPEATS(1)
  ) blocks (
      .clk, .restart, .line_width(block_columns), .in_size(block_rows), .out_size(pairs),
      .start((WHOLE_W + 2)'(0)), .step((WHOLE_W + 2)'(1)),
      .in_data(queued), .in_valid(queued_valid), .in_ready(queued_ready),
      .window(shown), .window_valid(shown_valid), .window_ready(shown_ready),
      .advance(unused_advance), .fraction(unused_fraction)
  );
  skid_buffer #(.WIDTH($bits(match_t))) before_rows (
      .clk, .rst(restart), .in_data(shown), .in_valid(shown_valid), .in_ready(shown_ready),
      .out_data(block), .out_valid(block_valid), .out_ready(block_ready)
  );
  moved_rows #(
      .COMPONENTS(COMPONENTS), .DEPTH(DEPTH), .MAX_WIDTH(MAX_WIDTH), .RANGE_Y(RANGE_Y),
      .PORTS(PORTS), .FRAME_AGE(FRAME_AGE), .ROWS(ROWS), .MOVED_ROWS(MOVED_ROWS)
  ) compensator (
      .clk, .restart, .bottom, .line_width, .heights, .pixels, .pixels_valid, .pixels_ready,
      .block_vector(block.vector), .block_mismatch(block.cost), .block_valid, .block_ready, .rows,
      .moved, .vector, .mismatch, .rows_valid, .rows_ready
  );

  assign kept = bottom ? rows[BELOW*WIDTH+:WIDTH] : rows[(BELOW-1)*WIDTH+:WIDTH];

  // Pairs come evenly, one in two clocks, but the interleaver takes a line of them in a burst.
  logic [WIDTH-1:0] upper, lower, pixel;
  logic burst_valid, burst_ready, pixel_valid, pixel_ready;

  stream_fifo #(.WIDTH(2 * WIDTH), .DEPTH(MAX_WIDTH / 2)) waiting_pairs (
      .clk, .rst(restart),
      .in_data(bottom ? {pair_kept, missing} : {missing, pair_kept}),
      .in_valid(pair_valid), .in_ready(pair_ready),
      .out_data({lower, upper}), .out_valid(burst_valid), .out_ready(burst_ready)
  );
  line_interleaver #(.WIDTH(WIDTH), .MAX_WIDTH(MAX_WIDTH)) interleaver (
      .clk, .restart, .line_width, .upper, .lower,
      .pair_valid(burst_valid), .pair_ready(burst_ready), .pixel, .pixel_valid, .pixel_ready
  );
  frame_emitter #(.WIDTH(WIDTH)) emitter (
      .clk, .rst, .restart, .width(line_width), .height(latched.height),
      .fid(MARKS_FIELD && bottom != TOP_FID), .pixel, .pixel_valid, .pixel_ready,
      .finished(frame_finished),
      .m_axis_tdata, .m_axis_tvalid, .m_axis_tready, .m_axis_tuser, .m_axis_tlast, .m_axis_fid
  );

endmodule
