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
    input  logic                         restart,
    input  logic        [    SIZE_W-1:0] line_width,
    input  logic        [    SIZE_W-1:0] lines,
    input  logic        [     WIDTH-1:0] in_data,
    input  logic                         in_valid,
    output logic                         in_ready,
    input  logic        [    SIZE_W-1:0] oldest,   // The lines above it may be overwritten.
    output logic        [    SIZE_W-1:0] written,  // Whole lines so far.
    input  logic                         enable,
    input  logic signed [   PLACE_W-1:0] x,
    input  logic signed [   PLACE_W-1:0] y,
    output logic        [ROWS*WIDTH-1:0] left,
    output logic        [ROWS*WIDTH-1:0] right
);

  localparam int SLOTS = LEVELS * ROWS, SLOT_W = $clog2(SLOTS) + 1;
  localparam int BANK_W = $clog2(ROWS), LEVEL_W = $clog2(LEVELS), X_W = $clog2(MAX_WIDTH);

  function automatic logic [SIZE_W-1:0] clamp(input logic signed [PLACE_W-1:0] place,
                                              input logic [SIZE_W-1:0] last);
    return place < 0 ? '0 : SIZE_W'(place) > last ? last : SIZE_W'(place);
  endfunction

  function automatic logic [BANK_W-1:0] bank_of(input logic [SLOT_W-1:0] slot);
    return BANK_W'(slot % SLOT_W'(ROWS));
  endfunction

  function automatic logic [LEVEL_W-1:0] level_of(input logic [SLOT_W-1:0] slot);
    return LEVEL_W'(slot / SLOT_W'(ROWS));
  endfunction

  logic [SIZE_W-1:0] last_x, last_y;
  logic [X_W-1:0] write_x;
  logic [SLOT_W-1:0] write_slot;
  logic write, line_ends;

  assign in_ready = written < oldest + SIZE_W'(SLOTS);
  assign write = in_valid && in_ready;
  assign line_ends = write_x == X_W'(last_x);

  always_ff @(posedge clk) begin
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
  logic [SLOT_W-1:0] top, behind, slot;
  logic [X_W-1:0] left_x, right_x;
  logic [X_W-2:0] even_x, odd_x;
  logic [1:0] odd, odd_q;  // Whether the right and the left column are odd ones.
  logic [2*ROWS*WIDTH-1:0] words;

  assign behind = write_slot - (SLOT_W'(written) - top);

  always_ff @(posedge clk) begin
    if (enable) begin
      top <= SLOT_W'(clamp(y, last_y));
      left_x <= X_W'(clamp(x, last_x));
      right_x <= X_W'(clamp(x + PLACE_W'(1), last_x));

      slot <= behind[SLOT_W-1] ? behind + SLOT_W'(SLOTS) : behind;
      {even_x, odd_x} <= {right_x[X_W-1:1], left_x[X_W-1:1]};
      odd <= {right_x[0], left_x[0]};

      odd_q <= odd;
    end
  end

  for (genvar b = 0; b < ROWS; b++) begin : bank
    localparam int BANK = b;

    logic [LEVEL_W-1:0] level;

    assign level = SLOT_W'(bank_of(slot)) <= SLOT_W'(BANK) ? level_of(slot)
                 : level_of(slot) == LEVEL_W'(LEVELS - 1) ? '0 : level_of(slot) + 1'b1;

    for (genvar h = 0; h < 2; h++) begin : half
      localparam bit IS_ODD = h == 1;

      simple_ram #(.WIDTH(WIDTH), .DEPTH(LEVELS * MAX_WIDTH / 2)) ram (
          .clk, .write(write && bank_of(write_slot) == BANK_W'(BANK) && write_x[0] == IS_ODD),
          .write_addr({level_of(write_slot), write_x[X_W-1:1]}), .write_data(in_data),
          .read(enable), .read_addr({level, IS_ODD ? odd_x : even_x}),
          .read_data(words[(2*b+h)*WIDTH+:WIDTH])
      );
    end
  end

  for (genvar k = 0; k < ROWS; k++) begin : tap
    localparam logic signed [PLACE_W-1:0] DOWN = k;

    logic [SLOT_W-1:0] row, offset;
    logic [BANK_W-1:0] from;

    always_ff @(posedge clk) begin
      if (enable) begin
        row <= SLOT_W'(clamp(y + DOWN, last_y));
        offset <= row - top;
        from <= bank_of(slot + offset);
        left[k*WIDTH+:WIDTH] <= words[{from, odd_q[0]}*WIDTH+:WIDTH];
        right[k*WIDTH+:WIDTH] <= words[{from, odd_q[1]}*WIDTH+:WIDTH];
      end
    end
  end

endmodule
