// A square of pixels' vote, by its Roberts gradient, for the orientation of an edge.
// Latency GRADIENT_LATENCY.
module edge_gradient
  import refine_pkg::*;
(
    input  logic                    clk,
    input  logic                    enable,     // The pipeline moves on.
    input  logic [ THRESHOLD_W-1:0] threshold,  // A gradient above it votes; in 8-bit levels.
    input  logic [             7:0] top_left,
    input  logic [             7:0] top_right,
    input  logic [             7:0] bottom_left,
    input  logic [             7:0] bottom_right,
    output logic [8*GRADIENT_W-1:0] votes       // For each orientation; all but one are zero.
);

  function automatic logic [11:0] size_of(input logic signed [11:0] value);
    return value < 0 ? -value : value;
  endfunction

  logic signed [8:0] falling, rising;
  logic signed [9:0] rightwards, downwards;
  logic [7:0] fall, rise;
  logic [11:0] a, b, late_a, late_b, three_a, three_b, five_a, five_b;
  logic [GRADIENT_W-1:0] size, counted, vote;
  logic [3:0] is_steeper;
  logic [2:0] steepness, orientation, rises;

  // tan 11.25 degrees is about 1/5, and tan 33.75 about 2/3.
  always_ff @(posedge clk) begin
    if (enable) begin
      {falling, rising} <= {9'(top_left) - 9'(bottom_right), 9'(top_right) - 9'(bottom_left)};

      {rightwards, downwards} <= {10'(rising) - 10'(falling), -10'(rising) - 10'(falling)};
      {fall, rise} <= {8'(size_of(12'(falling))), 8'(size_of(12'(rising)))};

      {a, b} <= {size_of(12'(rightwards)), size_of(12'(downwards))} & {2{12'h1ff}};
      size <= GRADIENT_W'(fall) + GRADIENT_W'(rise);
      rises <= {rises[1:0], (rightwards < 0) == (downwards < 0)};

      {three_a, five_a, late_a} <= {(a << 1) + a, (a << 2) + a, a};
      {three_b, five_b, late_b} <= {(b << 1) + b, (b << 2) + b, b};
      counted <= size > threshold ? size : '0;

      is_steeper <=
          {late_a > five_b, late_a << 1 > three_b, three_a > late_b << 1, five_a > late_b};
      vote <= counted;
    end
  end

  // Each slope that is exceeded implies the gentler ones.
  assign steepness = is_steeper[3] ? 3'd4 : is_steeper[2] ? 3'd3 : is_steeper[1] ? 3'd2
                   : 3'(is_steeper[0]);
  assign orientation = rises[2] ? steepness : -steepness;

  for (genvar k = 0; k < 8; k++) begin : way
    always_ff @(posedge clk) begin
      if (enable) votes[k*GRADIENT_W+:GRADIENT_W] <= orientation == k ? vote : '0;
    end
  end

endmodule
