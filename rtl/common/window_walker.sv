// Slides a window along one axis of a picture, as a sequence of moves.
//
// Output i is the window whose newest tap is input floor(start + i * step). A move may shift the
// window by one input, emit it, or both, so an axis takes as many moves as its longer side, plus
// those that first fill the window. After the last output and the last input it starts again.
//
// Every comparison is made a move ahead, so the geometry has to stand for two clocks of `restart`.
module window_walker
  import goldpel_pkg::*;
#(
    parameter int FRAC = 16,
    parameter bit FIXED = 0  // The geometry is constant; see counter_bits.
) (
    input  logic                    clk,
    input  logic                    restart,    // The reset between pictures.
    input  logic [      SIZE_W-1:0] in_size,    // Of the input, along this axis.
    input  logic [      SIZE_W-1:0] out_size,   // Of the output, along this axis.
    input  logic [WHOLE_W+FRAC-1:0] start,      // In inputs, with FRAC fraction bits.
    input  logic [WHOLE_W+FRAC-1:0] step,       // Likewise.
    input  logic                    next,       // The move that is shown has been made.
    output logic                    shift,      // The window moves by one input.
    output logic                    take,       // Shift in a new input; otherwise the newest again.
    output logic                    last_take,  // That input is the last.
    output logic                    fill,       // The first input: it goes to every tap.
    output logic                    emit,       // The window is then an output.
    output logic [        FRAC-1:0] fraction    // Of the position, for a move that emits.
);

  logic [WHOLE_W-1:0] whole;
  logic [FRAC-1:0] part, ahead, second;
  logic [SIZE_W-1:0] to_take, to_emit, takes_after, emits_after;
  logic [WHOLE_W:0] owed, owed_bits;  // Shifts before the next output.
  logic carries, second_carries, owes_none, owes_little, has_taken, draining, last_emit, ends;
  logic one_input, one_output, starts_at_zero, steps_none, steps_one;

  assign {whole, part} = step;
  assign shift = !owes_none || draining;
  assign take = shift && !has_taken;
  assign emit = !draining && owes_little;
  assign ends = (draining || (owes_little && last_emit)) && (has_taken || (shift && last_take));
  assign takes_after = to_take - 1'b1 & counter_bits(in_size, FIXED);
  assign emits_after = to_emit - 1'b1 & counter_bits(out_size, FIXED);
  assign owed_bits =
      (WHOLE_W + 1)'(counter_bits(SIZE_W'(start[FRAC+:WHOLE_W] | whole) + 1'b1, FIXED));

  always_ff @(posedge clk) begin
    {second_carries, second} <= {1'b0, start[FRAC-1:0]} + {1'b0, part};
    {one_input, one_output} <= {in_size == 1, out_size == 1};
    {starts_at_zero, steps_none, steps_one} <= {start[FRAC+:WHOLE_W] == 0, whole == 0, whole == 1};

    if (restart || next) begin
      if (restart || ends) begin
        {to_take, has_taken, last_take} <= {in_size, 1'b0, one_input};
        {to_emit, draining, last_emit} <= {out_size, 1'b0, one_output};
        {owed, owes_none, owes_little} <=
            {{1'b0, start[FRAC+:WHOLE_W]} + 1'b1, 1'b0, starts_at_zero};
        {fraction, carries, ahead, fill} <= {start[FRAC-1:0], second_carries, second, 1'b1};
      end else begin
        fill <= 1'b0;
        if (take) {to_take, has_taken, last_take} <= {takes_after, last_take, to_take == 2};
        if (emit) begin
          {to_emit, draining, last_emit} <= {emits_after, last_emit, to_emit == 2};
          owed <= {1'b0, whole} + (WHOLE_W + 1)'(carries);
          {owes_none, owes_little} <=
              {steps_none && !carries, steps_none || (steps_one && !carries)};
          {fraction, carries, ahead} <= {ahead, {1'b0, ahead} + {1'b0, part}};
        end else begin
          {owed, owes_little} <= {owed - 1'b1 & owed_bits, owed == 2};
        end
      end
    end
  end

endmodule
