// Sixteen directions, numbered anticlockwise from the horizontal.
package mrf_pkg;

  /* verilator lint_off UNUSEDPARAM */
  localparam int DIRECTIONS = 16;
  localparam int CLIQUE_FRAC = 4;  // A clique's ends are interpolated in sixteenths.
  localparam int BROAD = 4, NARROW = 2;  // The radii of the windows that judge directions.
  localparam int SPAN = 2 * BROAD + 1;
  /* verilator lint_on UNUSEDPARAM */

  // Whether two directions are at most `steps` apart; the last is next to the first.
  function automatic logic are_close(input logic [3:0] a, input logic [3:0] b,
                                     input logic [3:0] steps);
    return 4'(a - b + steps) <= 4'(steps + steps);
  endfunction

endpackage
