// For each two frames, one beat: 1 if they are of different scenes. Their thumbnails are blurred,
// and then shifted against each other until their mean difference is small enough. If no shift
// within the reach does that, it is a cut.
//
// Latency: the frames, and then a clock for each cell and shift that is tried.
// Rate: a pixel a clock while the frames come.
module cut_detector
  import goldpel_pkg::*;
#(
    parameter int COMPONENTS = 1,
    parameter int DEPTH = 8,
    parameter int MAX_COLUMNS = 64,
    parameter int MAX_ROWS = 64,
    /* verilator lint_off UNUSEDPARAM */  // Frames are progressive.
    parameter bit TOP_FID = 0,
    /* verilator lint_on UNUSEDPARAM */
    localparam int BUS_W = whole_bytes(COMPONENTS * DEPTH), SUM_W = 27
) (
    input  logic                clk,
    input  logic                rst,
    input  logic [  SIZE_W-1:0] width,         // Pixels in a line.
    input  logic [  SIZE_W-1:0] height,        // Lines in a frame.
    input  logic [         7:0] side,          // Of a cell, in pixels.
    input  logic [  SIZE_W-1:0] columns,       // Of cells.
    input  logic [  SIZE_W-1:0] rows,
    input  logic [  SIZE_W-1:0] reach_across,  // The longest shift, in cells.
    input  logic [  SIZE_W-1:0] reach_down,
    input  logic [   SUM_W-1:0] least_change,  // Of a blurred cell: up to this, it is no cut.

    /* verilator lint_off UNUSEDSIGNAL */  // Only the first component's top bits.
    input  logic [   BUS_W-1:0] s_axis_tdata,
    input  logic                s_axis_tvalid,
    output logic                s_axis_tready,
    input  logic [         0:0] s_axis_tuser,
    input  logic                s_axis_tlast,
    input  logic                s_axis_fid,

    input  logic [   BUS_W-1:0] s_axis_next1_tdata,
    /* verilator lint_on UNUSEDSIGNAL */
    input  logic                s_axis_next1_tvalid,
    output logic                s_axis_next1_tready,
    input  logic [         0:0] s_axis_next1_tuser,
    input  logic                s_axis_next1_tlast,

    output logic [         7:0] m_axis_tdata,
    output logic                m_axis_tvalid,
    input  logic                m_axis_tready,
    output logic [         0:0] m_axis_tuser,
    output logic                m_axis_tlast,
    output logic                m_axis_fid,

    output logic [STATUS_W-1:0] status         // Faults and BUSY; see goldpel_pkg.
);

  localparam int COLUMN_W = $clog2(MAX_COLUMNS), ROW_W = $clog2(MAX_ROWS);
  localparam int CELL_W = ROW_W + COLUMN_W, TOTAL_W = SUM_W + CELL_W + 2;

  // Each step but the first and the last goes over the cells, and is followed by a rest.
  // Step 2 sums each cell's distance from its frame's mean.
  localparam logic [2:0] GATHERING = 0, BLURRING = 1, SHIFTING = 3, ANSWERING = 4;

  logic [15:0] levels;
  logic [1:0] arrived;
  logic [2:0] state;
  logic restart, finished, line_ends, frame_ends, is_cut, is_whole, is_answering;
  logic unused_latched, unused_ready;

  assign {is_whole, is_answering} = {state != GATHERING, state == ANSWERING};

  frame_gate #(.PORTS(2), .COMPLETES(1)) gate (
      .clk, .rst, .tdata({s_axis_next1_tdata[DEPTH-8+:8], s_axis_tdata[DEPTH-8+:8]}),
      .tvalid({s_axis_next1_tvalid, s_axis_tvalid}), .tready({s_axis_next1_tready, s_axis_tready}),
      .tuser({s_axis_next1_tuser, s_axis_tuser}), .tlast({s_axis_next1_tlast, s_axis_tlast}),
      .settings(1'b0), .latched(unused_latched), .width, .heights({2{height}}), .discard(1'b0),
      .finished, .restart, .status, .pixels(levels), .pixels_valid(arrived),
      .pixels_ready({2{&arrived}})
  );
  raster_counter counter (
      .clk, .restart, .width, .height, .next(&arrived), .line_ends, .frame_ends
  );

  // The scan is over {row, column, tap down, tap across}; only the blur has more than one tap.
  logic [4*SIZE_W-1:0] scan, lasts;
  logic [SIZE_W-1:0] last_tap;
  logic [CELL_W-1:0] own_cell, other_cell, late_cell;
  logic [7:0] rest;
  logic start, scans, scan_ends, counts, is_first_tap, is_last_tap, was_first_tap, was_last_tap;

  assign last_tap = state == BLURRING ? SIZE_W'(2) : '0;
  assign lasts = {rows - 1'b1, columns - 1'b1, last_tap, last_tap};

  scan_counter #(.LEVELS(4), .W(SIZE_W)) scanner (
      .clk, .restart, .start, .lasts, .indices(scan), .valid(scans), .last(scan_ends)
  );

  for (genvar a = 0; a < 2; a++) begin : axis
    logic signed [PLACE_W-1:0] shift, there;
    /* verilator lint_off UNUSEDSIGNAL */  // Beyond the capacity.
    logic [SIZE_W-1:0] own, held, last;
    /* verilator lint_on UNUSEDSIGNAL */
    logic is_inside, is_farthest;

    assign {own, last} = {scan[(2+a)*SIZE_W+:SIZE_W], lasts[(2+a)*SIZE_W+:SIZE_W]};
    assign there = PLACE_W'(own) + (state == BLURRING ? PLACE_W'(scan[a*SIZE_W+:2]) - 1'b1 : shift);
    assign is_inside = there >= 0 && there <= $signed(PLACE_W'(last));
    assign held = is_inside ? SIZE_W'(there) : own;
    assign is_farthest = -shift == PLACE_W'(a == 0 ? reach_across : reach_down);

    // Most frames move little, so the shifts go 0, 1, -1, 2, -2 and so on.
    always_ff @(posedge clk) begin
      if (rest == 1 && state == SHIFTING && (a == 0 || axis[0].is_farthest)) begin
        shift <= is_farthest ? '0 : shift > 0 ? -shift : PLACE_W'(1) - shift;
      end
      if (restart) shift <= '0;
    end
  end

  logic [2*SUM_W-1:0] sums;
  logic [CELL_W:0] cells;
  logic has_cell, is_counted;

  cut_thumbnails #(.ROW_W(ROW_W), .COLUMN_W(COLUMN_W), .SUM_W(SUM_W)) thumbnails (
      .clk, .restart, .side, .rows, .columns, .levels, .line_ends, .valid(&arrived),
      .is_whole, .address(other_cell), .sums
  );
  sideband_delay #(.WIDTH(CELL_W + 2), .DEPTH(2)) beside_read (
      .clk, .restart, .enable(1'b1), .in_data({own_cell, is_first_tap, is_last_tap}),
      .in_valid(counts), .out_data({late_cell, was_first_tap, was_last_tap}), .out_valid(has_cell)
  );

  logic [CELL_W-1:0] blurred_cell;
  logic [SUM_W-1:0] enough;
  logic [SUM_W+1:0] term;
  logic [TOTAL_W-1:0] total;
  logic is_blurred, has_term, is_settled;

  assign is_settled = $signed(total) <= 0 || (axis[0].is_farthest && axis[1].is_farthest);

  for (genvar k = 0; k < 2; k++) begin : frame
    logic [CELL_W-1:0] address;
    logic [SUM_W-1:0] blurred, read, value, against, size;
    logic [TOTAL_W-1:0] sum, dividend;
    /* verilator lint_off UNUSEDSIGNAL */  // A mean is no wider than a cell.
    logic [TOTAL_W-1:0] mean;
    /* verilator lint_on UNUSEDSIGNAL */

    assign address = k == 0 ? other_cell : own_cell;
    assign dividend = state == BLURRING ? sum : total + (total << 1) >> 3;
    assign against = state == SHIFTING ? frame[1-k].value : mean[SUM_W-1:0];

    simple_ram #(.WIDTH(SUM_W), .DEPTH(1 << CELL_W)) ram (
        .clk, .write(is_blurred), .write_addr(blurred_cell), .write_data(blurred), .read(1'b1),
        .read_addr(address), .read_data(read)
    );
    // First the frame's mean; then 3/4 of the two frames' mean distance from theirs.
    serial_divider #(.W(TOTAL_W), .DIVISOR_W(CELL_W + 1)) average (
        .clk, .start(rest == 8'(TOTAL_W + 4)), .dividend, .divisor(cells), .quotient(mean)
    );

    always_ff @(posedge clk) begin
      if (has_cell) blurred <= (was_first_tap ? '0 : blurred) + sums[k*SUM_W+:SUM_W];
      if (is_blurred) sum <= sum + TOTAL_W'(blurred);
      if (restart) sum <= '0;
      {value, size} <= {read, value < against ? against - value : value - against};
    end
  end

  always_ff @(posedge clk) begin
    own_cell <= {axis[1].own[ROW_W-1:0], axis[0].own[COLUMN_W-1:0]};
    other_cell <= {axis[1].held[ROW_W-1:0], axis[0].held[COLUMN_W-1:0]};
    counts <= scans && (state == BLURRING || (axis[0].is_inside && axis[1].is_inside));
    is_first_tap <= scan[0+:2*SIZE_W] == 0;
    is_last_tap <= scan[0+:2*SIZE_W] == {2{last_tap}};
    {is_blurred, blurred_cell} <= {has_cell && was_last_tap && state == BLURRING, late_cell};
    if (is_blurred) cells <= cells + 1'b1;

    enough <= frame[0].mean[SUM_W-1:0] > least_change ? frame[0].mean[SUM_W-1:0] : least_change;
    term <= {2'b0, frame[0].size} + (state == SHIFTING ? -{2'b0, enough} : {2'b0, frame[1].size});
    {is_counted, has_term} <= {has_cell && state != BLURRING, is_counted};
    if (has_term) total <= total + TOTAL_W'($signed(term));

    start <= 1'b0;
    if (rest != 0) rest <= rest - 1'b1;
    if (scan_ends) rest <= state == SHIFTING ? 8'd8 : 8'(TOTAL_W + 12);
    if (&arrived && frame_ends) rest <= 8'd8;
    if (rest == 1) begin
      {state, start, total} <= {state + 3'(state != SHIFTING), 1'b1, TOTAL_W'(0)};
      is_cut <= $signed(total) > 0;
      if (state == SHIFTING && is_settled) {state, start} <= {ANSWERING, 1'b0};
    end
    if (restart) {state, rest, start, cells, counts, is_blurred, is_counted, has_term} <= '0;
  end

  frame_emitter #(.WIDTH(1)) emitter (
      .clk, .rst, .restart, .width(SIZE_W'(1)), .height(SIZE_W'(1)), .fid(1'b0), .pixel(is_cut),
      .pixel_valid(is_answering), .pixel_ready(unused_ready), .finished,
      .m_axis_tdata, .m_axis_tvalid, .m_axis_tready, .m_axis_tuser, .m_axis_tlast, .m_axis_fid
  );

endmodule
