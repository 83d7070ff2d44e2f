// linear_mix of signed values with IN_FRAC fraction bits, put through NODE. Latency MIX_LATENCY.
module rounded_mix
  import goldpel_pkg::*;
#(
    parameter int W = 9,
    parameter int IN_FRAC = 0,
    parameter int SHARE_FRAC = 4,
    parameter int NODE = node(UNSIGNED, 8, 0, HALF_UP, SATURATE),
    parameter int OUT_W = signed_width_of(NODE)
) (
    input  logic                       clk,
    input  logic                       enable,  // The pipeline moves on.
    input  logic signed [       W-1:0] from,
    input  logic signed [       W-1:0] to,
    input  logic        [SHARE_FRAC:0] share,   // Of `to`, with SHARE_FRAC fraction bits.
    output logic        [   OUT_W-1:0] result   // As NODE.
);

  logic signed [W+SHARE_FRAC-1:0] mixed;

  linear_mix #(.WIDTH(W), .FRAC(SHARE_FRAC)) mix (
      .clk, .enable, .first(from), .second(to), .share, .mixed
  );
  requantise #(
      .IN_W(W + SHARE_FRAC), .IN_FRAC(IN_FRAC + SHARE_FRAC), .NODE(NODE), .OUT_W(OUT_W)
  ) round (.value(mixed), .result);

endmodule
