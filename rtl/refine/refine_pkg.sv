// A pixel in a concealing engine's band is {was_lost, is_lost, components}.
package refine_pkg;

  /* verilator lint_off UNUSEDPARAM */
  localparam int START_ZERO = 0, START_LEAST = 1, START_MEAN = 2, START_GIVEN = 3;
  localparam int SWEEPS_W = 20, THRESHOLD_W = 9;

  // Orientations count in steps of 22.5 degrees, anticlockwise from the horizontal.
  localparam logic [2:0] ACROSS = 0, DOWN = 4;

  // The step to the next pixel along each, later in raster order: hex digits in two's complement.
  localparam logic [31:0] DOWNWARDS = 32'h1121_2110, RIGHTWARDS = 32'h2110_ffe1;

  localparam int GRADIENT_W = 9, GRADIENT_LATENCY = 6, WINNER_LATENCY = 7;

  // What a pass does to a lost pixel.
  localparam logic [1:0] KEEPS = 0, STARTS = 1, AVERAGES = 2;
  /* verilator lint_on UNUSEDPARAM */

endpackage
