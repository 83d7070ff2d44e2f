// Slides a window along one axis of a picture, as a sequence of moves.
//
// Output i is the window whose newest tap is input floor(start + i * step). A move may shift the
// window by one input, emit it, or both, so an axis takes as many moves as its longer side, plus
// those that first fill the window. After the last output and the last input it starts again.
module window_walker
  import goldpel_pkg::*;
#(
    parameter int FRAC = 16
) (
    input  logic                    clk,
    input  logic                    restart,
    input  logic [      SIZE_W-1:0] in_size,
    input  logic [      SIZE_W-1:0] out_size,
    input  logic [WHOLE_W+FRAC-1:0] start,
    input  logic [WHOLE_W+FRAC-1:0] step,
    input  logic                    next,     // The move that is shown has been made.
    output logic                    shift,
    output logic                    take,     // Shift in a new input; otherwise the newest again.
    output logic                    fill,     // The first input: it goes to every tap.
    output logic                    emit,
    output logic [        FRAC-1:0] fraction  // Of the position, for a move that emits.
);

  logic [SIZE_W-1:0] to_take, to_emit;
  logic [WHOLE_W:0] owed;  // Shifts before the next output.
  logic draining, ends;

  assign draining = to_emit == 0;
  assign shift = owed != 0 || draining;
  assign take = shift && to_take != 0;
  assign emit = !draining && owed[WHOLE_W:1] == 0;
  assign ends = (draining || (emit && to_emit == 1)) && (to_take == 0 || (take && to_take == 1));

  always_ff @(posedge clk) begin
    if (restart || (next && ends)) begin
      to_take <= in_size;
      to_emit <= out_size;
      owed <= {1'b0, start[FRAC+:WHOLE_W]} + 1'b1;
      fraction <= start[FRAC-1:0];
      fill <= 1'b1;
    end else if (next) begin
      fill <= 1'b0;
      if (take) to_take <= to_take - 1'b1;
      if (emit) begin
        to_emit <= to_emit - 1'b1;
        {owed, fraction} <= {1'b0, step} + (WHOLE_W + FRAC + 1)'(fraction);
      end else begin
        owed <= owed - 1'b1;
      end
    end
  end

endmodule
