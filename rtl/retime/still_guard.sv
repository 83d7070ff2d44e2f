// Mixes a moved frame with the frames where they stand: as far as those match no worse, and wholly
// where four frames agree on a pixel, as on a logo. Across a cut it gives the nearer frame.
module still_guard
  import goldpel_pkg::*;
#(
    parameter int COMPONENTS = 1,
    parameter int DEPTH = 8,
    parameter int PHASE_FRAC = 6,
    parameter int ESTIMATE = node(SIGNED, 10, 1, HALF_UP, SATURATE),
    parameter int OUTPUT = node(UNSIGNED, DEPTH, 0, HALF_UP, SATURATE),
    localparam int PIXEL_W = COMPONENTS * DEPTH, W = signed_width_of(ESTIMATE)
) (
    input  logic                    clk,
    input  logic                    restart,     // The reset between pictures.
    input  logic [      SIZE_W-1:0] line_width,
    input  logic [    PHASE_FRAC:0] phase,
    input  logic [   4*PIXEL_W-1:0] frames,      // A pixel of each, the earliest lowest.
    input  logic [COMPONENTS*W-1:0] moved,
    input  logic [             4:0] doubt,       // See cell_mixer.
    input  logic                    in_valid,
    output logic                    in_ready,
    output logic [     PIXEL_W-1:0] pixel,
    output logic                    pixel_valid,
    input  logic                    pixel_ready
);

  localparam int NOISE = 28, STILL_SHARE = 8, STILLEST = 5, SHARE_FRAC = 5;
  localparam int CARRY_W = COMPONENTS * W + 5, TO_SUMS = 9, TO_SHARE = 5;

  /* verilator lint_off UNUSEDSIGNAL */  // Only the top bits of the outer frames' first component.
  logic [4*PIXEL_W-1:0] column;
  logic [12:0] gap, outer_gaps, unused_sum;
  /* verilator lint_on UNUSEDSIGNAL */
  logic [2*PIXEL_W-1:0] inner;
  logic [CARRY_W-1:0] carry, measured;
  logic [26:0] differences;
  logic [12:0] around;
  logic [3:0] level;
  logic has_room, reserve, step, completed, has_result;

  line_extender #(.WIDTH(CARRY_W + 4 * PIXEL_W), .LEAD(3), .TRAIL(TO_SUMS - 1)) extender (
      .clk, .restart, .line_width, .in_data({moved, doubt, frames}), .in_valid, .in_ready,
      .has_room, .reserve, .out_data({carry, column}), .step, .completed
  );

  for (genvar t = 0; t < 3; t++) begin : pair
    logic [7:0] one, other;
    logic [8:0] difference;

    assign {one, other} = {column[t*PIXEL_W+DEPTH-8+:8], column[(t+1)*PIXEL_W+DEPTH-8+:8]};
    assign differences[9*t+:9] = difference;
    always_ff @(posedge clk) if (step) difference <= {1'b0, one} - {1'b0, other};
  end

  field_measure between (.clk, .step, .differences(differences[9+:9]), .sum(around), .here(gap));
  field_measure #(.TERMS(2)) beyond (
      .clk, .step, .differences({differences[18+:9], differences[0+:9]}), .sum(unused_sum),
      .here(outer_gaps)
  );
  delay_line #(.WIDTH(CARRY_W + 2 * PIXEL_W), .DEPTH(TO_SUMS)) beside_sums (
      .clk, .clear(1'b0), .enable(step), .value({carry, column[PIXEL_W+:2*PIXEL_W]}),
      .delayed({measured, inner})
  );
  half_octave #(.OFFSET(NOISE + 4)) scale (.clk, .enable(1'b1), .value(around), .level);

  logic [COMPONENTS*W-1:0] late_moved;
  logic [2*PIXEL_W-1:0] late_inner;
  logic [PIXEL_W-1:0] result;
  logic [PHASE_FRAC:0] shown;
  logic [9:0] change;
  logic [4:0] early_doubt, late_doubt;
  logic signed [6:0] by_doubt;
  logic [SHARE_FRAC:0] by_change, late_by_change, least, held, share;
  logic is_at_end, is_later;

  always_ff @(posedge clk) begin
    is_at_end <= phase == 0 || phase[PHASE_FRAC];
    is_later <= {phase, 1'b0} > (PHASE_FRAC + 2)'(1 << PHASE_FRAC);
    {early_doubt, late_doubt, late_inner} <= {measured[4:0], early_doubt, inner};
    shown <= &measured[4:0] ? (PHASE_FRAC + 1)'(is_later) << PHASE_FRAC : phase;

    change <= gap[12:3] + outer_gaps[12:3];
    by_change <= change >= 10'(STILLEST) ? '0
               : change == 0 ? 6'd32 : {3'(STILLEST) - change[2:0], 3'b0};
    late_by_change <= &late_doubt || is_at_end ? 6'd32 : by_change;
    by_doubt <= 7'(late_doubt) - 7'({level, 1'b0}) + 7'(STILL_SHARE);

    {least, held} <= {late_by_change, by_doubt < 0 ? 6'd0 : by_doubt[5] ? 6'd32 : by_doubt[5:0]};
    share <= held > least ? held : least;
  end

  delay_line #(.WIDTH(COMPONENTS * W), .DEPTH(TO_SHARE)) beside_share (
      .clk, .clear(1'b0), .enable(1'b1), .value(measured[CARRY_W-1:5]), .delayed(late_moved)
  );

  for (genvar c = 0; c < COMPONENTS; c++) begin : component
    logic [W-1:0] mixed, still;
    logic [DEPTH-1:0] rounded, sample;

    assign result[c*DEPTH+:DEPTH] = sample;
    always_ff @(posedge clk) {still, sample} <= {mixed, rounded};

    rounded_mix #(.W(DEPTH + 1), .SHARE_FRAC(PHASE_FRAC), .NODE(ESTIMATE)) in_time (
        .clk, .enable(1'b1), .from({1'b0, late_inner[c*DEPTH+:DEPTH]}),
        .to({1'b0, late_inner[PIXEL_W+c*DEPTH+:DEPTH]}), .share(shown), .result(mixed)
    );
    rounded_mix #(
        .W(W), .IN_FRAC(frac_of(ESTIMATE)), .SHARE_FRAC(SHARE_FRAC), .NODE(OUTPUT), .OUT_W(DEPTH)
    ) guarded (
        .clk, .enable(1'b1), .from(late_moved[c*W+:W]), .to(still), .share, .result(rounded)
    );
  end

  delay_line #(.DEPTH(TO_SHARE + MIX_LATENCY + 1)) valid (
      .clk, .clear(restart), .enable(1'b1), .value(completed), .delayed(has_result)
  );
  credit_queue #(.WIDTH(PIXEL_W), .DEPTH(32)) queue (
      .clk, .rst(restart), .has_room, .reserve, .in_data(result), .in_valid(has_result),
      .out_data(pixel), .out_valid(pixel_valid), .out_ready(pixel_ready)
  );

endmodule
