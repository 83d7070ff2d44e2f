// What the parts of conceal_fse agree on. A complex number is {imaginary, real}, a twiddle is
// {sine, cosine}, a place in a window is {row, column}, and a bin of a spectrum likewise.
package fse_pkg;

  /* verilator lint_off UNUSEDPARAM */
  localparam int INDEX_W = 7, ITERATIONS_W = 10;
  localparam int FACTOR_FRAC = 8, REUSE_FRAC = 4;

  // Clocks from a place to its word of the band or a table, to its weight, and to its sample.
  localparam int WORD_LATENCY = 2, WEIGHT_LATENCY = 3, SAMPLE_LATENCY = 5;
  /* verilator lint_on UNUSEDPARAM */

  // A real picture's spectrum is symmetric, so only its upper rows are kept.
  function automatic int bins_of(input int size);
    return (size / 2 + 1) * size;
  endfunction

endpackage
