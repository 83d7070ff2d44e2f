// Keeps the latest LEVELS * ROWS lines of a picture, and reads any two neighbouring columns of any
// ROWS neighbouring lines in one clock, the uppermost lowest. Edges are replicated. Latency 4.
// Lines are dealt out to ROWS banks in turn, each with a RAM for even columns and one for odd.
module row_ring
  import goldpel_pkg::*, motion_pkg::*;
#(
    parameter int WIDTH = 8,
    parameter int ROWS = 2,
    parameter int LEVELS = 4,
    parameter int MAX_WIDTH = 512
) (
    input  logic                         clk,
    input  logic                         restart,     // The reset between pictures.
    input  logic        [    SIZE_W-1:0] line_width,  // Of this picture, in pixels.
    input  logic        [    SIZE_W-1:0] lines,       // In this frame or field.
    input  logic        [     WIDTH-1:0] in_data,
    input  logic                         in_valid,
    output logic                         in_ready,
    input  logic        [    SIZE_W-1:0] oldest,      // The lines above it may be overwritten.
    output logic        [    SIZE_W-1:0] written,     // Whole lines so far.
    input  logic                         enable,      // The pipeline moves on.
    input  logic signed [   PLACE_W-1:0] x,           // The left column; it may lie outside.
    input  logic signed [   PLACE_W-1:0] y,           // The first line, likewise.
    output logic        [ROWS*WIDTH-1:0] left,
    output logic        [ROWS*WIDTH-1:0] right
);

  parameter_check #(
      .HOLDS(is_power_of_two(MAX_WIDTH)), .MESSAGE("MAX_WIDTH must be a power of two")
  ) check_max_width ();

  localparam int SLOTS = LEVELS * ROWS, SLOT_W = $clog2(SLOTS) + 1;
  localparam int BANK_W = $clog2(ROWS), LEVEL_W = $clog2(LEVELS), X_W = $clog2(MAX_WIDTH);

  // Each slot's {level, bank}. A table is quicker than a divider.
  logic [LEVEL_W+BANK_W-1:0] homes[1<<SLOT_W-1];

  for (genvar k = 0; k < 1 << SLOT_W - 1; k++) begin : home
    assign homes[k] = {LEVEL_W'(k / ROWS), BANK_W'(k % ROWS)};
  end

  logic [SIZE_W-1:0] last_x, last_y;
  logic [X_W-1:0] write_x;
  logic [SLOT_W-1:0] write_slot;
  logic [BANK_W-1:0] write_bank;
  logic [LEVEL_W-1:0] write_level;
  logic write, line_ends;

  assign write = in_valid && in_ready;
  assign line_ends = write_x == X_W'(last_x);
  assign {write_level, write_bank} = homes[write_slot[SLOT_W-2:0]];

  always_ff @(posedge clk) begin
    in_ready <= written < oldest + SIZE_W'(SLOTS) && !(write && line_ends);
    if (write) write_x <= line_ends ? '0 : write_x + 1'b1;
    if (write && line_ends) begin
      written <= written + 1'b1;
      write_slot <= write_slot == SLOT_W'(SLOTS - 1) ? '0 : write_slot + 1'b1;
    end
    if (restart) begin
      {write_x, written, write_slot} <= '0;
      last_x <= line_width - 1'b1;
      last_y <= lines - 1'b1;
    end
  end

  // A line's slot lies as far behind the writer's as the line does, so nothing wide is divided.
  /* verilator lint_off UNUSEDSIGNAL */  // The lower lines need only enough bits for an offset.
  logic [ROWS*SLOT_W-1:0] clamped_y, tap_y;
  /* verilator lint_on UNUSEDSIGNAL */
  logic [2*X_W-1:0] clamped_x;
  logic [X_W-1:0] left_x, right_x;
  logic [X_W-2:0] even_x, odd_x;
  logic [SLOT_W-1:0] behind;
  logic [SLOT_W-2:0] slot;
  logic [BANK_W-1:0] top_bank;
  logic [LEVEL_W-1:0] top_level, next_level;
  logic [ROWS*BANK_W-1:0] offsets, tap_offsets, banks, tap_banks;
  logic [1:0] odd, odd_q;  // Whether the right and the left column are odd ones.
  logic [2*ROWS*WIDTH-1:0] words;
  logic [ROWS*WIDTH-1:0] left_words, right_words;

  assign behind = write_slot - (SLOT_W'(written) - tap_y[SLOT_W-1:0]);
  assign {top_level, top_bank} = homes[slot];
  assign next_level = top_level == LEVEL_W'(LEVELS - 1) ? '0 : top_level + 1'b1;

  always_ff @(posedge clk) begin
    if (enable) begin
      {tap_y, right_x, left_x} <= {clamped_y, clamped_x};

      slot <= (SLOT_W - 1)'(behind[SLOT_W-1] ? behind + SLOT_W'(SLOTS) : behind);
      {tap_offsets, even_x, odd_x} <= {offsets, right_x[X_W-1:1], left_x[X_W-1:1]};
      odd <= {right_x[0], left_x[0]};

      {tap_banks, odd_q} <= {banks, odd};

      {left, right} <= {left_words, right_words};
    end
  end

  for (genvar k = 0; k < 2; k++) begin : column
    localparam logic [PLACE_W-1:0] ACROSS = k;

    logic [PLACE_W-1:0] at;

    assign at = x + ACROSS;
    assign clamped_x[k*X_W+:X_W] =
        at[SIZE_W] ? '0 : X_W'(at[SIZE_W-1:0] > last_x ? last_x : at[SIZE_W-1:0]);
  end

  for (genvar k = 0; k < ROWS; k++) begin : tap
    localparam logic [PLACE_W-1:0] DOWN = k;

    logic [PLACE_W-1:0] at;
    logic [BANK_W:0] unwrapped;
    logic [2*WIDTH-1:0] both;

    assign at = y + DOWN;
    assign clamped_y[k*SLOT_W+:SLOT_W] =
        at[SIZE_W] ? '0 : SLOT_W'(at[SIZE_W-1:0] > last_y ? last_y : at[SIZE_W-1:0]);
    assign offsets[k*BANK_W+:BANK_W] = tap_y[k*SLOT_W+:BANK_W] - tap_y[BANK_W-1:0];
    assign unwrapped = {1'b0, top_bank} + {1'b0, tap_offsets[k*BANK_W+:BANK_W]};
    assign banks[k*BANK_W+:BANK_W] =
        BANK_W'(unwrapped < (BANK_W + 1)'(ROWS) ? unwrapped : unwrapped - (BANK_W + 1)'(ROWS));
    assign both = words[tap_banks[k*BANK_W+:BANK_W]*2*WIDTH+:2*WIDTH];
    assign left_words[k*WIDTH+:WIDTH] = odd_q[0] ? both[WIDTH+:WIDTH] : both[0+:WIDTH];
    assign right_words[k*WIDTH+:WIDTH] = odd_q[1] ? both[WIDTH+:WIDTH] : both[0+:WIDTH];
  end

  for (genvar n = 0; n < 2 * ROWS; n++) begin : memory
    localparam int BANK = n / 2;
    localparam bit IS_ODD = n % 2 == 1;

    logic is_lapped;  // Banks before the top line's hold lines of the next level.

    assign is_lapped = BANK < ROWS - 1 && 32'(top_bank) > BANK;

    simple_ram #(.WIDTH(WIDTH), .DEPTH(LEVELS * MAX_WIDTH / 2)) ram (
        .clk, .write(write && 32'(write_bank) == BANK && write_x[0] == IS_ODD),
        .write_addr({write_level, write_x[X_W-1:1]}), .write_data(in_data), .read(enable),
        .read_addr({is_lapped ? next_level : top_level, IS_ODD ? odd_x : even_x}),
        .read_data(words[n*WIDTH+:WIDTH])
    );
  end

endmodule
