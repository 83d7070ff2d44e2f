// From four samples in a row, what lies so many quarters beyond the second, put through NODE.
// In 32nds, the weights are -3 28 8 -1 at a quarter and -3 19 19 -3 at a half.
// Latency CUBIC_LATENCY.
module cubic_tap
  import goldpel_pkg::*;
#(
    parameter int IN_W = 9,  // The samples are signed.
    parameter int IN_FRAC = 0,
    parameter int NODE = node(SIGNED, 10, 1, HALF_UP, SATURATE),
    parameter int OUT_W = signed_width_of(NODE)
) (
    input  logic              clk,
    input  logic [4*IN_W-1:0] samples,  // The first lowest.
    input  logic [       1:0] quarters,
    output logic [ OUT_W-1:0] result
);

  localparam int W = IN_W + 6;

  logic signed [IN_W-1:0] a, b, c, d, behind, near, far, beyond;
  logic signed [IN_W:0] base, pull, drag, tilt;
  logic signed [IN_W+1:0] lift, rest, late_rest;
  logic signed [IN_W:0] late_base;
  logic signed [W-3:0] quarter;
  logic signed [W-1:0] exact;
  logic [OUT_W-1:0] rounded;
  logic is_half, was_half;

  assign {d, c, b, a} = samples;

  // Three quarters are one quarter in a mirror, and any weights give back four equal samples.
  always_ff @(posedge clk) begin
    {behind, near, far, beyond} <= quarters == 0 ? {4{b}} : &quarters ? {d, c, b, a} : {a, b, c, d};
    {is_half, was_half} <= {quarters == 2, is_half};

    base <= (IN_W + 1)'(near) + (IN_W + 1)'(is_half ? far : near);
    pull <= (IN_W + 1)'(far) + (IN_W + 1)'(is_half ? near : far);
    drag <= (IN_W + 1)'(behind) + (IN_W + 1)'(is_half ? beyond : near);
    tilt <= (IN_W + 1)'(behind) - (IN_W + 1)'(beyond);

    lift <= (IN_W + 2)'(pull) - (IN_W + 2)'(drag);
    rest <= was_half ? (IN_W + 2)'(drag) - (IN_W + 2)'(pull) : (IN_W + 2)'(tilt);
    {late_base, late_rest} <= {base, rest};

    quarter <= ((W - 2)'(late_base) << 2) + (W - 2)'(lift);
    exact <= (W'(quarter) << 2) + W'(late_rest);
    result <= rounded;
  end

  requantise #(.IN_W(W), .IN_FRAC(IN_FRAC + 5), .NODE(NODE), .OUT_W(OUT_W)) round (
      .value(exact), .result(rounded)
  );

endmodule
