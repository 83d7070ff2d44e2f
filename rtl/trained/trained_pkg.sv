// What the two trained cores share.
package trained_pkg;

  /* verilator lint_off UNUSEDPARAM */
  localparam int TABLES = 6, ROW_W = 8;  // Of class_filter: its tables, and a row's number.
  localparam int ADDR_W = ROW_W + 1;  // {bank, row}
  localparam int QUEUE_DEPTH = 64;

  localparam int FIELD_TAPS = 16, FIELD_LINES = 14, FIELD_REACH = 4, FIELD_LATENCY = 17;
  localparam int FRAME_TAPS = 24, FRAME_SIDE = 5, FRAME_LATENCY = 6;
  /* verilator lint_on UNUSEDPARAM */

  function automatic int filter_latency(input int taps);
    return 13 + $clog2(taps);
  endfunction

endpackage
