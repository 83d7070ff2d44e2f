// What the parts of the layered search agree on.
package layer_pkg;

  /* verilator lint_off UNUSEDPARAM */
  localparam int REPEAT = 0, SMOOTH = 1, WS1 = 2, WS2 = 3;

  // The nodes length, direction, correlation, link, smoothed and interpolated, the first lowest,
  // at their defaults: U8.4, S2.6, S2.6, U4.4, S9.4 and S9.2.
  localparam logic [6*32-1:0] USUAL_LAYER_NODES =
      192'h00310982_00410984_00300484_00310286_00410286_00300884;

  // The default wavelet pair's analysis filter as S0.12, the first tap lowest.
  localparam logic [9*12-1:0] HALVING_TAPS = {
    12'd134, -12'd184, -12'd131, 12'd1208, 12'd2041, 12'd1209, -12'd131, -12'd184, 12'd134
  };
  /* verilator lint_on UNUSEDPARAM */

endpackage
