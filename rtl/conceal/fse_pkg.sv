// What the parts of conceal_fse agree on. A complex number is {imaginary, real}, a twiddle is
// {sine, cosine}, a place in a window is {row, column}, and a bin of a spectrum likewise.
package fse_pkg;

  /* verilator lint_off UNUSEDPARAM */
  localparam int INDEX_W = 7, ITERATIONS_W = 10;
  localparam int FACTOR_FRAC = 8, REUSE_FRAC = 4;

  // Clocks from a place to its word of the band, to its weight, and to its sample.
  localparam int WORD_LATENCY = 5, WEIGHT_LATENCY = 7, SAMPLE_LATENCY = 13;

  // Of table_ram, product_pair, bounded_round and vector_length.
  localparam int TABLE_LATENCY = 2, PAIR_LATENCY = 3, ROUND_LATENCY = 2, LENGTH_LATENCY = 5;
  localparam int OVERLAP_LATENCY = 6, UPDATE_LATENCY = 8;  // Of fse_overlap and fse_residual.
  /* verilator lint_on UNUSEDPARAM */

  // A real picture's spectrum is symmetric, so only its upper rows are kept.
  function automatic int bins_of(input int size);
    return (size / 2 + 1) * size;
  endfunction

  // The rows of a spectrum that the transform works on at once, to keep up with so many lanes.
  function automatic int rows_at_once(input int lanes, input int size, input int side);
    int rows;
    rows = lanes == 1 ? 1 : 4 * lanes < size ? 2 * lanes + 1 : size / 2 + 1;
    return rows < side ? rows : side;
  endfunction

endpackage
