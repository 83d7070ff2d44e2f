// Wu's refinement of a stream with lost pixels. Each block that has any is loaded with its margin.
// Passes over the box around the window's lost pixels set them to their start, sweep until nothing
// changes, sweep along a dominant edge, and store those of the block itself.
module refine_engine
  import goldpel_pkg::*, refine_pkg::*;
#(
    parameter int COMPONENTS = 1,
    parameter int DEPTH = 8,
    parameter int MAX_WIDTH = 512,
    parameter int BLOCK = 16,
    parameter int MARGIN = 8,
    parameter int SPACING = 1,  // Of the known pixels that vote.
    parameter int START = START_MEAN,
    parameter bit EDGES = 1,
    parameter int ESTIMATE = node(UNSIGNED, DEPTH, 6, HALF_UP, SATURATE),
    parameter int OUTPUT = node(UNSIGNED, DEPTH, 0, HALF_UP, SATURATE),
    parameter int SWEEPERS = 1,  // The sweeps that one pass makes.
    localparam int PIXEL_W = COMPONENTS * DEPTH
) (
    input  logic                   clk,
    input  logic                   restart,      // The reset between pictures.
    input  logic [     SIZE_W-1:0] line_width,   // Of this picture, in pixels.
    input  logic [     SIZE_W-1:0] lines,        // In this frame or field.
    input  logic [   SWEEPS_W-1:0] sweeps,       // These three are latched during `restart`.
    input  logic [   SWEEPS_W-1:0] edge_sweeps,  // The most sweeps along an edge.
    input  logic [THRESHOLD_W-1:0] threshold,    // A gradient above it votes; in 8-bit levels.
    input  logic [    PIXEL_W-1:0] damaged,      // A pixel, which may be lost.
    input  logic                   lost,         // It has to be concealed.
    input  logic                   damaged_valid,
    output logic                   damaged_ready,
    output logic [    PIXEL_W-1:0] pixel,        // Concealed.
    output logic                   pixel_valid,
    input  logic                   pixel_ready
);

  parameter_check #(.HOLDS(DEPTH >= 8), .MESSAGE("DEPTH must be at least 8")) check_depth ();
  parameter_check #(
      .HOLDS(START >= START_ZERO && START <= START_GIVEN),
      .MESSAGE("START must be one of the START_ values of refine_pkg")
  ) check_start ();

  localparam int SIDE_W = larger($clog2(BLOCK + 2 * MARGIN), 2), SITE_W = 2 * SIDE_W;
  localparam int COUNT_W = SITE_W + 1, FRAC = frac_of(ESTIMATE), STEP_W = larger(SIDE_W, 5) + 2;
  localparam int W = larger(signed_width_of(ESTIMATE), DEPTH + FRAC + 1), VALUES_W = COMPONENTS * W;
  localparam int WORD_W = VALUES_W + 2, PUT_W = 1 + SITE_W + WORD_W;

  typedef enum logic [2:0] {IDLE, LOAD, VOTE, FILL, SMOOTH, FOLLOW, STORE} state_t;

  state_t state;
  logic [SWEEPS_W-1:0] smooth_cap, follow_cap;
  logic [SIZE_W-1:0] top, left, x, y;
  logic [PIXEL_W-1:0] stored, concealed;
  logic [1:0] unused_flags;
  logic start, found, block_ends, done, was_lost, is_lost, unused_inside, keeps;
  logic in_load, in_vote, in_store;

  assign {in_load, in_vote, in_store} = {state == LOAD, state == VOTE, state == STORE};

  band_store #(.WIDTH(PIXEL_W + 2), .BAND(BLOCK), .REACH(MARGIN), .MAX_WIDTH(MAX_WIDTH)) band (
      .clk, .restart, .line_width, .lines,
      .in_data({lost, lost, damaged}), .in_valid(damaged_valid), .in_ready(damaged_ready), .top,
      .start, .done, .x({1'b0, x}), .y({1'b0, y}), .word({was_lost, is_lost, stored}),
      .is_inside(unused_inside), .write(keeps), .new_word({2'b10, concealed}),
      .out_data({unused_flags, pixel}), .out_valid(pixel_valid), .out_ready(pixel_ready)
  );
  loss_finder #(.SIDE(BLOCK), .REACH(MARGIN), .MAX_WIDTH(MAX_WIDTH)) finder (
      .clk, .restart, .line_width, .taken(damaged_valid && damaged_ready), .lost, .start, .found,
      .resume(block_ends), .done, .left
  );

  // Axis 0 is across and axis 1 down. Each of these follows the block within four clocks.
  logic [SITE_W-1:0] scanned, loaded_site, result_site, window_extent, corner, extent;
  logic [1:0] in_block;
  logic scan, scanning, scan_ends, is_loading, is_stored;

  for (genvar n = 0; n < 2; n++) begin : axis
    logic [SIZE_W-1:0] at, size, first, reach, beyond, place;
    logic [SIDE_W:0] length, inset, offset;
    logic [SIDE_W-1:0] loaded, least, most;

    assign {at, size} = n == 0 ? {left, line_width} : {top, lines};
    assign loaded = loaded_site[n*SIDE_W+:SIDE_W];
    assign in_block[n] = offset < (SIDE_W + 1)'(BLOCK);

    always_ff @(posedge clk) begin
      first <= at > SIZE_W'(MARGIN) ? at - SIZE_W'(MARGIN) : '0;
      reach <= at + SIZE_W'(BLOCK + MARGIN);
      beyond <= reach < size ? reach : size;
      {length, inset} <= {(SIDE_W + 1)'(beyond - first), (SIDE_W + 1)'(at - first)};
      window_extent[n*SIDE_W+:SIDE_W] <= SIDE_W'(length - 1'b1);

      place <= first + SIZE_W'(in_load ? scanned[n*SIDE_W+:SIDE_W] : result_site[n*SIDE_W+:SIDE_W]);
      offset <= {1'b0, result_site[n*SIDE_W+:SIDE_W]} - inset;

      if (is_loading && is_lost && loaded < least) least <= loaded;
      if (is_loading && is_lost && loaded > most) most <= loaded;
      if (found) {least, most} <= {{SIDE_W{1'b1}}, SIDE_W'(0)};
      corner[n*SIDE_W+:SIDE_W] <= in_vote ? '0 : least;
      extent[n*SIDE_W+:SIDE_W] <= in_vote ? window_extent[n*SIDE_W+:SIDE_W] : most - least;
    end
  end

  assign {y, x} = {axis[1].place, axis[0].place};

  logic [VALUES_W-1:0] widened, starts, results;
  logic [PIXEL_W-1:0] rounded;
  logic [PUT_W-1:0] load;
  logic [1:0] unused_result_flags;
  logic has_result, is_loaded;

  delay_line #(.DEPTH(4)) to_scan (
      .clk, .clear(restart), .enable(1'b1), .value(found), .delayed(scan)
  );
  scan_counter #(.W(SIDE_W)) pixels (
      .clk, .restart, .start(scan), .lasts(window_extent), .indices(scanned), .valid(scanning),
      .last(scan_ends)
  );
  sideband_delay #(.WIDTH(SITE_W), .DEPTH(1 + DEEP_LATENCY)) beside_load (
      .clk, .restart, .enable(1'b1), .in_data(scanned), .in_valid(scanning),
      .out_data(loaded_site), .out_valid(is_loading)
  );
  delay_line #(.DEPTH(DEEP_LATENCY + DEPTH + 4)) to_starts (
      .clk, .clear(restart), .enable(1'b1), .value(scan_ends), .delayed(is_loaded)
  );
  sideband_delay #(.WIDTH(PIXEL_W), .DEPTH(DEEP_LATENCY)) beside_store (
      .clk, .restart, .enable(1'b1), .in_data(rounded), .in_valid(is_stored && &in_block),
      .out_data(concealed), .out_valid(keeps)
  );

  always_ff @(posedge clk) begin
    load <= {is_loading, loaded_site, was_lost, is_lost, widened};
    is_stored <= has_result && in_store && !restart;
  end

  for (genvar c = 0; c < COMPONENTS; c++) begin : component
    logic [DEPTH-1:0] value, result;

    refine_start #(.DEPTH(DEPTH), .COUNT_W(COUNT_W), .START(START)) first_guess (
        .clk, .clear(found), .pixel(load[c*W+FRAC+:DEPTH]),
        .valid(load[PUT_W-1] && !load[VALUES_W]), .value
    );
    requantise #(.IN_W(W), .IN_FRAC(FRAC), .NODE(OUTPUT)) to_output (
        .value(results[c*W+:W]), .result
    );

    assign widened[c*W+:W] = W'(stored[c*DEPTH+:DEPTH]) << FRAC;
    assign starts[c*W+:W] = W'(value) << FRAC;
    always_ff @(posedge clk) rounded[c*DEPTH+:DEPTH] <= result;
  end

  // To vote, a sweeper reads the far corner of a square, its own, the right and the lower one.
  logic [8*STEP_W-1:0] steps;
  logic [SWEEPS_W:0] sweeps_left;
  logic [2:0] orientation;
  logic [1:0] is_across;
  logic is_dominant, turns, pass, passed, is_capped, settles;

  for (genvar p = 0; p < 2; p++) begin : pair
    localparam logic [STEP_W-1:0] NONE = 0, SIDE = STEP_W'(SPACING);

    logic [2:0] way;
    logic signed [3:0] down, across;

    assign {down, across} = {DOWNWARDS[4*way+:4], RIGHTWARDS[4*way+:4]};

    always_ff @(posedge clk) begin
      way <= state == FOLLOW ? orientation : p == 0 ? ACROSS : DOWN;
      is_across[p] <= way == ACROSS;
      steps[p*4*STEP_W+:4*STEP_W] <=
          !in_vote ? {-STEP_W'(down), -STEP_W'(across), STEP_W'(down), STEP_W'(across)}
          : p == 0 ? {NONE, NONE, SIDE, SIDE} : {SIDE, NONE, NONE, SIDE};
    end
  end

  for (genvar k = 0; k < SWEEPERS; k++) begin : sweeper
    logic [PUT_W-1:0] put, behind;
    logic [1:0] action;
    logic begins;
    /* verilator lint_off UNUSEDSIGNAL */  // Only the first votes, and only the last ends a pass.
    logic [5*WORD_W-1:0] stencil;
    logic leads, ends, changed, is_whole;
    /* verilator lint_on UNUSEDSIGNAL */

    assign behind = sweeper[(k+SWEEPERS-1)%SWEEPERS].put;
    assign begins = k == 0 ? pass : sweeper[(k+SWEEPERS-1)%SWEEPERS].leads;

    always_ff @(posedge clk) begin
      action <= state == FILL && START != START_GIVEN ? STARTS
              : (state == SMOOTH || state == FOLLOW) && sweeps_left > k ? AVERAGES : KEEPS;
    end

    refine_sweeper #(.COMPONENTS(COMPONENTS), .W(W), .SIDE_W(SIDE_W), .ESTIMATE(ESTIMATE)) engine (
        .clk, .restart, .rows(axis[1].length), .columns(axis[0].length), .corner, .extent, .steps,
        .is_across, .action, .starts, .start(begins), .leads, .done(ends), .changed, .load, .behind,
        .put, .stencil, .is_whole
    );
  end

  assign {has_result, result_site, unused_result_flags, results} = sweeper[SWEEPERS-1].put;

  if (EDGES) begin : voting
    localparam int GUIDE = FRAC + DEPTH - 8, TOTAL_W = GRADIENT_W + COUNT_W;

    logic [THRESHOLD_W-1:0] least_vote;
    logic [8*GRADIENT_W-1:0] votes;
    logic [8*TOTAL_W-1:0] totals;
    logic [4:0] were_lost;
    logic counts;

    for (genvar k = 0; k < 5; k++) begin : corners
      assign were_lost[k] = sweeper[0].stencil[(k+1)*WORD_W-1];
    end
    for (genvar k = 0; k < 8; k++) begin : tally
      always_ff @(posedge clk) begin
        if (found) totals[k*TOTAL_W+:TOTAL_W] <= '0;
        else if (counts) begin
          totals[k*TOTAL_W+:TOTAL_W] <=
              totals[k*TOTAL_W+:TOTAL_W] + TOTAL_W'(votes[k*GRADIENT_W+:GRADIENT_W]);
        end
      end
    end

    always_ff @(posedge clk) if (restart) least_vote <= threshold;

    edge_gradient gradient (
        .clk, .enable(1'b1), .threshold(least_vote), .votes,
        .top_left(sweeper[0].stencil[GUIDE+:8]), .bottom_right(sweeper[0].stencil[WORD_W+GUIDE+:8]),
        .top_right(sweeper[0].stencil[3*WORD_W+GUIDE+:8]),
        .bottom_left(sweeper[0].stencil[4*WORD_W+GUIDE+:8])
    );
    delay_line #(.DEPTH(GRADIENT_LATENCY)) beside_gradient (
        .clk, .clear(restart), .enable(1'b1),
        .value(in_vote && sweeper[0].is_whole && were_lost == 0), .delayed(counts)
    );
    edge_winner #(.WIDTH(TOTAL_W)) winner (
        .clk, .enable(1'b1), .totals, .orientation, .is_dominant
    );
  end else begin : no_voting
    logic unused_threshold;

    assign {orientation, is_dominant, unused_threshold} = {ACROSS, 1'b0, ^threshold};
  end

  // A pass begins once the box and the steps have followed the state.
  delay_line #(.DEPTH(3)) to_pass (
      .clk, .clear(restart), .enable(1'b1), .value(turns), .delayed(pass)
  );
  delay_line #(.DEPTH(DEEP_LATENCY)) after_store (
      .clk, .clear(restart), .enable(1'b1), .value(passed && in_store), .delayed(block_ends)
  );

  always_ff @(posedge clk) begin
    is_capped <= sweeps_left <= (SWEEPS_W + 1)'(SWEEPERS);
    {passed, settles} <= {sweeper[SWEEPERS-1].ends, is_capped || !sweeper[SWEEPERS-1].changed};
    turns <= is_loaded || (passed && !in_store);

    // A cap of 0 stands for one more than the greatest.
    if (passed) begin
      sweeps_left <= state == FILL ? {smooth_cap == 0, smooth_cap}
                   : settles ? {follow_cap == 0, follow_cap}
                   : sweeps_left - (SWEEPS_W + 1)'(SWEEPERS);
      case (state)
        VOTE: state <= FILL;
        FILL: state <= SMOOTH;
        SMOOTH: if (settles) state <= is_dominant ? FOLLOW : STORE;
        FOLLOW: if (settles) state <= STORE;
        default: state <= IDLE;
      endcase
    end
    if (found) state <= LOAD;
    if (is_loaded) state <= EDGES ? VOTE : FILL;
    if (restart) begin
      {smooth_cap, follow_cap, passed, turns} <= {sweeps, edge_sweeps, 2'b00};
      state <= IDLE;
    end
  end

endmodule
