// The frame between two others, along a pyramid search's vectors. For each cell it makes a guess
// along each of the four nearest blocks' vectors, and merges those. It runs from reset on, frame
// after frame, and is held up only by its reader.
module cell_mixer
  import goldpel_pkg::*, pyramid_pkg::*;
#(
    parameter int COMPONENTS = 1,
    parameter int DEPTH = 8,
    parameter int MAX_WIDTH = 2048,
    parameter int QUEUED = 4096,  // See motion_follower.
    parameter int COLUMNS = 16,  // Of a cell.
    parameter int ROWS = 8,
    parameter int PHASE_FRAC = 6,
    parameter int MOVED = node(SIGNED, 10, 1, HALF_UP, SATURATE),
    parameter int ESTIMATE = node(SIGNED, 10, 1, HALF_UP, SATURATE),
    localparam int WORD_W = WORD_PIXELS * COMPONENTS * DEPTH,
    localparam int GUESS_W = COMPONENTS * signed_width_of(ESTIMATE)
) (
    input  logic               clk,
    input  logic               rst,
    input  logic [ SIZE_W-1:0] last_x,
    input  logic [ SIZE_W-1:0] last_y,

    input  logic [ NEWS_W-1:0] news,      // These five: see motion_follower.
    input  logic               news_valid,
    output logic               news_ready,
    input  logic [        3:0] stored,
    output logic [        3:0] position,

    output logic [GUESS_W-1:0] pixel,
    output logic [        4:0] doubt,     // In quarter octaves; all ones across a cut.
    output logic               valid,
    input  logic               ready,

    output logic [WHERE_W-1:0] where,     // These five: see row_fetch.
    output logic               wants,
    input  logic               granted,
    input  logic [ WORD_W-1:0] word,
    input  logic               arrives
);

  // Wide enough for the outer frames' pixels too, whatever the node.
  localparam int MOVED_W = larger(signed_width_of(MOVED), DEPTH + frac_of(MOVED) + 1);
  localparam int GROUP_W = 4 * COMPONENTS * MOVED_W, MIXER_LATENCY = 15;

  logic [BLOCK_W-1:0] last_row, last_column, column;
  logic [BLOCK_W:0] last_pass;
  /* verilator lint_off UNUSEDSIGNAL */  // Only a pass for each line needs all the bits.
  logic [12:0] pass;
  /* verilator lint_on UNUSEDSIGNAL */
  logic [PAIR_W-1:0] own, earlier;
  logic [FINE_BITS:0] phase;
  logic [11:0] slots;
  logic start, is_cut, finished, pass_ends, has_vectors, takes_vectors, may_begin, begins;

  always_ff @(posedge clk) begin
    last_row <= BLOCK_W'(last_y >> $clog2(ROWS));
    last_column <= BLOCK_W'(last_x >> $clog2(COLUMNS));
    last_pass <= (BLOCK_W + 1)'(last_y + SIZE_W'(ROWS / 2) >> $clog2(ROWS));
    slots <= {position[2:0] + 3'd3, position[2:0] + 3'd2, position[2:0] + 3'd1, position[2:0]};
  end

  motion_follower #(.MAX_COLUMNS(MAX_WIDTH / COLUMNS), .QUEUED(QUEUED)) follower (
      .clk, .rst, .last_row, .last_column, .last_pass(13'(last_pass)), .news, .news_valid,
      .news_ready, .stored, .position, .start, .is_cut, .phase, .finished, .pass, .column,
      .pass_ends, .own, .earlier, .valid(has_vectors), .ready(takes_vectors)
  );

  logic [4*(PLACE_W+2)-1:0] starts;
  logic [4*PLACE_W-1:0] rows;
  logic [4*GROUP_W-1:0] across, moved;
  logic [3:0] downs, late_downs;
  logic is_whole, was_whole, set_valid, set_ready, has_across, unused_reserve;

  cell_fetcher #(.COLUMNS(COLUMNS), .ROWS(ROWS)) fetcher (
      .clk, .rst, .phase, .pass(pass[BLOCK_W:0]), .column, .pass_ends, .own, .earlier,
      .valid(has_vectors), .ready(takes_vectors), .may_begin, .begins, .starts, .rows, .downs,
      .is_whole, .set_valid, .set_ready
  );
  moved_runs #(
      .COMPONENTS(COMPONENTS), .DEPTH(DEPTH), .COUNT(COLUMNS), .LANES(4), .FILTERED(4'b0110),
      .CARRY_W(5), .MOVED(MOVED), .MOVED_W(MOVED_W)
  ) runs (
      .clk, .rst, .forget(start), .last_x, .last_y, .slots, .starts, .rows,
      .in_carry({is_whole, downs}), .set_valid, .set_ready, .has_room(1'b1),
      .reserve(unused_reserve), .samples(across), .out_carry({was_whole, late_downs}),
      .out_valid(has_across), .where, .wants, .granted, .word, .arrives
  );

  for (genvar t = 0; t < 4; t++) begin : frame
    if (t == 0 || t == 3) begin : outer
      delay_line #(.WIDTH(GROUP_W), .DEPTH(CUBIC_LATENCY)) wait_for_others (
          .clk, .clear(1'b0), .enable(1'b1), .value(across[t*GROUP_W+:GROUP_W]),
          .delayed(moved[t*GROUP_W+:GROUP_W])
      );
    end else begin : inner
      logic [4*GROUP_W-1:0] lines;  // The uppermost lowest.

      assign lines[3*GROUP_W+:GROUP_W] = across[t*GROUP_W+:GROUP_W];

      delay_line #(.WIDTH(3 * GROUP_W), .DEPTH(COLUMNS / 4)) lines_above (
          .clk, .clear(1'b0), .enable(has_across), .value(lines[GROUP_W+:3*GROUP_W]),
          .delayed(lines[0+:3*GROUP_W])
      );

      for (genvar k = 0; k < 4 * COMPONENTS; k++) begin : sample
        localparam int AT = k * MOVED_W;

        cubic_tap #(.IN_W(MOVED_W), .IN_FRAC(frac_of(MOVED)), .NODE(MOVED), .OUT_W(MOVED_W)) down (
            .clk, .quarters(late_downs[2*t-2+:2]), .result(moved[t*GROUP_W+AT+:MOVED_W]),
            .samples({lines[3*GROUP_W+AT+:MOVED_W], lines[2*GROUP_W+AT+:MOVED_W],
                      lines[GROUP_W+AT+:MOVED_W], lines[AT+:MOVED_W]})
        );
      end
    end
  end

  // Each block's guesses, those of the upper and of the lower two, and those of all four.
  for (genvar k = 0; k < 3; k++) begin : merged
    logic [4*GUESS_W-1:0] guess;
    logic [4:0] its_doubt;
    logic is_valid;

    if (k == 0) begin : single
      witnessed_mix #(
          .COMPONENTS(COMPONENTS), .DEPTH(DEPTH), .PHASE_FRAC(PHASE_FRAC), .MOVED_W(MOVED_W),
          .MOVED_FRAC(frac_of(MOVED)), .ESTIMATE(ESTIMATE)
      ) mix (
          .clk, .phase(phase[FINE_BITS-:PHASE_FRAC+1]), .samples(moved), .guess, .doubt(its_doubt)
      );
      delay_line #(.DEPTH(CUBIC_LATENCY + MIXER_LATENCY)) beside (
          .clk, .clear(rst), .enable(1'b1), .value(has_across && was_whole), .delayed(is_valid)
      );
    end else begin : paired
      guess_merger #(
          .COMPONENTS(COMPONENTS), .COLUMNS(COLUMNS), .ROWS(ROWS), .ACROSS(k == 1),
          .ESTIMATE(ESTIMATE)
      ) merger (
          .clk, .rst, .in_guess(merged[k-1].guess), .in_doubt(merged[k-1].its_doubt),
          .in_valid(merged[k-1].is_valid), .out_guess(guess), .out_doubt(its_doubt),
          .out_valid(is_valid)
      );
    end
  end

  cell_band #(.WIDTH(GUESS_W), .MAX_WIDTH(MAX_WIDTH), .COLUMNS(COLUMNS), .ROWS(ROWS)) band (
      .clk, .rst, .last_x, .last_y, .last_column, .last_pass, .may_begin, .begins, .finished,
      .group(merged[2].guess), .group_doubt(merged[2].its_doubt | {5{is_cut}}),
      .group_valid(merged[2].is_valid), .pixel, .doubt, .valid, .ready
  );

endmodule
