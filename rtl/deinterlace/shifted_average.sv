// The average of the line above at -shift and the line below at +shift.
// Latency AVERAGE_LATENCY.
module shifted_average #(
    parameter int DEPTH = 8,
    parameter int REACH = 2,
    parameter int FRAC = 4,
    localparam int COLUMNS = 2 * REACH + 1,
    localparam int SHIFT_W = FRAC + $clog2(REACH < 2 ? 2 : REACH) + 1
) (
    input  logic                            clk,
    input  logic                            enable,  // The pipeline moves on.
    input  logic        [COLUMNS*DEPTH-1:0] above,   // On the line above the missing one.
    input  logic        [COLUMNS*DEPTH-1:0] below,   // On the line below it.
    input  logic signed [      SHIFT_W-1:0] shift,   // In pixels, with FRAC fraction bits.
    output logic signed [   DEPTH+FRAC+1:0] average  // FRAC + 1 fraction bits.
);

  logic signed [DEPTH+FRAC:0] upper, lower;
  logic [COLUMNS*DEPTH-1:0] reversed;  // So that the shift need not be negated.

  for (genvar k = 0; k < COLUMNS; k++) begin : column
    assign reversed[k*DEPTH+:DEPTH] = above[(COLUMNS-1-k)*DEPTH+:DEPTH];
  end

  subpixel_tap #(
      .DEPTH(DEPTH), .COLUMNS(COLUMNS), .ROWS(1), .FRAC(FRAC), .OFFSET_W(SHIFT_W)
  ) upper_tap (
      .clk, .enable, .window(reversed), .across(shift), .down(SHIFT_W'(0)), .sample(upper)
  );
  subpixel_tap #(
      .DEPTH(DEPTH), .COLUMNS(COLUMNS), .ROWS(1), .FRAC(FRAC), .OFFSET_W(SHIFT_W)
  ) lower_tap (
      .clk, .enable, .window(below), .across(shift), .down(SHIFT_W'(0)), .sample(lower)
  );

  always_ff @(posedge clk) if (enable) average <= {1'b0, upper} + {1'b0, lower};

endmodule
