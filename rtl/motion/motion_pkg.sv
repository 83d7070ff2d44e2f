// Blocks, vectors and costs. A vector is {dy, dx}: the motion per field, in quarters of a frame's
// pixel. What is at p in the current field is at p + time * vector in the field at `time`.
package motion_pkg;

  /* verilator lint_off UNUSEDPARAM */
  localparam int RECURSIVE = 0, FULL = 1, GLOBAL = 2, SUPPLIED = 3, LAYERED = 4;

  localparam int BLOCK_WIDTH = 8, BLOCK_ROWS = 4;
  localparam int VECTOR_W = 12;
  localparam int AFFINE_W = 32, AFFINE_FRAC = 16;
  localparam int GUIDE_W = 8;  // A search sees the top bits of the first component.

  localparam int MOVED_FRAC = 5;  // Weights are in quarters across and eighths down.
  localparam int MOVED_LATENCY = 7;

  // A cost sums 64 differences, so it is their mean with six more fraction bits.
  localparam int COST_FRAC = MOVED_FRAC + 6, COST_W = GUIDE_W + COST_FRAC;
  localparam int LEVEL = 1 << COST_FRAC;
  /* verilator lint_on UNUSEDPARAM */

  // Ports 0 to 4 carry the current field, prev2, prev1, next1 and next2.
  function automatic int time_of(input int port);
    return port == 0 ? 0 : port < 3 ? port - 3 : port - 2;
  endfunction

  function automatic int magnitude(input int value);
    return value < 0 ? -value : value;
  endfunction

  function automatic logic [VECTOR_W-1:0] clamp(input logic signed [VECTOR_W-1:0] value, limit);
    return value > limit ? limit : value < -limit ? -limit : value;
  endfunction

  // A vector, held within so many pixels each way.
  function automatic logic [2*VECTOR_W-1:0] bounded(input logic [2*VECTOR_W-1:0] vector,
                                                    input int range_x, range_y);
    return {clamp(vector[VECTOR_W+:VECTOR_W], VECTOR_W'(4 * range_y)),
            clamp(vector[0+:VECTOR_W], VECTOR_W'(4 * range_x))};
  endfunction

  // A layered search gives each vector with its mode, as a third component.
  function automatic int found_width_of(input int search);
    return (search == LAYERED ? 3 : 2) * VECTOR_W;
  endfunction

  // How many rows of a field a vector of `lines` frame lines crosses in `fields` fields.
  function automatic int reach_of(input int fields, input int lines);
    return (magnitude(fields) * lines + 1) / 2;
  endfunction

endpackage
