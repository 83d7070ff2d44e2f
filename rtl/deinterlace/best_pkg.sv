// What the modules of deinterlace_best agree on.
package best_pkg;

  /* verilator lint_off UNUSEDPARAM */
  // A mode is {is film, trusts one side only, looks ahead}.
  localparam int IS_FILM = 2, ONE_SIDED = 1, AHEAD = 0;
  localparam logic [2:0] VIDEO = 0, SETTLING = 1, BEFORE_CUT = 2, AFTER_CUT = 3;

  localparam int TAP_COUNT = 10;
  localparam int COLUMN_TAPS = 8;  // Those that need no neighbouring column.
  localparam int REACH = 4;  // Columns on either side.
  localparam int CUT_PHASE = 5;
  localparam int COLUMN_LATENCY = 4, FUSION_LATENCY = 15;
  /* verilator lint_on UNUSEDPARAM */

endpackage
