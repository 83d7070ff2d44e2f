// What scale=trained gives its filter, from a mirrored window. Latency FRAME_LATENCY.
module frame_features
  import trained_pkg::*;
#(
    parameter int DEPTH = 8,
    localparam int TAP_W = DEPTH + 1, PLACES = FRAME_SIDE * FRAME_SIDE
) (
    input  logic                        clk,
    input  logic [    PLACES*DEPTH-1:0] window,  // In raster order, the first lowest.
    output logic [    TABLES*ROW_W-1:0] rows,
    output logic [FRAME_TAPS*TAP_W-1:0] taps,
    output logic [           DEPTH-1:0] centre,
    output logic [           DEPTH-1:0] low,     // This and the next bound the result.
    output logic [           DEPTH-1:0] high
);

  localparam int CENTRE = PLACES / 2, LINES = 4, STEPS = 4;
  localparam logic [DEPTH:0] SLACK = 8 << DEPTH - 8;

  // The first four classifiers each follow a line through the centre. The other two go from the
  // centre to its four nearest neighbours, and to its four diagonal ones.
  function automatic int stride(input int line);
    return line == 0 ? 1 : line == 1 ? FRAME_SIDE : line == 2 ? FRAME_SIDE + 1 : FRAME_SIDE - 1;
  endfunction

  function automatic int ray(input int star, input int step);
    return step < 2 ? stride(2 * star + step) : -stride(star == 0 ? step - 2 : 5 - step);
  endfunction

  logic [8*11-1:0] distances;
  logic [LINES*STEPS-1:0] flats;
  logic [10:0] activity;  // The mean distance to the neighbours, with three fraction bits.

  adder_tree #(.COUNT(8), .WIDTH(11)) busy (.clk, .enable(1'b1), .terms(distances), .sum(activity));

  for (genvar k = 0; k < TABLES; k++) begin : classifier
    localparam int HALVES = k < 2 ? 1 : 0, STRONG = k < LINES ? 4 << k / 2 : 1 << k;

    logic [STEPS-1:0] falls, is_large;
    logic [ROW_W-1:0] row;

    for (genvar s = 0; s < STEPS; s++) begin : step
      localparam int FROM = k < LINES ? CENTRE + (s - 2) * stride(k) : CENTRE;
      localparam int TO = k < LINES ? FROM + stride(k) : CENTRE + ray(k - LINES, s);

      logic [8:0] rise, late;
      logic [7:0] size;
      logic is_negative;

      always_ff @(posedge clk) begin
        rise <= {1'b0, window[(TO+1)*DEPTH-8+:8]} - {1'b0, window[(FROM+1)*DEPTH-8+:8]};
        is_negative <= rise[8];
        size <= (rise[7:0] ^ {8{rise[8]}}) + 8'(rise[8]);
      end

      delay_line #(.WIDTH(9), .DEPTH(3)) beside_activity (
          .clk, .clear(1'b0), .enable(1'b1), .value({is_negative, size}), .delayed(late)
      );

      assign {falls[s], is_large[s]} = {late[8], {1'b0, late[7:0]} > 9'(activity >> 3 + HALVES)};

      if (k < LINES) begin : on_line
        assign flats[k*STEPS+s] = rise == 0;
      end else begin : on_star
        assign distances[((k-LINES)*STEPS+s)*11+:11] = 11'(size);
      end
    end

    always_ff @(posedge clk) begin
      row <= {
        activity >= 11'(8 * STRONG), is_large[0], falls[1] ^ falls[0], is_large[1],
        falls[2] ^ falls[0], is_large[2], falls[3] ^ falls[0], is_large[3]
      };
    end

    assign rows[k*ROW_W+:ROW_W] = row;
  end

  // Two steps of zero are two on one line, or one on each of two.
  function automatic logic has_two(input logic [3:0] bits);
    return (bits[0] && bits[1]) || (bits[2] && bits[3]) || (|bits[1:0] && |bits[3:2]);
  endfunction

  logic [LINES*STEPS-1:0] flat_steps;
  logic [LINES-1:0] has_flat, has_flats;
  logic [9*(DEPTH+1)-1:0] nearest;
  logic [DEPTH:0] least, most;
  logic [DEPTH-1:0] lowest, highest;
  logic [DEPTH:0] lower, higher;  // With slack, and a bit that says that it left the range.
  logic is_flat, was_flat, unused_tags;

  for (genvar k = 0; k < 9; k++) begin : neighbour
    localparam int AT = CENTRE + (k / 3 - 1) * FRAME_SIDE + k % 3 - 1;

    assign nearest[k*(DEPTH+1)+:DEPTH+1] = {window[AT*DEPTH+:DEPTH], 1'b0};
  end

  tournament #(.COUNT(9), .KEY_W(DEPTH), .TAG_W(1)) darkest (
      .clk, .enable(1'b1), .entries(nearest), .winner(least)
  );
  tournament #(.COUNT(9), .KEY_W(DEPTH), .TAG_W(1), .GREATEST(1)) brightest (
      .clk, .enable(1'b1), .entries(nearest), .winner(most)
  );

  assign unused_tags = least[0] ^ most[0];

  always_ff @(posedge clk) begin
    flat_steps <= flats;
    for (int k = 0; k < LINES; k++) begin
      {has_flat[k], has_flats[k]} <= {|flat_steps[k*STEPS+:4], has_two(flat_steps[k*STEPS+:4])};
    end
    {is_flat, was_flat} <= {|has_flats || has_two(has_flat), is_flat};
    {lowest, highest} <= {least[DEPTH:1], most[DEPTH:1]};
    {lower, higher} <= {{1'b0, least[DEPTH:1]} - SLACK, {1'b0, most[DEPTH:1]} + SLACK};
    if (was_flat) begin  // Overshoot would show as a halo.
      {low, high} <= {lowest, highest};
    end else begin
      low <= lower[DEPTH] ? '0 : lower[DEPTH-1:0];
      high <= higher[DEPTH] ? '1 : higher[DEPTH-1:0];
    end
  end

  logic [PLACES*DEPTH-1:0] samples;
  logic [FRAME_TAPS*TAP_W-1:0] offsets;

  delay_line #(.WIDTH(PLACES * DEPTH), .DEPTH(FRAME_LATENCY - 1)) beside_classifiers (
      .clk, .clear(1'b0), .enable(1'b1), .value(window), .delayed(samples)
  );

  for (genvar k = 0; k < FRAME_TAPS; k++) begin : tap
    localparam int AT = k < CENTRE ? k : k + 1;

    assign offsets[k*TAP_W+:TAP_W] =
        {1'b0, samples[AT*DEPTH+:DEPTH]} - {1'b0, samples[CENTRE*DEPTH+:DEPTH]};
  end

  always_ff @(posedge clk) {taps, centre} <= {offsets, samples[CENTRE*DEPTH+:DEPTH]};

endmodule
