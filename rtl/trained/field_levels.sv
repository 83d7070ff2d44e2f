// What the trained deinterlacers measure. A column of 8-bit levels passes at each `step`.
// A column's results come FIELD_LATENCY - 2 steps after the one that takes it in.
module field_levels
  import trained_pkg::*;
(
    input  logic                     clk,
    input  logic                     step,
    input  logic [8*FIELD_LINES-1:0] levels,    // In field_shell's order.
    output logic [   4*MEASURES-1:0] measures,  // In half octaves; see trained_pkg.
    output logic                     is_still   // One step later.
);

  // Column k is k steps old. The differences are taken around column 2.
  /* verilator lint_off UNUSEDSIGNAL */  // The outer columns serve only some measures.
  for (genvar k = 0; k < 4; k++) begin : column
    logic [7:0] far_above, above, below, far_below, past_above, past_below, future_above;
    logic [7:0] before_up, earlier, before_down, after_up, later, after_down, future_below;
    logic [8*FIELD_LINES-1:0] all;

    assign {future_below, future_above, after_down, later, after_up, before_down, earlier,
            before_up, past_below, past_above, far_below, below, above, far_above} = all;

    if (k == 0) begin : newest
      always_ff @(posedge clk) if (step) all <= levels;
    end else begin : older
      always_ff @(posedge clk) if (step) all <= column[k-1].all;
    end
  end
  /* verilator lint_on UNUSEDSIGNAL */

  function automatic logic [8:0] plus(input logic [7:0] a, input logic [7:0] b);
    return {1'b0, a} + {1'b0, b};
  endfunction

  function automatic logic [8:0] minus(input logic [7:0] a, input logic [7:0] b);
    return {1'b0, a} - {1'b0, b};
  endfunction

  logic [8:0] outer_before, outer_after, near, temporal, around_above, around_below;
  logic [9:0] outer, gap;
  logic [10:0] comb;
  logic [19:0] curvature;
  logic [8:0] between, vertical, rising, falling, leftward, rightward;
  logic [17:0] past, future, upward, downward;

  always_ff @(posedge clk) begin
    if (step) begin
      outer_before <= plus(column[0].before_up, column[0].before_down);
      outer_after <= plus(column[0].after_up, column[0].after_down);

      outer <= {1'b0, outer_before} + {1'b0, outer_after};
      near <= plus(column[1].above, column[1].below);
      temporal <= plus(column[1].earlier, column[1].later);
      around_above <= plus(column[1].far_above, column[1].below);
      around_below <= plus(column[1].far_below, column[1].above);

      between <= minus(column[2].earlier, column[2].later);
      past <= {
        minus(column[2].above, column[2].past_above), minus(column[2].below, column[2].past_below)
      };
      future <= {
        minus(column[2].above, column[2].future_above),
        minus(column[2].below, column[2].future_below)
      };
      gap <= {1'b0, temporal} - {1'b0, near};
      comb <= {1'b0, temporal, 1'b0} - {1'b0, outer};
      vertical <= minus(column[2].above, column[2].below);
      curvature <= {
        {1'b0, around_above} - {1'b0, column[2].above, 1'b0},
        {1'b0, around_below} - {1'b0, column[2].below, 1'b0}
      };
      rising <= minus(column[1].above, column[3].below);
      falling <= minus(column[3].above, column[1].below);
      leftward <= minus(column[1].earlier, column[3].later);
      rightward <= minus(column[3].earlier, column[1].later);
      upward <= {
        minus(column[2].before_down, column[2].later), minus(column[2].earlier, column[2].after_up)
      };
      downward <= {
        minus(column[2].after_down, column[2].earlier), minus(column[2].later, column[2].before_up)
      };
    end
  end

  for (genvar m = 0; m < SMOOTHED; m++) begin : measure
    localparam bit HALVED = m == UPWARD || m == DOWNWARD;
    localparam int TERMS = m == PAST || m == FUTURE || m == CURVATURE || HALVED ? 2 : 1;
    localparam int SIZE_BITS = m == COMB ? 10 : m == GAP || m == CURVATURE ? 9 : 8;

    logic [TERMS*(SIZE_BITS+1)-1:0] differences;
    /* verilator lint_off UNUSEDSIGNAL */  // Only two measures are also taken alone.
    logic [12:0] sum, here;
    /* verilator lint_on UNUSEDSIGNAL */

    field_measure #(.TERMS(TERMS), .SIZE_BITS(SIZE_BITS), .HALVED(HALVED)) smooth (
        .clk, .step, .differences, .sum, .here
    );
  end

  assign {measure[BETWEEN].differences, measure[VERTICAL].differences} = {between, vertical};
  assign {measure[PAST].differences, measure[FUTURE].differences} = {past, future};
  assign {measure[GAP].differences, measure[COMB].differences} = {gap, comb};
  assign measure[CURVATURE].differences = curvature;
  assign {measure[RISING].differences, measure[FALLING].differences} = {rising, falling};
  assign {measure[LEFTWARD].differences, measure[RIGHTWARD].differences} = {leftward, rightward};
  assign {measure[UPWARD].differences, measure[DOWNWARD].differences} = {upward, downward};

  logic [12:0] outer_motion, inner_motion, motion;

  always_ff @(posedge clk) begin
    if (step) begin
      outer_motion <= measure[PAST].sum + measure[FUTURE].sum;
      inner_motion <= (measure[BETWEEN].sum << 1) + 13'd3;
      motion <= 13'({1'b0, outer_motion} + {1'b0, inner_motion} >> 2);
    end
  end

  delay_line #(.DEPTH(3)) stillness (
      .clk, .clear(1'b0), .enable(step), .value(motion == 0), .delayed(is_still)
  );

  for (genvar m = 0; m < MEASURES; m++) begin : scale
    logic [12:0] value;
    logic [3:0] early, level;

    assign measures[4*m+:4] = level;

    half_octave to_level (.clk, .enable(step), .value, .level(early));

    if (m == MOTION) begin : summed_later
      assign {value, level} = {motion, early};
    end else begin : waiting
      assign value = m == BETWEEN_HERE ? measure[BETWEEN].here
                   : m == GAP_HERE ? measure[GAP].here : measure[m%SMOOTHED].sum;

      delay_line #(.WIDTH(4), .DEPTH(2)) for_motion (
          .clk, .clear(1'b0), .enable(step), .value(early), .delayed(level)
      );
    end
  end

endmodule
