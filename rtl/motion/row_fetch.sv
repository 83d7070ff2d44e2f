// Fetches runs of RUN pixels from anywhere in the pictures that pyramid_writer has stored, through
// a cache. Pictures repeat their edges. Runs come in the order in which they were asked for.
//
// Each is looked up long before it is taken, which hides the memory's latency. The lines that miss
// fill a ring in turn, and only its newer half counts as a hit, so no line is lost while a run that
// needs it still waits.
module row_fetch
  import goldpel_pkg::*, pyramid_pkg::*;
#(
    parameter int WIDTH = 8,  // Of a pixel.
    parameter int RUN = 19,   // At most 21.
    parameter int CARRY_W = 2
) (
    input  logic                         clk,
    input  logic                         rst,
    input  logic                         forget,      // While it is empty: the pictures change.
    input  logic        [           2:0] level,       // These three stand until it is empty.
    input  logic        [    SIZE_W-1:0] last_x,
    input  logic        [    SIZE_W-1:0] last_y,

    output logic                         has_room,
    input  logic                         asks,        // Only with `has_room`.
    input  logic        [           2:0] slot,
    input  logic signed [   PLACE_W-1:0] x,           // Of the run's first pixel.
    input  logic signed [   PLACE_W-1:0] y,
    input  logic        [   CARRY_W-1:0] in_carry,    // Only passes by.

    output logic                         is_ready,    // The oldest run can be taken.
    input  logic                         take,        // Only with `is_ready`.
    output logic        [ RUN*WIDTH-1:0] pixels,      // FETCH_LATENCY after `take`.
    output logic        [   CARRY_W-1:0] out_carry,
    output logic                         out_valid,

    output logic        [   WHERE_W-1:0] where,       // The line that it wants from the memory.
    output logic                         wants,
    input  logic                         granted,
    input  logic [WORD_PIXELS*WIDTH-1:0] word,
    input  logic                         arrives
);

  localparam int RING_W = 9, WAITING = 112;  // Runs. Each may bring in two lines.
  localparam int TAG_LATENCY = 5;

  // Where the run lies. It is held so that at least one of its pixels is inside the picture.
  logic signed [PLACE_W-1:0] asked_x, asked_y, held_x, start;
  logic [SIZE_W-1:0] to_end;
  logic [12:0] held_y, row;
  logic [7:0] line;
  logic [4:0] first_lane, last_lane;
  logic [2:0] late_slot;
  logic [1:0] needs;
  logic is_left, is_right, is_above, is_below, is_placed;

  always_ff @(posedge clk) begin
    {asked_x, asked_y, held_x, held_y} <= {x, y, asked_x, asked_y[12:0]};
    {is_left, is_right} <= {asked_x < PLACE_W'(1 - RUN), asked_x > $signed(PLACE_W'(last_x))};
    {is_above, is_below} <= {asked_y < 0, asked_y > $signed(PLACE_W'(last_y))};

    start <= is_left ? PLACE_W'(1 - RUN) : is_right ? PLACE_W'(last_x) : held_x;
    row <= is_above ? '0 : is_below ? 13'(last_y) : held_y;

    first_lane <= start < 0 ? -start[4:0] : '0;
    to_end <= last_x - SIZE_W'(start);
    last_lane <= to_end < SIZE_W'(RUN) ? to_end[4:0] : 5'(RUN - 1);
  end

  assign line = start[LINE_BITS+:8];
  assign needs[0] = start >= 0;
  assign needs[1] = start[4:0] > 5'(32 - RUN) && start[SIZE_W-1:5] != last_x[SIZE_W-1:5];

  sideband_delay #(.WIDTH(3), .DEPTH(3)) beside_place (
      .clk, .restart(rst), .enable(1'b1), .in_data(slot), .in_valid(asks), .out_data(late_slot),
      .out_valid(is_placed)
  );

  logic [2*RING_W-1:0] entries, waited_entries;
  logic [WHERE_W-1:0] missed;
  logic [1:0] misses, waited_misses;
  logic is_clear, is_looked_up;

  line_tags #(.RING_W(RING_W)) tags (
      .clk, .rst, .forget, .is_clear, .where({late_slot, level, row, line}),
      .needs(is_placed ? needs : 2'b00), .entries, .misses, .missed
  );

  localparam int SHAPE_W = CARRY_W + 15;

  logic [CARRY_W-1:0] late_carry;
  logic [SHAPE_W-1:0] waited_shape, shape;
  logic [9:0] lanes;
  logic [4:0] offset, late_first;
  logic has_waited, has_landed, is_free;
  logic [1:0] unused_ready;

  delay_line #(.WIDTH(CARRY_W), .DEPTH(3 + TAG_LATENCY)) carry_beside (
      .clk, .clear(1'b0), .enable(1'b1), .value(in_carry), .delayed(late_carry)
  );
  sideband_delay #(.WIDTH(5), .DEPTH(TAG_LATENCY)) offset_beside (
      .clk, .restart(rst), .enable(1'b1), .in_data(start[4:0]), .in_valid(is_placed),
      .out_data(offset), .out_valid(is_looked_up)
  );
  delay_line #(.WIDTH(10), .DEPTH(TAG_LATENCY - 2)) lanes_beside (
      .clk, .clear(1'b0), .enable(1'b1), .value({late_first, last_lane}), .delayed(lanes)
  );
  long_fifo #(.WIDTH(SHAPE_W + 2 * RING_W + 2), .DEPTH(128)) runs (
      .clk, .rst, .in_data({late_carry, lanes, offset, entries, misses}), .in_valid(is_looked_up),
      .in_ready(unused_ready[0]), .out_data({waited_shape, waited_entries, waited_misses}),
      .out_valid(has_waited), .out_ready(has_landed && is_free)
  );

  // A run's first line is asked for, and then its second.
  logic [WHERE_W-1:0] wanted;
  logic [1:0] wanted_lines;
  logic has_wanted, has_sent_first, is_second, is_last, may_want;

  assign is_second = has_sent_first || !wanted_lines[0];
  assign is_last = is_second || !wanted_lines[1];

  long_fifo #(.WIDTH(WHERE_W + 2), .DEPTH(128)) lines (
      .clk, .rst, .in_data({missed, misses}), .in_valid(misses != 0), .in_ready(unused_ready[1]),
      .out_data({wanted, wanted_lines}), .out_valid(has_wanted), .out_ready(may_want && is_last)
  );
  skid_buffer #(.WIDTH(WHERE_W)) to_memory (
      .clk, .rst, .in_data({wanted[WHERE_W-1:8], wanted[7:0] + 8'(is_second)}),
      .in_valid(has_wanted), .in_ready(may_want), .out_data(where), .out_valid(wants),
      .out_ready(granted)
  );

  // A run is ready once the lines that it missed have landed. Those that it hit are older.
  logic [2*RING_W-1:0] ready_entries;
  logic [RING_W-1:0] landed;
  logic [6:0] waiting;
  logic [1:0] claimed;
  logic lands, was_asked, was_taken, has_one, has_two;

  assign has_landed = &waited_misses ? has_two : waited_misses == 0 || has_one;

  always_ff @(posedge clk) begin
    late_first <= first_lane;
    if (has_wanted && may_want) has_sent_first <= !is_last;

    // The flags lag by two clocks, so they allow for what may have been claimed in those.
    claimed <= has_waited && has_landed && is_free ? {&waited_misses, ^waited_misses} : '0;
    landed <= landed + RING_W'(lands) - RING_W'(claimed);
    if (claimed != 0 || (has_waited && has_landed && waited_misses != 0)) begin
      {has_one, has_two} <= {landed > 4, landed > 5};
    end else begin
      {has_one, has_two} <= {landed > 0, landed > 1};
    end

    {was_asked, was_taken} <= {asks, take};
    waiting <= waiting + 7'(was_asked) - 7'(was_taken);
    has_room <= waiting < 7'(WAITING) && is_clear && !forget;
    if (rst) {has_sent_first, claimed, landed, has_one, has_two} <= '0;
    if (rst) {was_asked, was_taken, waiting, has_room} <= '0;
  end

  skid_buffer #(.WIDTH(SHAPE_W + 2 * RING_W)) ready (
      .clk, .rst, .in_data({waited_shape, waited_entries}), .in_valid(has_waited && has_landed),
      .in_ready(is_free), .out_data({shape, ready_entries}), .out_valid(is_ready), .out_ready(take)
  );
  line_ring #(.WIDTH(WIDTH), .RUN(RUN), .RING_W(RING_W)) ring (
      .clk, .rst, .word, .arrives, .lands, .entries(ready_entries), .offset(shape[4:0]),
      .last_lane(shape[9:5]), .first_lane(shape[14:10]), .pixels
  );
  sideband_delay #(.WIDTH(CARRY_W), .DEPTH(FETCH_LATENCY)) beside_ring (
      .clk, .restart(rst), .enable(1'b1), .in_data(shape[15+:CARRY_W]), .in_valid(take),
      .out_data(out_carry), .out_valid
  );

endmodule
