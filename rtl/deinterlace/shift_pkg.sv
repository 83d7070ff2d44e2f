// The latencies of the shift models' parts. Each that divides takes a further clock for each
// fraction bit of its quotient.
package shift_pkg;

  /* verilator lint_off UNUSEDPARAM */
  localparam int SUM_LATENCY = 7;  // product_sum
  localparam int LINE_TAP_LATENCY = 4, TAP_LATENCY = 8;  // subpixel_tap, with one row and with more
  localparam int AVERAGE_LATENCY = LINE_TAP_LATENCY + 1;  // shifted_average
  localparam int LINE_SHIFT_LATENCY = 1 + 5 + SUM_LATENCY + 1 + 6 + 1;

  localparam int POINTS_LATENCY = 1 + TAP_LATENCY + 1 + 3;  // arc_points
  localparam int ARC_PAIR_LATENCY = 1 + 4 + SUM_LATENCY;  // pair_fit, of three points
  localparam int ARC_FIT_LATENCY = POINTS_LATENCY + 1 + ARC_PAIR_LATENCY;
  localparam int CONTOUR_LATENCY = SUM_LATENCY + 1 + 8 + 2;  // arc_contour
  localparam int ARC_AVERAGE_LATENCY = 1 + 5 + 1 + AVERAGE_LATENCY + 2;
  localparam int CHOICE_LATENCY = AVERAGE_LATENCY + 3;  // shift_choice

  localparam int SURFACE_LATENCY = 6;  // surface_choice
  localparam int VELOCITY_LATENCY = 1 + 6 + SUM_LATENCY + 2 + SUM_LATENCY + 5 + 1;
  localparam int OFFSETS_LATENCY = 7, BLEND_LATENCY = 8;  // plane_offsets and plane_blend
  localparam int ESTIMATES_LATENCY = TAP_LATENCY + 1 + 2 + 3 + 1;  // plane_estimates

  // The surfaces that vertico-temporal fits: planes, or cylinders for contours that fall or rise.
  localparam logic [1:0] PLANES = 0, FALLING = 1, RISING = 2;
  /* verilator lint_on UNUSEDPARAM */

endpackage
