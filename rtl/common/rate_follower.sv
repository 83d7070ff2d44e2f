// Follows a store that changes the rate of pictures; see rate_phase. Both count from reset.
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

  logic [PERIOD_W-1:0] phase, frame_phase, frame_unit;
  logic unused_moves_on;

  rate_phase #(.PERIOD_W(PERIOD_W)) rate (.*, .moves_on(unused_moves_on));

  always_ff @(posedge clk) if (restart) {frame_phase, frame_unit} <= {phase, period_unit};

  divider #(
      .DIVIDEND_W(PERIOD_W + 1), .DIVISOR_W(PERIOD_W), .WHOLE(0), .NODE(MOMENT), .OUT_W(MOMENT_W)
  ) to_moment (
      .clk, .enable(1'b1), .dividend({1'b0, frame_phase}), .divisor(frame_unit), .quotient(moment)
  );

endmodule
