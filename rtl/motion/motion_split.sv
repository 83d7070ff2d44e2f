// Along one axis, in quarters: from a pixel at `phase` to its places in the earlier picture and in
// the later. Latency SPLIT_LATENCY.
module motion_split
  import pyramid_pkg::*;
(
    input  logic                       clk,
    input  logic        [ FINE_BITS:0] phase,   // Temporal: 0 at the earlier, 1 at the later.
    input  logic signed [MOTION_W-1:0] motion,
    output logic signed [MOTION_W-1:0] back,
    output logic signed [MOTION_W-1:0] forth
);

  localparam int W = MOTION_W + FINE_BITS;

  logic signed [MOTION_W-1:0] factor, near, waiting, whole;
  logic signed [FINE_BITS+1:0] weight;
  logic signed [W-1:0] covered;

  (* keep *) always_ff @(posedge clk) {factor, weight} <= {motion, 1'b0, phase};

  always_ff @(posedge clk) begin
    covered <= factor * weight;
    near <= MOTION_W'(W'(1 << FINE_BITS - 1) - covered >> FINE_BITS);
    {waiting, whole} <= {factor, waiting};
    {back, forth} <= {near, near + whole};
  end

endmodule
