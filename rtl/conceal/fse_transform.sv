// The DFT of a window, padded with zeros to SIZE: down the columns, then along the rows. Each of
// ROWS rows of the result gains a term in a clock, and their sums are then rounded one by one. It
// asks for samples by their place and for twiddles by their turn.
module fse_transform
  import goldpel_pkg::*, fse_pkg::*;
#(
    parameter int DEPTH = 8,
    parameter int SIDE = 32,
    parameter int SIZE = 32,
    parameter int ROWS = 1,  // At most SIDE.
    parameter int TWIDDLE = fixed(SIGNED, 2, 14),
    parameter int SAMPLE = node(UNSIGNED, 9, 12, HALF_UP, SATURATE),
    parameter int PARTIAL = node(SIGNED, 10, 10, HALF_UP, SATURATE),
    parameter int SPECTRUM = node(SIGNED, 10, 10, HALF_UP, SATURATE),
    localparam int TURN_W = $clog2(SIZE), TWIDDLE_W = width_of(TWIDDLE),
    localparam int SAMPLE_W = signed_width_of(SAMPLE), SPECTRUM_W = signed_width_of(SPECTRUM)
) (
    input  logic                               clk,
    input  logic                               restart,    // The reset between pictures.
    input  logic                               start,      // For one clock.
    output logic        [       2*INDEX_W-1:0] place,      // In the window, to be read.
    input  logic signed [        SAMPLE_W-1:0] sample,     // SAMPLE_LATENCY after its place.
    output logic        [     ROWS*TURN_W-1:0] turns,      // In 1 / SIZE of a circle.
    input  logic        [ROWS*2*TWIDDLE_W-1:0] twiddles,   // TABLE_LATENCY after their turns.
    output logic        [        2*TURN_W-1:0] bin,        // {row, column} of `frequency`.
    output logic        [    2*SPECTRUM_W-1:0] frequency,  // {imaginary, real}
    output logic                               has_frequency,
    output logic                               done        // With the last frequency.
);

  localparam int PARTIAL_W = signed_width_of(PARTIAL), X_W = larger(SAMPLE_W, PARTIAL_W);
  localparam int TERM_W = X_W + TWIDDLE_W + 1, SUM_W = TERM_W + $clog2(SIDE);
  localparam int GROUPS = (SIZE / 2 + ROWS) / ROWS, ADDR_W = $clog2(GROUPS * SIZE);
  localparam int TO_TURN = SAMPLE_LATENCY - TABLE_LATENCY - 1;

  // The group of rows of the result, their column, and the term of their sums.
  logic [TURN_W-1:0] group, column, term, turn_group, turn_column, turn_term, sum_group, sum_column;
  logic [ADDR_W-1:0] read_at;
  logic valid, last, is_second, has_term, is_first_term, is_last_term, is_last, ends;

  scan_counter #(.LEVELS(3), .W(TURN_W)) scan (
      .clk, .restart, .start(start || (ends && !is_second)),
      .lasts({TURN_W'(GROUPS - 1), TURN_W'(is_second ? SIZE - 1 : SIDE - 1), TURN_W'(SIDE - 1)}),
      .indices({group, column, term}), .valid, .last
  );
  delay_line #(.WIDTH(3 * TURN_W), .DEPTH(TO_TURN)) to_turn (
      .clk, .clear(1'b0), .enable(1'b1), .value({group, column, term}),
      .delayed({turn_group, turn_column, turn_term})
  );
  delay_line #(.WIDTH(2 * TURN_W), .DEPTH(TABLE_LATENCY + PAIR_LATENCY + 2)) to_sums (
      .clk, .clear(1'b0), .enable(1'b1), .value({turn_group, turn_column}),
      .delayed({sum_group, sum_column})
  );
  sideband_delay #(.WIDTH(3), .DEPTH(SAMPLE_LATENCY + PAIR_LATENCY)) to_terms (
      .clk, .restart, .enable(1'b1),
      .in_data({term == 0, term == TURN_W'(SIDE - 1), last}), .in_valid(valid),
      .out_data({is_first_term, is_last_term, is_last}), .out_valid(has_term)
  );

  assign place = {INDEX_W'(term), INDEX_W'(column)};

  // The sums leave through the first row. `leaving` has a bit for the row whose sums are there.
  logic [ROWS-1:0] leaving, rounded_row;
  logic [TURN_W-1:0] out_group, out_row, out_column;
  logic [ADDR_W-1:0] write_at;
  logic [2*PARTIAL_W-1:0] partial;
  logic is_summed, is_final, was_final, is_kept, is_final_row;

  assign is_final_row = leaving[ROWS-1] || out_row == TURN_W'(SIZE / 2);
  assign is_kept = leaving != 0;

  always_ff @(posedge clk) begin
    read_at <= ADDR_W'({turn_group, turn_term});
    {is_summed, is_final} <= {has_term && is_last_term, is_last};
    {leaving, out_row} <= {is_final_row ? ROWS'(0) : leaving << 1, out_row + 1'b1};
    if (is_summed) begin
      {leaving, was_final, out_group, out_column} <= {ROWS'(1), is_final, sum_group, sum_column};
      out_row <= sum_group * TURN_W'(ROWS);
    end
    if (ends) is_second <= !is_second;
    if (restart) {is_summed, leaving, is_second} <= '0;
  end

  for (genvar k = 0; k < ROWS; k++) begin : row
    logic [TURN_W-1:0] own_row, turn;
    logic [2*PARTIAL_W-1:0] word;
    logic signed [PARTIAL_W-1:0] partial_re, partial_im;
    logic [TWIDDLE_W-1:0] cosine, sine;
    logic [X_W-1:0] re, im;
    logic signed [TERM_W-1:0] term_re, term_im;
    logic [SUM_W-1:0] sum_re, sum_im;
    logic [2*SUM_W-1:0] held;

    assign turns[k*TURN_W+:TURN_W] = turn;
    assign {sine, cosine} = twiddles[k*2*TWIDDLE_W+:2*TWIDDLE_W];
    assign {im, re} = is_second ? {X_W'(partial_im), X_W'(partial_re)} : {X_W'(0), X_W'(sample)};

    always_ff @(posedge clk) begin
      own_row <= (GROUPS > 1 ? turn_group * TURN_W'(ROWS) : '0) + TURN_W'(k);
      turn <= turn_term == 0 ? '0 : turn + (is_second ? turn_column : own_row);
      {partial_im, partial_re} <= word;
      sum_re <= (is_first_term ? '0 : sum_re) + SUM_W'(term_re);
      sum_im <= (is_first_term ? '0 : sum_im) + SUM_W'(term_im);
      held <= is_summed || k == ROWS - 1 ? {sum_im, sum_re} : row[(k+1)%ROWS].held;
    end

    product_pair #(.A_W(X_W), .B_W(TWIDDLE_W)) real_part (
        .clk, .a(re), .b(cosine), .c(im), .d(sine), .result(term_re)
    );
    product_pair #(.A_W(X_W), .B_W(TWIDDLE_W), .SUBTRACTS(1)) imaginary_part (
        .clk, .a(im), .b(cosine), .c(re), .d(sine), .result(term_im)
    );
    simple_ram #(.WIDTH(2 * PARTIAL_W), .DEPTH(GROUPS * SIZE)) columns (
        .clk, .write(rounded_row[k] && !is_second), .write_addr(write_at), .write_data(partial),
        .read(1'b1), .read_addr(read_at), .read_data(word)
    );
  end

  logic has_result;

  bounded_round #(
      .IN_W(SUM_W), .IN_FRAC(frac_of(SAMPLE) + frac_of(TWIDDLE)), .WHOLE(DEPTH), .NODE(PARTIAL)
  ) to_partial (.clk, .value(row[0].held), .result(partial));
  bounded_round #(
      .IN_W(SUM_W), .IN_FRAC(frac_of(PARTIAL) + frac_of(TWIDDLE)), .WHOLE(DEPTH), .NODE(SPECTRUM)
  ) to_spectrum (.clk, .value(row[0].held), .result(frequency));
  delay_line #(.WIDTH(2 * TURN_W + ADDR_W), .DEPTH(ROUND_LATENCY)) beside_rounding (
      .clk, .clear(1'b0), .enable(1'b1),
      .value({out_row, out_column, ADDR_W'({out_group, out_column})}), .delayed({bin, write_at})
  );
  delay_line #(.WIDTH(ROWS + 2), .DEPTH(ROUND_LATENCY)) to_results (
      .clk, .clear(restart), .enable(1'b1),
      .value({leaving, is_kept, is_kept && is_final_row && was_final}),
      .delayed({rounded_row, has_result, ends})
  );

  assign {has_frequency, done} = {has_result && is_second, ends && is_second};

endmodule
