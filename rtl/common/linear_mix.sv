// first + share * (second - first), exactly, for a share from 0 to 1. Latency MIX_LATENCY.
module linear_mix #(
    parameter int WIDTH = 9,
    parameter int FRAC = 4
) (
    input  logic                         clk,
    input  logic                         enable,  // The pipeline moves on.
    input  logic signed [     WIDTH-1:0] first,
    input  logic signed [     WIDTH-1:0] second,
    input  logic        [        FRAC:0] share,   // Of `second`, with FRAC fraction bits.
    output logic signed [WIDTH+FRAC-1:0] mixed    // With FRAC more fraction bits.
);

  localparam int MIXED_W = WIDTH + FRAC;

  logic signed [WIDTH-1:0] early_base, base;
  logic signed [WIDTH:0] gap;
  logic signed [FRAC+1:0] weight;
  logic signed [MIXED_W-1:0] rise;

  // Each multiplier keeps a copy, which can be placed beside it.
  (* keep *) always_ff @(posedge clk) if (enable) weight <= {1'b0, share};

  always_ff @(posedge clk) begin
    if (enable) begin
      {base, early_base} <= {early_base, first};
      gap <= (WIDTH + 1)'(second) - (WIDTH + 1)'(first);
      rise <= MIXED_W'(gap) * MIXED_W'(weight);
      mixed <= (MIXED_W'(base) << FRAC) + rise;
    end
  end

endmodule
