// A column of TAPS lines, the uppermost lowest, with the edges replicated or zero.
// See window_walker for the geometry; each of its moves lasts one line here. One RAM word holds a
// column, which is read, shifted and written back. `fraction` leads `window` by two clocks of
// `advance`.
module line_window
  import goldpel_pkg::*;
#(
    parameter int WIDTH = 8,
    parameter int TAPS = 3,
    parameter int FRAC = 1,
    parameter int MAX_WIDTH = 512,
    parameter bit ZERO_EDGES = 0,
    parameter bit LOCKSTEP = 0,  // `window_ready` is an enable, which does not wait for a window.
    parameter bit REPEATS = 0,  // Allows a step below 1, at the cost of one more line.
    // With a step of 1: bits above the pixel that only wait for it to reach the centre tap.
    parameter int CARRY_W = 0,
    parameter bit FIXED = 0  // The geometry is constant; see counter_bits.
) (
    input  logic                          clk,
    input  logic                          restart,     // The reset between pictures.
    input  logic [            SIZE_W-1:0] line_width,  // In beats.
    input  logic [            SIZE_W-1:0] in_size,     // In lines.
    input  logic [            SIZE_W-1:0] out_size,    // In lines.
    input  logic [      WHOLE_W+FRAC-1:0] start,       // In input lines, with FRAC fraction bits.
    input  logic [      WHOLE_W+FRAC-1:0] step,        // Likewise.
    input  logic [     CARRY_W+WIDTH-1:0] in_data,
    input  logic                          in_valid,
    output logic                          in_ready,
    output logic [CARRY_W+TAPS*WIDTH-1:0] window,      // The uppermost lowest, then any carry.
    output logic                          window_valid,
    input  logic                          window_ready,
    output logic                          advance,     // The pipeline moves on.
    output logic [              FRAC-1:0] fraction     // Of the position, in a line.
);

  parameter_check #(.HOLDS(TAPS >= 1), .MESSAGE("TAPS must be at least 1")) check_taps ();
  parameter_check #(
      .HOLDS(MAX_WIDTH >= 2), .MESSAGE("MAX_WIDTH must hold at least 2 beats")
  ) check_max_width ();

  localparam int LINES = REPEATS ? TAPS : TAPS - 1;
  localparam int WAITING_W = TAPS / 2 * CARRY_W, WORD_W = WAITING_W + LINES * WIDTH;
  localparam int ADDR_W = $clog2(MAX_WIDTH);

  logic [FRAC-1:0] early_fraction;
  logic [ADDR_W-1:0] x, last_but_one;
  logic [SIZE_W-1:0] length;
  logic shift, take, unused_last_take, fill, emit, issue, hazard, narrow, is_single, line_ends;
  logic reading, holding, writing, shift_q, take_q, fill_q, emit_q;
  logic [CARRY_W+WIDTH-1:0] arrived;
  logic [WIDTH-1:0] pixel, newest;
  logic [TAPS*WIDTH-1:0] stored, older, column;

  assign advance = window_ready || (!LOCKSTEP && !window_valid);
  assign in_ready = advance && !hazard && take;
  assign issue = advance && !hazard && (in_valid || !take);
  assign pixel = arrived[WIDTH-1:0];
  assign window[TAPS*WIDTH-1:0] = column;
  assign newest = take_q ? pixel : ZERO_EDGES ? '0 : stored[(TAPS-1)*WIDTH+:WIDTH];
  assign older = !fill_q ? stored : ZERO_EDGES ? '0 : {TAPS{pixel}};

  window_walker #(.FRAC(FRAC), .FIXED(FIXED)) walker (
      .clk, .restart, .in_size, .out_size, .start, .step, .next(issue && line_ends), .shift, .take,
      .last_take(unused_last_take), .fill, .emit, .fraction(early_fraction)
  );
  delay_line #(.WIDTH(CARRY_W + WIDTH + 4), .DEPTH(2)) beside_read (
      .clk, .clear(1'b0), .enable(advance), .value({in_data, shift, take, fill, emit}),
      .delayed({arrived, shift_q, take_q, fill_q, emit_q})
  );

  always_ff @(posedge clk) begin
    length <= line_width;
    {last_but_one, is_single, narrow} <= {ADDR_W'(length - SIZE_W'(2)), length == 1, length < 4};
    if (issue) begin
      {x, line_ends} <= line_ends ? {ADDR_W'(0), is_single} : {x + 1'b1, x == last_but_one};
    end
    if (advance) begin
      // A column is back in the RAM four clocks after its read, so only the narrowest lines wait.
      hazard <= narrow && (issue || reading || holding);
      {reading, holding, writing, window_valid} <= {issue, reading, holding, holding && emit_q};
      column <= shift_q ? (TAPS * WIDTH)'({newest, older} >> WIDTH) : stored;
      fraction <= early_fraction;
    end
    if (restart) begin
      {x, hazard, reading, holding, writing, window_valid} <= '0;
      line_ends <= is_single;
    end
  end

  if (LINES > 0) begin : memory
    logic [ADDR_W-1:0] write_addr;
    logic [WORD_W-1:0] read_data, word, write_data;
    logic writes_last;

    // Columns are written in the order of their reads, so counting is cheaper than delaying `x`.
    delay_line #(.DEPTH(3)) beside_column (
        .clk, .clear(1'b0), .enable(advance), .value(line_ends), .delayed(writes_last)
    );
    always_ff @(posedge clk) begin
      if (advance && writing) write_addr <= writes_last ? '0 : write_addr + 1'b1;
      if (restart) write_addr <= '0;
    end

    simple_ram #(.WIDTH(WORD_W), .DEPTH(MAX_WIDTH)) ram (
        .clk, .write(writing), .write_addr, .write_data, .read(advance), .read_addr(x), .read_data
    );

    // A block RAM's output is too slow for any logic in the same clock.
    always_ff @(posedge clk) if (advance) word <= read_data;

    assign stored = (TAPS * WIDTH)'(word[LINES*WIDTH-1:0]) << (TAPS - LINES) * WIDTH;
    assign write_data[LINES*WIDTH-1:0] = column[TAPS*WIDTH-1-:LINES*WIDTH];

    if (CARRY_W > 0) begin : carried
      logic [WAITING_W+CARRY_W-1:0] queue;

      always_ff @(posedge clk) begin
        if (advance) queue <= {arrived[WIDTH+:CARRY_W], word[WORD_W-1-:WAITING_W]};
      end
      assign {write_data[WORD_W-1-:WAITING_W], window[TAPS*WIDTH+:CARRY_W]} = queue;
    end
  end else begin : no_memory
    logic unused_writing;

    assign {stored, unused_writing} = {(TAPS * WIDTH)'(0), writing};
  end

endmodule
