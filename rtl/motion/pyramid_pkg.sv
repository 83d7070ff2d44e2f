// What the pyramid search and its followers share. A vector is {dy, dx}: the whole motion between
// two pictures, in quarters of its level's pixels.
package pyramid_pkg;

  /* verilator lint_off UNUSEDPARAM */
  localparam int LEVELS = 5;  // The picture, and four halvings.
  localparam int SPAN = 16, RISE = 8;  // A block's columns and rows. Halvings have half the span.
  localparam int MOTION_W = 12, PAIR_W = 2 * MOTION_W;
  localparam int BLOCK_W = 10;  // A block's row or column.
  localparam int FINE_BITS = 8;  // The fraction bits of a temporal phase.
  localparam int SCORE_W = 18;
  localparam int AT_ONCE = 6;  // Blocks under way in the search.

  // The memory has eight slots. It is read in lines of 32 pixels, which are bursts of two words.
  localparam int WORD_PIXELS = 16, LINE_BITS = 5;
  // A line's place is {slot, level, row, line of that row}.
  localparam int WHERE_W = 3 + 3 + 13 + 8;

  // A search sends its followers words of {kind, content}. For each output there is a header, with
  // {is a cut, phase}, and then each block's vector. ADVANCE moves their window on by a picture.
  localparam int NEWS_W = PAIR_W + 2;
  localparam logic [1:0] VECTOR = 0, HEADER = 1, ADVANCE = 2;

  localparam int FETCH_LATENCY = 8, CUBIC_LATENCY = 6, SPLIT_LATENCY = 4;
  /* verilator lint_on UNUSEDPARAM */

  // A pixel takes up a power of two of bytes.
  function automatic int cell_width_of(input int bits);
    return bits <= 8 ? 8 : 1 << $clog2(bits);
  endfunction

endpackage
