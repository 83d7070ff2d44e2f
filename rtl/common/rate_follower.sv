// Follows a store that changes the rate of pictures. An output comes every period / period_unit
// input pictures. The store sends a picture once for each output that is due before the next
// picture, or once to be dropped if none is. Both count from reset.
module rate_follower
  import goldpel_pkg::*;
#(
    parameter int PERIOD_W = 20,
    parameter int MOMENT = node(UNSIGNED, 1, 6, HALF_AWAY, SATURATE),
    localparam int MOMENT_W = signed_width_of(MOMENT)
) (
    input  logic                       clk,
    input  logic                       rst,
    input  logic                       restart,
    input  logic        [PERIOD_W-1:0] period,
    input  logic        [PERIOD_W-1:0] period_unit,
    input  logic                       taken,   // A picture's first beat has been.
    output logic                       is_due,  // The picture that comes next gives an output.
    // From 0 at this picture to 1 at the next. Settles frac_of(MOMENT) + 5 clocks after `restart`.
    output logic signed [MOMENT_W-1:0] moment
);

  // From the picture that comes next to the output that is due next, in 1 / period_unit pictures.
  logic [PERIOD_W-1:0] phase, frame_phase, frame_unit;
  logic [PERIOD_W:0] ahead;

  assign is_due = phase < period_unit;
  assign ahead = {1'b0, phase} + (is_due ? {1'b0, period} : '0);

  always_ff @(posedge clk) begin
    if (restart) {frame_phase, frame_unit} <= {phase, period_unit};
    if (taken) phase <= PERIOD_W'(ahead < {1'b0, period_unit} ? ahead : ahead - {1'b0, period_unit});
    if (rst) phase <= '0;
  end

  divider #(
      .DIVIDEND_W(PERIOD_W + 1), .DIVISOR_W(PERIOD_W), .WHOLE(0), .NODE(MOMENT), .OUT_W(MOMENT_W)
  ) to_moment (
      .clk, .enable(1'b1), .dividend({1'b0, frame_phase}), .divisor(frame_unit), .quotient(moment)
  );

endmodule
