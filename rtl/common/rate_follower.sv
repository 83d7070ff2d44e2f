// Follows a store that changes the rate of pictures; see rate_phase. Both count from reset.
module rate_follower
  import goldpel_pkg::*;
#(
    parameter int PERIOD_W = 20,
    parameter int PHASE = node(UNSIGNED, 1, 6, HALF_AWAY, SATURATE),
    localparam int PHASE_W = signed_width_of(PHASE)
) (
    input  logic                       clk,
    input  logic                       rst,
    input  logic                       restart,      // The reset between pictures.
    // Input pictures for each output, over `period_unit`.
    input  logic        [PERIOD_W-1:0] period,
    input  logic        [PERIOD_W-1:0] period_unit,  // The denominator of `period`.
    input  logic                       taken,        // A picture's first beat has been.
    output logic                       is_due,       // The picture that comes next gives an output.
    output logic                       moves_on,     // It will not be sent again.
    // From 0 at this picture to 1 at the next. Settles frac_of(PHASE) + 5 clocks after `restart`.
    output logic signed [ PHASE_W-1:0] phase
);

  logic [PERIOD_W-1:0] distance, frame_distance, frame_unit;

  rate_phase #(.PERIOD_W(PERIOD_W)) rate (
      .clk, .rst, .period, .period_unit, .taken, .phase(distance), .is_due, .moves_on
  );

  always_ff @(posedge clk) if (restart) {frame_distance, frame_unit} <= {distance, period_unit};

  divider #(
      .DIVIDEND_W(PERIOD_W + 1), .DIVISOR_W(PERIOD_W), .WHOLE(0), .NODE(PHASE), .OUT_W(PHASE_W)
  ) to_phase (
      .clk, .enable(1'b1), .dividend({1'b0, frame_distance}), .divisor(frame_unit), .quotient(phase)
  );

endmodule
