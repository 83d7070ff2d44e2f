// The film detector's verdict on a field is {takes_next, a bit for each band that may be woven}.
package film_pkg;

  /* verilator lint_off UNUSEDPARAM */
  localparam int BANDS = 32, BAND_W = 5, FILM_W = BANDS + 1;
  /* verilator lint_on UNUSEDPARAM */

endpackage
