// What the trained cores share.
package trained_pkg;

  /* verilator lint_off UNUSEDPARAM */
  localparam int TABLES = 6, ROW_W = 8;  // Of class_filter: its tables, and a row's number.
  localparam int ADDR_W = ROW_W + 1;  // {bank, row}
  localparam int QUEUE_DEPTH = 64;

  localparam int FIELD_TAPS = 16, FIELD_LINES = 14, FIELD_REACH = 4, FIELD_LATENCY = 17;
  localparam int CORRECTION_TAPS = 9;

  // The measures of field_levels.
  localparam int BETWEEN = 0, PAST = 1, FUTURE = 2, GAP = 3, COMB = 4, VERTICAL = 5, CURVATURE = 6;
  localparam int RISING = 7, FALLING = 8, LEFTWARD = 9, RIGHTWARD = 10, UPWARD = 11, DOWNWARD = 12;
  localparam int SMOOTHED = 13, BETWEEN_HERE = 13, GAP_HERE = 14, MOTION = 15, MEASURES = 16;

  localparam int FRAME_TAPS = 24, FRAME_SIDE = 5, FRAME_LATENCY = 6;
  /* verilator lint_on UNUSEDPARAM */

  function automatic int filter_latency(input int taps);
    return 13 + $clog2(taps);
  endfunction

endpackage
