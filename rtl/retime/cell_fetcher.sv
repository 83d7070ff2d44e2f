// Asks moved_runs for each cell of a frame, along each of its four vectors in turn. A cell lies
// between four blocks' centres, so a pass has one more than it has blocks.
module cell_fetcher
  import goldpel_pkg::*, pyramid_pkg::*;
#(
    parameter int COLUMNS = 16,  // Of a cell. Fewer than a block's halve the vectors too.
    parameter int ROWS = 8
) (
    input  logic                     clk,
    input  logic                     rst,
    input  logic [      FINE_BITS:0] phase,      // These eight: see motion_follower.
    input  logic [        BLOCK_W:0] pass,
    input  logic [      BLOCK_W-1:0] column,
    input  logic                     pass_ends,
    input  logic [       PAIR_W-1:0] own,
    input  logic [       PAIR_W-1:0] earlier,
    input  logic                     valid,
    output logic                     ready,
    input  logic                     may_begin,  // There is room for a further pass.
    output logic                     begins,

    output logic [4*(PLACE_W+2)-1:0] starts,     // These and the handshake: see moved_runs.
    output logic [    4*PLACE_W-1:0] rows,
    output logic [              3:0] downs,      // In quarters: the later frame's, the earlier's.
    output logic                     is_whole,   // This row completes the vertical filter.
    output logic                     set_valid,
    input  logic                     set_ready
);

  localparam int RIPENING = SPLIT_LATENCY + 5, W = PLACE_W + 2;

  logic [4*PAIR_W-1:0] corners;  // In raster order, the next to be fetched lowest.
  logic [BLOCK_W:0] cell_row, cell_column;
  logic [RIPENING-1:0] ripe;  // What follows from the vector is there once its top bit is set.
  logic [3:0] left_to_do;
  logic [ROWS+2:0] row;  // One bit is set.
  logic [2*PAIR_W-1:0] right;
  logic is_first, was_last, opens, adds, loads;

  always_ff @(posedge clk) is_first <= column == 0;

  assign adds = !left_to_do[0] && was_last;
  assign opens = !left_to_do[0] && !was_last && valid && (may_begin || !is_first);
  assign {ready, begins} = {opens, opens && is_first};
  assign loads = ripe[RIPENING-1] && !set_valid;
  assign is_whole = row[2:0] == 0;

  for (genvar a = 0; a < 2; a++) begin : axis
    localparam int SIDE = a == 0 ? COLUMNS : ROWS;
    localparam bit HALVED = SIDE < (a == 0 ? SPAN : RISE);

    logic signed [MOTION_W-1:0] given, motion, back, forth;
    logic [W-1:0] origin, past, earlier_place, later_place, future;

    assign given = corners[a*MOTION_W+:MOTION_W];

    motion_split split (.clk, .phase, .motion, .back, .forth);

    always_ff @(posedge clk) begin
      motion <= HALVED ? given + MOTION_W'(1) >>> 1 : given;
      origin <= (W'(a == 0 ? cell_column : cell_row) << $clog2(4 * SIDE)) - W'(2 * SIDE);
      {earlier_place, later_place} <= {origin + W'(back), origin + W'(forth)};
      // With a half, so that dropping the quarters rounds.
      {past, future} <= {earlier_place - W'(motion) + W'(2), later_place + W'(motion) + W'(2)};
    end
  end

  /* verilator lint_off UNUSEDSIGNAL */  // The outer frames' quarters.
  logic [4*W-1:0] tops;
  /* verilator lint_on UNUSEDSIGNAL */

  assign tops = {axis[1].future, axis[1].later_place, axis[1].earlier_place, axis[1].past};

  // The outer frames are not filtered, so their first three rows only keep them in step.
  for (genvar t = 0; t < 4; t++) begin : frame
    logic [PLACE_W-1:0] y;

    assign rows[t*PLACE_W+:PLACE_W] = y;

    always_ff @(posedge clk) begin
      if (!set_valid) y <= tops[t*W+2+:PLACE_W] - PLACE_W'(t == 0 || t == 3 ? 3 : 1);
      else if (set_ready) y <= y + 1'b1;
    end
  end

  always_ff @(posedge clk) begin
    ripe <= loads || !left_to_do[0] ? '0 : {ripe[RIPENING-2:0], 1'b1};
    if (!set_valid) begin
      starts <= {axis[0].future, axis[0].later_place, axis[0].earlier_place, axis[0].past};
      {downs, row, set_valid} <= {tops[2*W+:2], tops[W+:2], (ROWS + 3)'(1), loads};
    end else if (set_ready) begin
      {row, set_valid} <= {row << 1, !row[ROWS+2]};
    end
    if (loads) {corners, left_to_do} <= {corners >> PAIR_W, left_to_do >> 1};

    if (adds) begin
      corners <= {{2{right[PAIR_W+:PAIR_W]}}, {2{right[0+:PAIR_W]}}};
      {cell_column, was_last, left_to_do} <= {cell_column + 1'b1, 1'b0, 4'b1111};
    end
    if (opens) begin
      corners <= {own, is_first ? own : right[PAIR_W+:PAIR_W],
                  earlier, is_first ? earlier : right[0+:PAIR_W]};
      {right, cell_row, cell_column} <= {own, earlier, pass, 1'b0, column};
      {was_last, left_to_do} <= {pass_ends, 4'b1111};
    end
    if (rst) {ripe, set_valid, was_last, left_to_do} <= '0;
  end

endmodule
