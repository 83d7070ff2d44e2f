// Fades a pair of pixels from the estimates along the motion to those in place, as the ends of the
// trajectory disagree. Latency BLEND_LATENCY.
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
    input  logic                 enable,   // The pipeline moves on.
    input  logic [3*LEVEL_W-1:0] gaps,     // Of three columns.
    input  logic [2*LEVEL_W-1:0] moved,    // Along the motion, as the node ESTIMATE.
    input  logic [2*LEVEL_W-1:0] unmoved,  // In place.
    output logic [  2*DEPTH-1:0] pixels    // {missing, kept}
);

  // The fade spans 32 levels of 8 bits, and the smoothing has a gain of 4.
  localparam int FALLBACK_FRAC = frac_of(ESTIMATE) + DEPTH - 1, FALLBACK_W = FALLBACK_FRAC + 2;
  localparam int SMOOTH_W = LEVEL_W + 3, FRAC = frac_of(BLEND), ROUNDED_W = signed_width_of(BLEND);

  logic [LEVEL_W-1:0] left, centre, right;
  logic signed [SMOOTH_W-1:0] smooth;
  logic signed [FALLBACK_W-1:0] limited, fallback;
  logic signed [ROUNDED_W-1:0] rounded, blend;
  logic [FRAC:0] clamped, share;
  logic [2*LEVEL_W-1:0] moved_q, unmoved_q;

  assign {right, centre, left} = gaps;

  range_clamp #(
      .IN_W(SMOOTH_W), .OUT_W(FALLBACK_W), .HIGH(1 << FALLBACK_FRAC), .LOW(0)
  ) to_fallback (
      .value(smooth), .result(limited)
  );
  requantise #(
      .IN_W(FALLBACK_W), .IN_FRAC(FALLBACK_FRAC), .NODE(BLEND), .OUT_W(ROUNDED_W)
  ) to_blend (
      .value(fallback), .result(rounded)
  );
  range_clamp #(.IN_W(ROUNDED_W), .OUT_W(FRAC + 1), .HIGH(1 << FRAC), .LOW(0)) to_share (
      .value(blend), .result(clamped)
  );

  always_ff @(posedge clk) begin
    if (enable) begin
      smooth <= SMOOTH_W'(left) + (SMOOTH_W'(centre) << 1) + SMOOTH_W'(right);
      {fallback, blend, share} <= {limited, rounded, clamped};
    end
  end

  delay_line #(.WIDTH(4 * LEVEL_W), .DEPTH(4)) beside_share (
      .clk, .clear(1'b0), .enable, .value({moved, unmoved}), .delayed({moved_q, unmoved_q})
  );

  for (genvar n = 0; n < 2; n++) begin : line
    logic signed [LEVEL_W+FRAC-1:0] mixed;
    logic [DEPTH-1:0] pixel;

    linear_mix #(.WIDTH(LEVEL_W), .FRAC(FRAC)) fade (
        .clk, .enable, .first(moved_q[n*LEVEL_W+:LEVEL_W]), .second(unmoved_q[n*LEVEL_W+:LEVEL_W]),
        .share, .mixed
    );
    requantise #(.IN_W(LEVEL_W + FRAC), .IN_FRAC(frac_of(ESTIMATE) + FRAC), .NODE(OUTPUT)) round (
        .value(mixed), .result(pixel)
    );

    always_ff @(posedge clk) if (enable) pixels[n*DEPTH+:DEPTH] <= pixel;
  end

endmodule
