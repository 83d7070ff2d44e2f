// A pixel in a concealing engine's band is {was_lost, is_lost, components}.
package refine_pkg;

  /* verilator lint_off UNUSEDPARAM */
  localparam int START_ZERO = 0, START_LEAST = 1, START_MEAN = 2, START_GIVEN = 3;
  localparam int SWEEPS_W = 20, THRESHOLD_W = 9;

  // Orientations count in steps of 22.5 degrees, anticlockwise from the horizontal.
  localparam logic [2:0] ACROSS = 0, DOWN = 4;
  /* verilator lint_on UNUSEDPARAM */

endpackage
