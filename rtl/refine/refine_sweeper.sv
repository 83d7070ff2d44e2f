// One pass over a box of a window, a site a clock, in which each lost pixel may become the mean of
// four neighbours. Several sweepers can follow one another down the box, each a sweep further on.
//
// A neighbour that comes later in raster order is read from what the sweeper before has `put`, and
// an earlier one from what this one has. One beyond the window gives way to the opposite one or,
// failing that, to the pixel. A word is {was_lost, is_lost, values}, and a site {row, column}.
module refine_sweeper
  import goldpel_pkg::*, refine_pkg::*;
#(
    parameter int COMPONENTS = 1,
    parameter int W = 15,  // Of a signed value, with the estimate's fraction bits.
    parameter int SIDE_W = 5,
    parameter int ESTIMATE = node(UNSIGNED, 8, 6, HALF_UP, SATURATE),
    localparam int VALUES_W = COMPONENTS * W, WORD_W = VALUES_W + 2, SITE_W = 2 * SIDE_W,
    localparam int PUT_W = 1 + SITE_W + WORD_W, STEP_W = larger(SIDE_W, 5) + 2
) (
    input  logic                clk,
    input  logic                restart,     // The reset between pictures.
    input  logic [    SIDE_W:0] rows,        // Of the window.
    input  logic [    SIDE_W:0] columns,
    input  logic [  SITE_W-1:0] corner,      // The box's first site.
    input  logic [  SITE_W-1:0] extent,      // From there to its last.
    input  logic [8*STEP_W-1:0] steps,       // {down, across}: later, earlier, later, earlier.
    input  logic [         1:0] is_across,   // A pair lies along the line; the first, if only one.
    input  logic [         1:0] action,      // See refine_pkg.
    input  logic [VALUES_W-1:0] starts,
    input  logic                start,       // For one clock, as are the two below.
    output logic                leads,       // The next sweeper may start.
    output logic                done,
    output logic                changed,     // Some estimate has, in this pass.
    input  logic [   PUT_W-1:0] load,        // {write, site, word}
    input  logic [   PUT_W-1:0] behind,      // The `put` of the sweeper before.
    output logic [   PUT_W-1:0] put,         // `load`, or a lost pixel's result.
    output logic [5*WORD_W-1:0] stencil,     // A site's word, lowest, and its neighbours'.
    output logic                is_whole     // All of those are in the window.
);

  // The row above is back in the RAMs in time if a row takes at least ten clocks.
  localparam int SCAN_W = larger(SIDE_W, 4), SUM_W = W + 2;
  localparam logic [SCAN_W-1:0] SHORTEST = 9;

  logic [SCAN_W-1:0] down, across, last_across;
  logic [SIDE_W-1:0] row, column;
  logic [SITE_W-1:0] site;
  logic [4:0] early_has, has;
  logic valid, last, in_box, starts_row, clears, ends, is_read, follows_none, is_lost;

  scan_counter #(.W(SCAN_W)) scan (
      .clk, .restart, .start, .lasts({SCAN_W'(extent[SIDE_W+:SIDE_W]), last_across}),
      .indices({down, across}), .valid, .last
  );

  always_ff @(posedge clk) begin
    last_across <= SCAN_W'(extent[0+:SIDE_W]) < SHORTEST ? SHORTEST : SCAN_W'(extent[0+:SIDE_W]);
    {row, column} <= {corner[SIDE_W+:SIDE_W] + SIDE_W'(down), corner[0+:SIDE_W] + SIDE_W'(across)};
    in_box <= valid && across <= SCAN_W'(extent[0+:SIDE_W]);
    starts_row <= across == 0;
    clears <= valid && (down == 2 ? across == last_across : down < 2 && last);
    ends <= last;
    if (restart) {in_box, clears, ends} <= '0;
  end

  for (genvar k = 0; k < 5; k++) begin : copy
    logic [PUT_W-1:0] source;
    logic [STEP_W-1:0] step_down, step_across, y, x;
    logic [WORD_W-1:0] word;

    assign source = k == 2 || k == 4 ? put : behind;
    assign {step_down, step_across} = (2 * STEP_W)'({steps, (2 * STEP_W)'(0)} >> 2 * k * STEP_W);

    simple_ram #(.WIDTH(WORD_W), .DEPTH(1 << SITE_W)) ram (
        .clk, .write(source[PUT_W-1]), .write_addr(source[WORD_W+:SITE_W]),
        .write_data(source[0+:WORD_W]),
        .read(1'b1), .read_addr({y[SIDE_W-1:0], x[SIDE_W-1:0]}), .read_data(word)
    );

    always_ff @(posedge clk) begin
      {y, x} <= {STEP_W'(row) + step_down, STEP_W'(column) + step_across};
      early_has[k] <= y < STEP_W'(rows) && x < STEP_W'(columns);
      stencil[k*WORD_W+:WORD_W] <= word;
    end
  end

  sideband_delay #(.WIDTH(1), .DEPTH(3)) beside_read (
      .clk, .restart, .enable(1'b1), .in_data(starts_row), .in_valid(in_box),
      .out_data(follows_none), .out_valid(is_read)
  );

  assign is_lost = is_read && stencil[VALUES_W];
  assign is_whole = is_read && &has;

  // The pixel to the left has only just been estimated, so it joins the sum last: 1, 2 or 4 times.
  logic [2:0] early_times, times;
  logic [1:0] is_fed;
  logic follows_lost, is_result;

  assign is_fed = follows_lost && !follows_none ? is_across : '0;

  always_ff @(posedge clk) begin
    has <= early_has;
    follows_lost <= is_lost;
  end

  assign early_times = 3'(is_fed[0]) << 2'(is_fed[1]) + 2'(!has[1]);

  delay_line #(.WIDTH(3), .DEPTH(3)) to_loop (
      .clk, .clear(1'b0), .enable(1'b1), .value(early_times), .delayed(times)
  );

  // A bias that does not depend on the sum is added before the loop, which leaves it one adder.
  localparam int ROUNDING = rounding_of(ESTIMATE);
  localparam logic [SUM_W-1:0] BIAS = ROUNDING == HALF_UP ? 2 : ROUNDING == CEIL ? 3 : 0;
  localparam int IN_LOOP = BIAS == 0 ? ESTIMATE : rounded_by(ESTIMATE, FLOOR);

  logic [VALUES_W-1:0] estimates, olds;

  for (genvar c = 0; c < COMPONENTS; c++) begin : component
    logic signed [W-1:0] own, rounded, estimate;
    logic signed [SUM_W-1:0] others, fed;

    assign own = stencil[c*W+:W];

    for (genvar p = 0; p < 2; p++) begin : pair
      logic signed [W-1:0] later, earlier, first, second;
      logic signed [SUM_W-1:0] sum;
      logic has_later, has_earlier;

      assign later = stencil[(2*p+1)*WORD_W+c*W+:W];
      assign earlier = is_fed[p] ? '0 : stencil[(2*p+2)*WORD_W+c*W+:W];
      assign {has_earlier, has_later} = has[2*p+1+:2];

      always_ff @(posedge clk) begin
        first <= has_later ? later : has_earlier ? earlier : own;
        second <= has_earlier ? earlier : has_later ? later : own;
        sum <= SUM_W'(first) + SUM_W'(second);
      end
    end

    assign fed = SUM_W'(estimate) & {SUM_W{times[0]}} | SUM_W'(estimate) << 1 & {SUM_W{times[1]}}
               | SUM_W'(estimate) << 2 & {SUM_W{times[2]}};
    assign estimates[c*W+:W] = estimate;

    requantise #(.IN_W(SUM_W), .IN_FRAC(frac_of(ESTIMATE) + 2), .NODE(IN_LOOP), .OUT_W(W)) round (
        .value(others + fed), .result(rounded)
    );

    always_ff @(posedge clk) begin
      others <= pair[0].sum + pair[1].sum + BIAS;
      estimate <= rounded;
    end
  end

  sideband_delay #(.WIDTH(VALUES_W), .DEPTH(4)) beside_mean (
      .clk, .restart, .enable(1'b1), .in_data(stencil[VALUES_W-1:0]), .in_valid(is_lost),
      .out_data(olds), .out_valid(is_result)
  );
  delay_line #(.WIDTH(SITE_W), .DEPTH(7)) to_put (
      .clk, .clear(1'b0), .enable(1'b1), .value({row, column}), .delayed(site)
  );
  delay_line #(.WIDTH(2), .DEPTH(9)) after_put (
      .clk, .clear(restart), .enable(1'b1), .value({clears, ends}), .delayed({leads, done})
  );

  logic differs;

  always_ff @(posedge clk) begin
    put <= !is_result ? load
         : {1'b1, site, 2'b11, action == AVERAGES ? estimates : action == STARTS ? starts : olds};
    differs <= is_result && action == AVERAGES && estimates != olds;
    changed <= !start && (changed || differs);
  end

endmodule
