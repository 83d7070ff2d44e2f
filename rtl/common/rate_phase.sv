// Counts the pictures of a store that changes their rate. An output comes every period /
// period_unit input pictures. The store sends a picture once for each output that is due before
// the next picture, or once to be dropped if none is.
// After reset, `taken` or a change of period, at least three clocks pass before `taken`.
module rate_phase #(
    parameter int PERIOD_W = 20
) (
    input  logic                clk,
    input  logic                rst,
    input  logic [PERIOD_W-1:0] period,       // Input pictures for each output, over `period_unit`.
    input  logic [PERIOD_W-1:0] period_unit,  // The denominator of `period`.
    input  logic                taken,        // A picture has been sent.
    // From the picture that comes next to the output that is due next, in 1 / period_unit pictures.
    output logic [PERIOD_W-1:0] phase,
    output logic                is_due,       // The picture that comes next gives an output.
    output logic                moves_on      // It will not be sent again.
);

  logic [PERIOD_W:0] ahead;
  logic [PERIOD_W+1:0] beyond;  // Negative unless the next picture is reached.
  logic was_due;

  assign is_due = phase < period_unit;
  assign moves_on = !beyond[PERIOD_W+1];

  always_ff @(posedge clk) begin
    was_due <= is_due;
    ahead <= {1'b0, phase} + (was_due ? {1'b0, period} : '0);
    beyond <= {1'b0, ahead} - {2'b0, period_unit};
    if (taken) phase <= moves_on ? PERIOD_W'(beyond) : PERIOD_W'(ahead);
    if (rst) phase <= '0;
  end

endmodule
