// What the parts of retime_best agree on.
package overlap_pkg;

  /* verilator lint_off UNUSEDPARAM */
  localparam int SHARE_FRAC = 7;  // A block's share of a pixel: sixteenths across, eighths down.
  localparam int CUBIC_FRAC = 14;
  localparam int TRAJECTORY_LATENCY = 2, CUBIC_LATENCY = 7;
  /* verilator lint_on UNUSEDPARAM */

endpackage
