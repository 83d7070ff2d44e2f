// The mismatch of two windows of SPAN columns, each placed to a quarter of a pixel.
// Their bilinear samples are subtracted, smoothed downwards by 1 2 1, and summed by size.
// A pair takes RISE + 3 clocks, and many may be under way.
module window_matcher
  import goldpel_pkg::*, pyramid_pkg::*;
#(
    localparam int CORNER_W = 2 * (PLACE_W + 2), WORD_W = 8 * WORD_PIXELS
) (
    input  logic                  clk,
    input  logic                  rst,
    input  logic                  forget,   // This and the next three: see row_fetch.
    input  logic [           2:0] level,
    input  logic [    SIZE_W-1:0] last_x,
    input  logic [    SIZE_W-1:0] last_y,
    input  logic [           5:0] slots,    // Here and below, the earlier picture's is lowest.
    input  logic [2*CORNER_W-1:0] corners,  // {y, x} in quarters, of the row above the block.
    input  logic                  corners_valid,
    output logic                  corners_ready,
    output logic [   SCORE_W-1:0] cost,
    output logic                  cost_valid,

    output logic [ 2*WHERE_W-1:0] where,
    output logic [           1:0] wants,
    input  logic [           1:0] granted,
    input  logic [    WORD_W-1:0] word,
    input  logic [           1:0] arrives
);

  localparam int ROWS = RISE + 3;

  logic [2*CORNER_W-1:0] next_corners;
  logic [ROWS-1:0] row;  // One bit is set while a pair's rows are asked for.
  logic [1:0] has_room, is_ready;
  logic has_next, is_busy, asks, loads;

  assign asks = is_busy && &has_room;
  assign loads = !is_busy || (row[ROWS-1] && &has_room);

  skid_buffer #(.WIDTH(2 * CORNER_W)) slice (
      .clk, .rst, .in_data(corners), .in_valid(corners_valid), .in_ready(corners_ready),
      .out_data(next_corners), .out_valid(has_next), .out_ready(loads)
  );

  always_ff @(posedge clk) begin
    if (loads) {row, is_busy} <= {ROWS'(1), has_next};
    else if (asks) row <= row << 1;
    if (rst) is_busy <= 1'b0;
  end

  for (genvar p = 0; p < 2; p++) begin : picture
    logic [(SPAN+1)*8-1:0] pixels;
    logic [SPAN*12-1:0] samples;
    logic [PLACE_W-1:0] x, y;
    logic [1:0] right, lower, across, down, late_down;
    /* verilator lint_off UNUSEDSIGNAL */  // The two pictures' are the same.
    logic counts, ends, valid;
    /* verilator lint_on UNUSEDSIGNAL */
    logic has_line;

    always_ff @(posedge clk) begin
      if (loads) {y, lower, x, right} <= next_corners[p*CORNER_W+:CORNER_W];
      else if (asks) y <= y + 1'b1;
    end

    row_fetch #(.WIDTH(8), .RUN(SPAN + 1), .CARRY_W(6)) fetch (
        .clk, .rst, .forget, .level, .last_x, .last_y, .has_room(has_room[p]), .asks,
        .slot(slots[3*p+:3]), .x($signed(x)), .y($signed(y)),
        .in_carry({row[2:0] == 0, row[ROWS-1], lower, right}), .is_ready(is_ready[p]),
        .take(&is_ready), .pixels, .out_carry({counts, ends, down, across}), .out_valid(valid),
        .where(where[p*WHERE_W+:WHERE_W]), .wants(wants[p]), .granted(granted[p]), .word,
        .arrives(arrives[p])
    );
    sideband_delay #(.WIDTH(2), .DEPTH(2)) beside_line (
        .clk, .restart(rst), .enable(1'b1), .in_data(down), .in_valid(valid), .out_data(late_down),
        .out_valid(has_line)
    );

    // Of a sample's four quarters, one is always the first pixel's, and the fraction's bits choose
    // for the others.
    for (genvar k = 0; k < SPAN; k++) begin : lane
      logic [7:0] own, next, two;
      logic [8:0] ones;
      logic [9:0] line, upper, two_lines;
      logic [10:0] one_lines;
      logic [11:0] sample;

      assign {next, own} = pixels[8*k+:16];
      assign samples[12*k+:12] = sample;

      always_ff @(posedge clk) begin
        {ones, two} <= {{1'b0, own} + {1'b0, across[0] ? next : own}, across[1] ? next : own};
        line <= {1'b0, ones} + {1'b0, two, 1'b0};
        if (has_line) upper <= line;
        one_lines <= {1'b0, upper} + {1'b0, late_down[0] ? line : upper};
        two_lines <= late_down[1] ? line : upper;
        sample <= {1'b0, one_lines} + {1'b0, two_lines, 1'b0};
      end
    end
  end

  localparam int TO_GAP = 5, TO_SUM = 8 + $clog2(SPAN);

  logic [SPAN*14-1:0] sizes;
  logic [13:0] sum;
  logic gap_counts, gap_ends, has_gap, has_pair, sum_counts, sum_ends, has_sum;

  for (genvar k = 0; k < SPAN; k++) begin : lane
    logic signed [12:0] gap, last_gap;
    logic signed [13:0] pair, last_pair;
    logic signed [14:0] smoothed;
    logic [9:0] size;

    assign sizes[14*k+:14] = 14'(size);

    always_ff @(posedge clk) begin
      gap <= {1'b0, picture[0].samples[12*k+:12]} - {1'b0, picture[1].samples[12*k+:12]};
      pair <= 14'(gap) + 14'(last_gap);
      smoothed <= 15'(pair) + 15'(last_pair);
      size <= 10'((smoothed ^ {15{smoothed[14]}}) + 15'(smoothed[14]) >> 4);
      if (has_gap) last_gap <= gap;
      if (has_pair) last_pair <= pair;
    end
  end

  sideband_delay #(.WIDTH(2), .DEPTH(TO_GAP)) to_gap (
      .clk, .restart(rst), .enable(1'b1), .in_data({picture[0].counts, picture[0].ends}),
      .in_valid(picture[0].valid), .out_data({gap_counts, gap_ends}), .out_valid(has_gap)
  );
  sideband_delay #(.WIDTH(2), .DEPTH(TO_SUM - TO_GAP)) to_sum (
      .clk, .restart(rst), .enable(1'b1), .in_data({gap_counts, gap_ends}), .in_valid(has_gap),
      .out_data({sum_counts, sum_ends}), .out_valid(has_sum)
  );
  adder_tree #(.COUNT(SPAN), .WIDTH(14)) tree (.clk, .enable(1'b1), .terms(sizes), .sum);

  always_ff @(posedge clk) begin
    has_pair <= has_gap;
    if (has_sum) cost <= sum_counts ? cost + SCORE_W'(sum) : '0;
    cost_valid <= has_sum && sum_ends && !rst;
  end

endmodule
