// Chooses a corner's arcs by the edge factor, and fits them as pair_fit does two lines.
// Latency ARC_FIT_LATENCY.
module arc_fit
  import goldpel_pkg::*, shift_pkg::*;
#(
    parameter int DEPTH = 8,
    parameter int STEP_FRAC = 3,
    parameter int ARC = node(UNSIGNED, 8, 1, HALF_UP, SATURATE),
    parameter int TERM = node(SIGNED, 9, 2, HALF_UP, SATURATE),
    localparam int STEP_W = STEP_FRAC + 3, ARC_W = signed_width_of(ARC),
    localparam int FIT_W = 2 * signed_width_of(TERM) + 4
) (
    input  logic                        clk,
    input  logic                        enable,  // The pipeline moves on.
    input  logic        [7*4*DEPTH-1:0] window,  // 7 columns of 4 rows.
    input  logic        [ 8*STEP_W-1:0] arcs,    // See arc_geometry.
    output logic                        curved,  // The arcs suit better than the lines do.
    output logic        [ 4*STEP_W-1:0] steps,   // The chosen corner's.
    output logic        [  6*ARC_W-1:0] points,  // Likewise; see arc_points.
    output logic signed [    FIT_W-1:0] along,   // See pair_fit.
    output logic signed [    FIT_W-1:0] mixed
);

  localparam int FACTOR_W = larger(ARC_W, DEPTH + frac_of(ARC)) + 2;

  logic [7*4*DEPTH-1:0] late_window;

  always_ff @(posedge clk) if (enable) late_window <= window;

  for (genvar side = 0; side < 2; side++) begin : corner
    logic [6*ARC_W-1:0] levels;
    logic [ARC_W+1:0] edge_factor;

    arc_points #(.DEPTH(DEPTH), .FRAC(STEP_FRAC), .ARC(ARC)) sampler (
        .clk, .enable, .window(late_window), .steps(arcs[side*4*STEP_W+:4*STEP_W]), .points(levels),
        .edge_factor
    );
  end

  logic [3*DEPTH-1:0] above, below;
  logic [DEPTH+1:0] line_factor, late_line_factor;

  window_slice #(.DEPTH(DEPTH), .IN_COLUMNS(7), .IN_ROWS(4), .COLUMNS(3), .ROW(1)) upper (
      .window, .slice(above)
  );
  window_slice #(.DEPTH(DEPTH), .IN_COLUMNS(7), .IN_ROWS(4), .COLUMNS(3), .ROW(2)) lower (
      .window, .slice(below)
  );
  gap_total #(.COUNT(3), .WIDTH(DEPTH)) lines (
      .clk, .enable, .a(above), .b(below), .sum(line_factor)
  );

  logic [8*STEP_W-1:0] late_arcs;
  logic [FACTOR_W-1:0] to_beat;
  logic [4*STEP_W-1:0] own_steps;
  logic [3*ARC_W-1:0] inner, outer;
  logic suits;

  delay_line #(.WIDTH(DEPTH + 2), .DEPTH(POINTS_LATENCY - 3)) beside_taps (
      .clk, .clear(1'b0), .enable, .value(line_factor), .delayed(late_line_factor)
  );
  delay_line #(.WIDTH(8 * STEP_W), .DEPTH(POINTS_LATENCY)) beside_points (
      .clk, .clear(1'b0), .enable, .value(arcs), .delayed(late_arcs)
  );

  assign to_beat = FACTOR_W'(late_line_factor) << frac_of(ARC);

  always_ff @(posedge clk) begin
    if (enable) begin
      suits <= FACTOR_W'(corner[0].edge_factor) < to_beat
            || FACTOR_W'(corner[1].edge_factor) < to_beat;
      {outer, inner, own_steps} <= corner[1].edge_factor < corner[0].edge_factor
                                 ? {corner[1].levels, late_arcs[4*STEP_W+:4*STEP_W]}
                                 : {corner[0].levels, late_arcs[0+:4*STEP_W]};
    end
  end

  pair_fit #(.POINTS(3), .IN_W(ARC_W), .IN_FRAC(frac_of(ARC) + DEPTH - 8), .TERM(TERM)) fit (
      .clk, .enable, .first(inner), .second(outer), .along, .mixed
  );
  delay_line #(.WIDTH(1 + 4 * STEP_W + 6 * ARC_W), .DEPTH(ARC_PAIR_LATENCY)) beside_fit (
      .clk, .clear(1'b0), .enable, .value({suits, own_steps, outer, inner}),
      .delayed({curved, steps, points})
  );

endmodule
