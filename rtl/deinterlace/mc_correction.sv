// The recursive protection, for one sample: fades from the compensated last frame to the line
// average as that frame fails to foretell the lines above and below. Latency 6.
module mc_fade
  import goldpel_pkg::*, motion_pkg::*;
#(
    parameter int DEPTH = 8,
    parameter int COMPENSATED = node(UNSIGNED, 8, 1, HALF_UP, SATURATE),
    parameter int MISMATCH = node(UNSIGNED, 8, 2, HALF_UP, SATURATE),
    parameter int BLEND = node(UNSIGNED, 1, 4, HALF_UP, SATURATE),
    parameter int OUTPUT = node(UNSIGNED, 8, 0, HALF_UP, SATURATE),
    localparam int MOVED_W = DEPTH + MOVED_FRAC
) (
    input  logic                 clk,
    input  logic                 enable,
    input  logic [3*MOVED_W-1:0] samples,  // Three lines of the last frame, the uppermost lowest.
    input  logic [    DEPTH-1:0] above,
    input  logic [    DEPTH-1:0] below,
    output logic [    DEPTH-1:0] pixel
);

  localparam int RAMP_BITS = 4;

  // Operands are padded to common fractions. A node's own fraction may be negative.
  localparam int FRAC = larger(frac_of(COMPENSATED), 1), PAD = FRAC - frac_of(COMPENSATED);
  localparam int W = larger(signed_width_of(COMPENSATED) + PAD, DEPTH + FRAC + 1) + 1;
  localparam int SHARE_FRAC = larger(frac_of(MISMATCH) + RAMP_BITS, 0);
  localparam int SHARE_PAD = SHARE_FRAC - frac_of(MISMATCH) - RAMP_BITS;
  localparam int SHARE_W = larger(signed_width_of(MISMATCH) + SHARE_PAD, SHARE_FRAC + 2);
  localparam int BLEND_W = signed_width_of(BLEND), BLEND_FRAC = larger(frac_of(BLEND), 0);
  localparam int BLEND_PAD = BLEND_FRAC - frac_of(BLEND);
  localparam int MIXED_W = W + larger(BLEND_W + BLEND_PAD, BLEND_FRAC) + 1;

  localparam logic signed [SHARE_W-1:0] ALL = SHARE_W'(1) << SHARE_FRAC;

  function automatic logic [MOVED_W-1:0] distance(input logic [MOVED_W-1:0] a, b);
    return a > b ? a - b : b - a;
  endfunction

  logic [MOVED_W-1:0] upper, middle, lower, upper_error, lower_error;
  logic signed [SHARE_W-1:0] rounded_error, error, share;
  logic signed [BLEND_W-1:0] rounded_blend, blend;
  logic signed [W-1:0] rounded, candidate, average, gap, candidate_q;
  logic signed [MIXED_W-1:0] product, mixed;

  assign {lower, middle, upper} = samples;

  always_ff @(posedge clk) begin
    if (enable) begin
      upper_error <= distance({above, MOVED_FRAC'(0)}, upper);
      lower_error <= distance({below, MOVED_FRAC'(0)}, lower);
      candidate <= rounded << PAD;
      average <= W'(above) + W'(below) << FRAC - 1;

      error <= rounded_error << SHARE_PAD;
      share <= error > ALL ? ALL : error;
      blend <= rounded_blend;
      product <= blend * gap;
      mixed <= (product << BLEND_PAD) + (MIXED_W'(candidate_q) << BLEND_FRAC);
    end
  end

  requantise #(.IN_W(MOVED_W + 1), .IN_FRAC(MOVED_FRAC), .NODE(COMPENSATED), .OUT_W(W)) fetched (
      .value({1'b0, middle}), .result(rounded)
  );
  // The mean of the two errors, in 8-bit levels.
  requantise #(.IN_W(MOVED_W + 2), .IN_FRAC(MOVED_W - 7), .NODE(MISMATCH), .OUT_W(SHARE_W)) mean (
      .value({2'b0, upper_error} + {2'b0, lower_error}), .result(rounded_error)
  );
  requantise #(.IN_W(SHARE_W), .IN_FRAC(SHARE_FRAC), .NODE(BLEND), .OUT_W(BLEND_W)) to_blend (
      .value(share), .result(rounded_blend)
  );
  requantise #(.IN_W(MIXED_W), .IN_FRAC(FRAC + BLEND_FRAC), .NODE(OUTPUT)) to_output (
      .value(mixed), .result(pixel)
  );

  delay_line #(.WIDTH(W), .DEPTH(3)) gaps (
      .*, .clear(1'b0), .value(average - candidate), .delayed(gap)
  );
  delay_line #(.WIDTH(W), .DEPTH(4)) candidates (
      .*, .clear(1'b0), .value(candidate), .delayed(candidate_q)
  );

endmodule
