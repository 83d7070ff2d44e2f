// Two estimates of each of a pair of pixels, {missing, kept}: along the motion, and in place.
// `gap` is how far the ends of the trajectory differ. Latency ESTIMATES_LATENCY.
module plane_estimates
  import goldpel_pkg::*, shift_pkg::*;
#(
    parameter int DEPTH = 8,
    parameter int PHASE_FRAC = 6,
    parameter int FRAC = 4,  // Of the offsets.
    parameter int ESTIMATE = node(UNSIGNED, 8, 2, HALF_UP, SATURATE),
    localparam int OFFSET_W = FRAC + 3,
    localparam int LEVEL_W = signed_width_of(ESTIMATE)
) (
    input  logic                  clk,
    input  logic                  enable,   // The pipeline moves on.
    input  logic                  bottom,   // This is a bottom field.
    input  logic [  PHASE_FRAC:0] phase,    // Temporal: 0 at this picture, 1 at the next.
    // 5 columns by 3 rows of this field and of the next, which is higher.
    /* verilator lint_off UNUSEDSIGNAL */  // The next field's outer columns.
    input  logic [2*15*DEPTH-1:0] windows,
    /* verilator lint_on UNUSEDSIGNAL */
    input  logic [2*15*DEPTH-1:0] surfaces,  // See surface_pair.
    input  logic                  on_cylinders,
    input  logic [6*OFFSET_W-1:0] offsets,  // See plane_offsets.
    output logic [ 2*LEVEL_W-1:0] moved,    // Along the motion, as the node ESTIMATE.
    output logic [ 2*LEVEL_W-1:0] unmoved,  // In place.
    output logic [   LEVEL_W-1:0] gap
);

  localparam int SAMPLE_W = DEPTH + 2 * FRAC + 2, SUM_W = DEPTH + 2;
  localparam int CURRENT = 7, FOLLOWING = 15 + 7;  // The middles of their windows.

  for (genvar n = 0; n < 3; n++) begin : field
    logic signed [SAMPLE_W-1:0] sample;
    logic signed [LEVEL_W-1:0] rounded, level;
    logic [15*DEPTH-1:0] window;

    assign window = n == 1 ? windows[0+:15*DEPTH] : surfaces[n/2*15*DEPTH+:15*DEPTH];

    subpixel_tap #(.DEPTH(DEPTH), .COLUMNS(5), .ROWS(3), .FRAC(FRAC)) tap (
        .clk, .enable, .window,
        .across(offsets[2*n*OFFSET_W+:OFFSET_W]), .down(offsets[(2*n+1)*OFFSET_W+:OFFSET_W]),
        .sample
    );
    requantise #(.IN_W(SAMPLE_W), .IN_FRAC(2 * FRAC + 1), .NODE(ESTIMATE), .OUT_W(LEVEL_W)) round (
        .value(sample), .result(rounded)
    );

    always_ff @(posedge clk) if (enable) level <= rounded;
  end

  // Between planes, the result lies (1 + phase) / 2 of the way from the one to the other. Between
  // cylinders it lies half way, and is then mixed in place with the next field.
  logic signed [LEVEL_W:0] both_ends;
  logic signed [LEVEL_W-1:0] earlier, later, halfway, from, to;
  logic signed [LEVEL_W+PHASE_FRAC:0] mixed;
  logic [PHASE_FRAC+1:0] share;
  logic [LEVEL_W-1:0] own, own_gap, between, next_level, late_next;
  logic [2*LEVEL_W-1:0] in_place;
  logic was_curved, is_curved;

  requantise #(
      .IN_W(LEVEL_W + 1), .IN_FRAC(frac_of(ESTIMATE) + 1), .NODE(ESTIMATE), .OUT_W(LEVEL_W)
  ) to_halfway (.value(both_ends), .result(halfway));
  requantise #(.IN_W(DEPTH + 1), .IN_FRAC(0), .NODE(ESTIMATE), .OUT_W(LEVEL_W)) to_next (
      .value({1'b0, windows[FOLLOWING*DEPTH+:DEPTH]}), .result(next_level)
  );
  delay_line #(.WIDTH(1 + LEVEL_W), .DEPTH(TAP_LATENCY + 2)) beside_ends (
      .clk, .clear(1'b0), .enable, .value({on_cylinders, next_level}),
      .delayed({was_curved, late_next})
  );
  linear_mix #(.WIDTH(LEVEL_W), .FRAC(PHASE_FRAC + 1)) in_time (
      .clk, .enable, .first(from), .second(to), .share, .mixed
  );
  requantise #(
      .IN_W(LEVEL_W + PHASE_FRAC + 1), .IN_FRAC(frac_of(ESTIMATE) + PHASE_FRAC + 1),
      .NODE(ESTIMATE), .OUT_W(LEVEL_W)
  ) round (.value(mixed), .result(between));
  delay_line #(.WIDTH(LEVEL_W), .DEPTH(2 + MIX_LATENCY)) beside_mix (
      .clk, .clear(1'b0), .enable, .value(field[1].level), .delayed(own)
  );
  delay_line #(.DEPTH(1 + MIX_LATENCY)) to_choice (
      .clk, .clear(1'b0), .enable, .value(was_curved), .delayed(is_curved)
  );
  gap_total #(.COUNT(1), .WIDTH(LEVEL_W), .IS_SIGNED(1)) ends (
      .clk, .enable, .a(earlier), .b(later), .sum(own_gap)
  );
  delay_line #(.WIDTH(LEVEL_W), .DEPTH(1 + MIX_LATENCY)) after_gap (
      .clk, .clear(1'b0), .enable, .value(own_gap), .delayed(gap)
  );

  always_ff @(posedge clk) begin
    if (enable) begin
      both_ends <= (LEVEL_W + 1)'(field[0].level) + (LEVEL_W + 1)'(field[2].level);
      {earlier, later} <= {field[0].level, field[2].level};

      {from, to} <= was_curved ? {halfway, late_next} : {earlier, later};
      share <= was_curved ? {phase, 1'b0} : {1'b0, phase} + (PHASE_FRAC + 2)'(1 << PHASE_FRAC);

      moved <= {between, is_curved ? in_place[0+:LEVEL_W] : own};
      unmoved <= in_place;
    end
  end

  // In place, each field has one line of the pair, and averages two of its rows for the other.
  logic [SUM_W-1:0] current, current_beside, following, following_beside;

  assign current = SUM_W'(windows[CURRENT*DEPTH+:DEPTH]);
  assign following = SUM_W'(windows[FOLLOWING*DEPTH+:DEPTH]);
  assign current_beside = SUM_W'(bottom ? windows[(CURRENT-1)*DEPTH+:DEPTH]
                                        : windows[(CURRENT+1)*DEPTH+:DEPTH]);
  assign following_beside = SUM_W'(bottom ? windows[(FOLLOWING+1)*DEPTH+:DEPTH]
                                          : windows[(FOLLOWING-1)*DEPTH+:DEPTH]);

  for (genvar n = 0; n < 2; n++) begin : line
    logic signed [SUM_W-1:0] first, second;
    logic signed [SUM_W+PHASE_FRAC-1:0] exact;
    logic [LEVEL_W-1:0] rounded;

    always_ff @(posedge clk) begin
      if (enable) begin
        first <= current + (n == 0 ? current : current_beside);
        second <= following + (n == 0 ? following_beside : following);
      end
    end

    linear_mix #(.WIDTH(SUM_W), .FRAC(PHASE_FRAC)) in_time (
        .clk, .enable, .first, .second, .share(phase), .mixed(exact)
    );
    requantise #(
        .IN_W(SUM_W + PHASE_FRAC), .IN_FRAC(PHASE_FRAC + 1), .NODE(ESTIMATE), .OUT_W(LEVEL_W)
    ) round (.value(exact), .result(rounded));
    delay_line #(.WIDTH(LEVEL_W), .DEPTH(ESTIMATES_LATENCY - 2 - MIX_LATENCY)) beside_taps (
        .clk, .clear(1'b0), .enable, .value(rounded), .delayed(in_place[n*LEVEL_W+:LEVEL_W])
    );
  end

endmodule
