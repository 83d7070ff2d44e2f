// The taps and the base of deinterlace=trained, from columns that pass at each `step`. A column's
// come FIELD_LATENCY steps after the one that takes it in. A pixel that is still or woven has no
// taps, so the filter gives its base.
module field_taps
  import trained_pkg::*;
#(
    parameter int DEPTH = 8,
    localparam int TAP_W = DEPTH + 2, COLUMN_W = FIELD_LINES * DEPTH
) (
    input  logic                        clk,
    input  logic                        step,
    input  logic [        COLUMN_W-1:0] samples,     // In field_shell's order.
    input  logic                        is_still,    // This and the next two: at the last step.
    input  logic                        is_woven,
    input  logic                        takes_next,  // A woven pixel is of the field after.
    output logic [FIELD_TAPS*TAP_W-1:0] taps,
    output logic [             DEPTH:0] base         // With one fraction bit.
);

  localparam int FAR_ABOVE = 0, ABOVE = 1, BELOW = 2, FAR_BELOW = 3;
  localparam int OLDEST = 4, BEFORE = 7, AFTER = 10, NEWEST = 12;
  localparam int PAIRS = FIELD_TAPS - 2;

  // Five columns, the rightmost lowest.
  logic [COLUMN_W-1:0] entering;
  /* verilator lint_off UNUSEDSIGNAL */  // Only four lines are needed beside the centre.
  logic [5*COLUMN_W-1:0] window;
  /* verilator lint_on UNUSEDSIGNAL */

  delay_line #(.WIDTH(COLUMN_W), .DEPTH(FIELD_LATENCY - 4)) beside_classifier (
      .clk, .clear(1'b0), .enable(step), .value(samples), .delayed(entering)
  );

  function automatic int place(input int line, input int across);
    return (2 - across) * COLUMN_W + line * DEPTH;
  endfunction

  localparam int CENTRE = 2 * COLUMN_W;

  logic [DEPTH:0] near, past, future, earlier, later;
  logic [TAP_W-1:0] between, outer;
  logic is_plain;

  assign is_plain = is_still || is_woven;
  assign taps[PAIRS*TAP_W+:2*TAP_W] = {outer, between};

  for (genvar k = 0; k < PAIRS; k++) begin : pair
    // The far lines; four slants; five motions across; two up and down; two between outer fields.
    localparam int ACROSS = k == 0 || k > 9 ? 0 : k < 3 ? k - 3 : k < 5 ? k - 2 : k - 7;
    localparam int LINE = k == 0 ? FAR_BELOW : k < 5 ? BELOW : k < 10 ? AFTER
                        : k == 10 ? AFTER - 1 : k == 11 ? AFTER + 1 : NEWEST + k - 12;
    localparam int OPPOSITE = k == 0 ? FAR_ABOVE : k < 5 ? ABOVE
                            : k < 12 ? BEFORE + AFTER - LINE : OLDEST + 13 - k;
    localparam int ONE = place(LINE, ACROSS), OTHER = place(OPPOSITE, -ACROSS);

    logic [DEPTH:0] sum;
    logic [TAP_W-1:0] tap;

    assign taps[k*TAP_W+:TAP_W] = tap;

    always_ff @(posedge clk) begin
      if (step) begin
        sum <= {1'b0, window[ONE+:DEPTH]} + {1'b0, window[OTHER+:DEPTH]};
        tap <= is_plain ? '0 : {1'b0, sum} - {1'b0, near};
      end
    end
  end

  logic [DEPTH:0] centre[FIELD_LINES];

  for (genvar k = 0; k < FIELD_LINES; k++) begin : line
    assign centre[k] = {1'b0, window[CENTRE+k*DEPTH+:DEPTH]};
  end

  always_ff @(posedge clk) begin
    if (step) begin
      window <= {window[4*COLUMN_W-1:0], entering};

      near <= centre[ABOVE] + centre[BELOW];
      {past, future} <= {centre[OLDEST] + centre[OLDEST+1], centre[NEWEST] + centre[NEWEST+1]};
      {earlier, later} <= {centre[BEFORE], centre[AFTER]};

      between <= is_plain ? '0 : {1'b0, earlier} - {1'b0, later};
      outer <= is_plain ? '0 : {1'b0, past} - {1'b0, future};
      base <= is_woven ? (takes_next ? later : earlier) << 1 : is_still ? pair[7].sum : near;
    end
  end

endmodule
