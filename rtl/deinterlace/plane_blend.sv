// Fades a pair of pixels from the estimates along the motion to those in place, as the ends of the
// trajectory disagree. Latency 5.
module plane_blend
  import goldpel_pkg::*;
#(
    parameter int DEPTH = 8,
    parameter int ESTIMATE = node(UNSIGNED, 8, 2, HALF_UP, SATURATE),
    parameter int BLEND = node(UNSIGNED, 1, 6, HALF_UP, SATURATE),
    parameter int OUTPUT = node(UNSIGNED, 8, 0, HALF_UP, SATURATE),
    localparam int LEVEL_W = signed_width_of(ESTIMATE)
) (
    input  logic                 clk,
    input  logic                 enable,
    input  logic [3*LEVEL_W-1:0] gaps,  // Of three columns.
    input  logic [2*LEVEL_W-1:0] moved,
    input  logic [2*LEVEL_W-1:0] unmoved,
    output logic [  2*DEPTH-1:0] pixels
);

  // The fade spans 32 levels of 8 bits, and the smoothing has a gain of 4.
  localparam int DOUBT_FRAC = frac_of(ESTIMATE) + DEPTH - 1, DOUBT_W = DOUBT_FRAC + 2;
  localparam int SMOOTH_W = LEVEL_W + 3, FRAC = frac_of(BLEND), ROUNDED_W = signed_width_of(BLEND);

  logic [LEVEL_W-1:0] left, centre, right;
  logic signed [SMOOTH_W-1:0] smooth;
  logic signed [DOUBT_W-1:0] limited, doubt;
  logic signed [ROUNDED_W-1:0] rounded;
  logic [FRAC:0] clamped, share;
  logic [2*LEVEL_W-1:0] moved_q, unmoved_q;

  assign {right, centre, left} = gaps;

  range_clamp #(.IN_W(SMOOTH_W), .OUT_W(DOUBT_W), .HIGH(1 << DOUBT_FRAC), .LOW(0)) to_doubt (
      .value(smooth), .result(limited)
  );
  requantise #(.IN_W(DOUBT_W), .IN_FRAC(DOUBT_FRAC), .NODE(BLEND), .OUT_W(ROUNDED_W)) to_blend (
      .value(doubt), .result(rounded)
  );
  range_clamp #(.IN_W(ROUNDED_W), .OUT_W(FRAC + 1), .HIGH(1 << FRAC), .LOW(0)) to_share (
      .value(rounded), .result(clamped)
  );

  always_ff @(posedge clk) begin
    if (enable) begin
      smooth <= SMOOTH_W'(left) + (SMOOTH_W'(centre) << 1) + SMOOTH_W'(right);
      {doubt, share} <= {limited, clamped};
    end
  end

  delay_line #(.WIDTH(4 * LEVEL_W), .DEPTH(3)) beside_share (
      .*, .clear(1'b0), .value({moved, unmoved}), .delayed({moved_q, unmoved_q})
  );

  for (genvar n = 0; n < 2; n++) begin : line
    logic signed [LEVEL_W+FRAC-1:0] mixed;

    linear_mix #(.WIDTH(LEVEL_W), .FRAC(FRAC)) fade (
        .*, .first(moved_q[n*LEVEL_W+:LEVEL_W]), .second(unmoved_q[n*LEVEL_W+:LEVEL_W])
    );
    requantise #(.IN_W(LEVEL_W + FRAC), .IN_FRAC(frac_of(ESTIMATE) + FRAC), .NODE(OUTPUT)) round (
        .value(mixed), .result(pixels[n*DEPTH+:DEPTH])
    );
  end

endmodule
