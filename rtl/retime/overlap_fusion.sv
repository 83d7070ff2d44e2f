// Sums a pixel's four fetches from each frame by their shares, and mixes the two sums by the
// phase. Where the first component's fetches disagree, it fades to the same mix of the unmoved
// pixels.
module overlap_fusion
  import goldpel_pkg::*, overlap_pkg::*;
#(
    parameter int COMPONENTS = 1,
    parameter int DEPTH = 8,
    parameter int PHASE_FRAC = 6,
    parameter int MOVED = node(SIGNED, DEPTH + 2, 2, HALF_UP, SATURATE),
    parameter int ESTIMATE = node(SIGNED, DEPTH + 2, 2, HALF_UP, SATURATE),
    parameter int FALLBACK = node(UNSIGNED, 1, 4, HALF_UP, SATURATE),
    parameter int OUTPUT = node(UNSIGNED, DEPTH, 0, HALF_UP, SATURATE),
    localparam int CUBIC_W = DEPTH + CUBIC_FRAC + 2
) (
    input  logic                            clk,
    input  logic                            restart,  // The reset between pictures.
    input  logic                            enable,   // The pipeline moves on.
    input  logic [            PHASE_FRAC:0] phase,    // Temporal: 0 at this picture, 1 at the next.
    input  logic [2*COMPONENTS*CUBIC_W-1:0] fetched,  // The earlier frame's lowest.
    input  logic [          SHARE_FRAC-1:0] share,    // With SHARE_FRAC fraction bits.
    input  logic                            is_unmoved,  // A pixel's last fetch.
    input  logic                            is_fetched,  // Those three are valid.
    output logic [    COMPONENTS*DEPTH-1:0] pixel,
    output logic                            pixel_valid
);

  localparam int MOVED_W = signed_width_of(MOVED), SUM_W = MOVED_W + SHARE_FRAC + 1;
  localparam int SUM_FRAC = frac_of(MOVED) + SHARE_FRAC;
  localparam int ESTIMATE_W = signed_width_of(ESTIMATE), ESTIMATE_FRAC = frac_of(ESTIMATE);
  localparam int FALLBACK_W = signed_width_of(FALLBACK), FALLBACK_FRAC = frac_of(FALLBACK);

  // In 8-bit levels: the mismatch that is trusted, and the power of two over which trust ends.
  localparam int TRUSTED = 48, RAMP_POWER = 6;
  localparam int LEVEL_FRAC = SUM_FRAC + DEPTH - 8, RAMP_FRAC = LEVEL_FRAC + RAMP_POWER;

  logic signed [SUM_W-1:0] weight;
  logic adds, ends;

  always_ff @(posedge clk) begin
    if (enable) begin
      weight <= SUM_W'(share);
      {adds, ends} <= {is_fetched && !is_unmoved, is_fetched && is_unmoved};
    end
    if (restart) {adds, ends} <= '0;
  end

  for (genvar n = 0; n < 2 * COMPONENTS; n++) begin : fetch
    logic signed [MOVED_W-1:0] rounded, moved;
    logic signed [SUM_W-1:0] sum;
    logic [ESTIMATE_W-1:0] estimate;
    logic [DEPTH:0] unmoved;

    requantise #(.IN_W(CUBIC_W), .IN_FRAC(CUBIC_FRAC), .NODE(MOVED), .OUT_W(MOVED_W)) to_moved (
        .value(fetched[n*CUBIC_W+:CUBIC_W]), .result(rounded)
    );
    requantise #(
        .IN_W(SUM_W), .IN_FRAC(SUM_FRAC), .NODE(ESTIMATE), .OUT_W(ESTIMATE_W)
    ) to_estimate (
        .value(sum), .result(estimate)
    );

    always_ff @(posedge clk) begin
      if (enable) {moved, unmoved} <= {rounded, fetched[n*CUBIC_W+CUBIC_FRAC+:DEPTH+1]};
      if (enable && adds) sum <= sum + SUM_W'(moved) * weight;
      if (restart || (enable && ends)) sum <= '0;
    end
  end

  localparam int EXCESS_W = larger(SUM_W, RAMP_FRAC + 1) + 1;

  logic signed [SUM_W-1:0] gap;
  logic signed [EXCESS_W-1:0] excess;
  logic [RAMP_FRAC+1:0] ramp;
  logic [FALLBACK_W-1:0] rounded_fallback;
  logic [FALLBACK_FRAC:0] clamped_fallback, fallback;

  assign gap = SUM_W'(fetch[0].moved) - SUM_W'(fetch[COMPONENTS].moved);

  always_ff @(posedge clk) begin
    if (enable && adds) excess <= excess + EXCESS_W'(gap < 0 ? -gap : gap) * EXCESS_W'(weight);
    if (restart || (enable && ends)) excess <= -(EXCESS_W'(TRUSTED) << LEVEL_FRAC);
  end

  range_clamp #(.IN_W(EXCESS_W), .OUT_W(RAMP_FRAC + 2), .HIGH(1 << RAMP_FRAC), .LOW(0)) on_ramp (
      .value(excess), .result(ramp)
  );
  requantise #(
      .IN_W(RAMP_FRAC + 2), .IN_FRAC(RAMP_FRAC), .NODE(FALLBACK), .OUT_W(FALLBACK_W)
  ) to_fallback (
      .value(ramp), .result(rounded_fallback)
  );
  range_clamp #(
      .IN_W(FALLBACK_W), .OUT_W(FALLBACK_FRAC + 1), .HIGH(1 << FALLBACK_FRAC), .LOW(0)
  ) as_share (
      .value(rounded_fallback), .result(clamped_fallback)
  );
  delay_line #(.WIDTH(FALLBACK_FRAC + 1), .DEPTH(MIX_LATENCY)) beside_mixes (
      .clk, .clear(1'b0), .enable, .value(clamped_fallback), .delayed(fallback)
  );
  delay_line #(.DEPTH(2 * MIX_LATENCY)) valid (
      .clk, .clear(restart), .enable, .value(ends), .delayed(pixel_valid)
  );

  for (genvar c = 0; c < COMPONENTS; c++) begin : component
    logic [ESTIMATE_W-1:0] moved, unmoved;

    rounded_mix #(
        .W(ESTIMATE_W), .IN_FRAC(ESTIMATE_FRAC), .SHARE_FRAC(PHASE_FRAC), .NODE(ESTIMATE)
    ) along (
        .clk, .enable, .from(fetch[c].estimate), .to(fetch[COMPONENTS+c].estimate), .share(phase),
        .result(moved)
    );
    rounded_mix #(.W(DEPTH + 1), .SHARE_FRAC(PHASE_FRAC), .NODE(ESTIMATE)) in_place (
        .clk, .enable, .from(fetch[c].unmoved), .to(fetch[COMPONENTS+c].unmoved), .share(phase),
        .result(unmoved)
    );
    rounded_mix #(
        .W(ESTIMATE_W), .IN_FRAC(ESTIMATE_FRAC), .SHARE_FRAC(FALLBACK_FRAC), .NODE(OUTPUT),
        .OUT_W(DEPTH)
    ) fade (
        .clk, .enable, .from(moved), .to(unmoved), .share(fallback), .result(pixel[c*DEPTH+:DEPTH])
    );
  end

endmodule
