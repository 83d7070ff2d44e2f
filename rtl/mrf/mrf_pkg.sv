// 16 or 24 directions, numbered anticlockwise from the horizontal. Each leaves the square of a
// pixel's eight neighbours through one of four half sides, some fraction p / q of the way along it.
//
// The windows that judge directions are given as hex digits, the largest window's lowest: RADII,
// and REACHES, the greatest q that each tells apart.
//
// The engine takes LANES directions in each of DIRECTIONS / LANES steps, and one step more for each
// pixel. Its pipeline never stalls, so every part has a fixed latency.
package mrf_pkg;

  /* verilator lint_off UNUSEDPARAM */
  localparam int DIRECTION_W = 5;
  localparam int CLIQUE_FRAC = 4;  // A clique's ends are interpolated in sixteenths.
  localparam int CLIQUE_LATENCY = 4, LEVEL_LATENCY = 5, LOG_LATENCY = 6;

  // From a pixel's first step in mrf_choice to its candidate's level, and on to its weights.
  localparam int PROPOSAL_LATENCY = CLIQUE_LATENCY + 1 + LEVEL_LATENCY, POTENTIAL_LATENCY = 6;
  /* verilator lint_on UNUSEDPARAM */

  function automatic int digit(input int digits, input int place);
    return digits >> 4 * place & 15;
  endfunction

  function automatic int windows_of(input int radii);
    return ($clog2(radii + 1) + 3) / 4;
  endfunction

  function automatic int side_of(input int directions, input int k);
    return k / (directions / 4);
  endfunction

  function automatic int p_of(input int directions, input int k);
    return digit(directions == 16 ? 'h2110 : 'h321110, k % (directions / 4));
  endfunction

  function automatic int q_of(input int directions, input int k);
    return digit(directions == 16 ? 'h3231 : 'h432341, k % (directions / 4));
  endfunction

  // The step to the next whole pixel.
  function automatic int up_of(input int directions, input int k);
    int side, p, q;
    side = side_of(directions, k);
    p = p_of(directions, k);
    q = q_of(directions, k);
    return side == 0 ? p : side == 3 ? q - p : q;
  endfunction

  function automatic int right_of(input int directions, input int k);
    int side, p, q;
    side = side_of(directions, k);
    p = p_of(directions, k);
    q = q_of(directions, k);
    return side == 0 ? q : side == 1 ? q - p : side == 2 ? -p : -q;
  endfunction

  // A bit for each direction that a window of this reach tells apart.
  function automatic int seen_of(input int directions, input int reach);
    if (directions == 16) return reach == 1 ? 'h1111 : reach == 2 ? 'h5555 : 'hffff;
    return reach == 1 ? 'o01010101 : reach == 2 ? 'o11111111 : reach == 3 ? 'o35353535 : 'o77777777;
  endfunction

  // Holds a window's squares of up to 256, and the floor.
  function automatic int sum_width_of(input int radii, input int fraction);
    return $clog2((2 * digit(radii, 0) + 1) ** 2) + 16 + 2 * fraction;
  endfunction

  // Of mrf_variations; of mrf_weights until a pixel's directions are ranked, and in all; and of
  // mrf_energy.
  function automatic int sums_latency(input int radii);
    return 4 + 4 + $clog2(2 * digit(radii, 0) + 1) + 2;
  endfunction

  function automatic int rank_latency(input int directions, input int lanes);
    return $clog2(lanes) + directions / lanes + 2;
  endfunction

  function automatic int weights_latency(input int directions, input int lanes);
    return rank_latency(directions, lanes) + 1 + 6 + 4 + directions / lanes + 1;
  endfunction

  function automatic int energy_latency(input int directions);
    return 6 + 3 + $clog2(directions) + 1;
  endfunction

  // Whether two directions are at most `steps` apart; the last is next to the first.
  function automatic logic are_close(input logic [4:0] a, b, steps, directions);
    logic [4:0] apart;
    apart = a < b ? b - a : a - b;
    return apart <= steps || apart >= directions - steps;
  endfunction

endpackage
