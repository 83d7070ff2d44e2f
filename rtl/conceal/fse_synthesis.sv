// Adds each wave and its conjugate to a block, a pixel a clock. After `store` it goes through the
// block's places, and shows each one's value with `storing`, when the band shows its word.
module fse_synthesis
  import goldpel_pkg::*, fse_pkg::*;
#(
    parameter int BLOCK = 2,
    parameter int SUPPORT = 15,
    parameter int SIZE = 32,
    parameter int TWIDDLE = fixed(SIGNED, 2, 14),
    parameter int COEFFICIENT = node(SIGNED, 11, 7, HALF_UP, SATURATE),
    parameter int OUTPUT = node(UNSIGNED, 8, 0, HALF_UP, SATURATE),
    localparam int TURN_W = $clog2(SIZE), TWIDDLE_W = width_of(TWIDDLE),
    localparam int COEFFICIENT_W = signed_width_of(COEFFICIENT)
) (
    input  logic                        clk,
    input  logic                        restart,      // The reset between pictures.
    input  logic [        2*TURN_W-1:0] wave,         // Its bin.
    input  logic [ 2*COEFFICIENT_W-1:0] coefficient,  // {imaginary, real}
    input  logic                        has_wave,
    input  logic                        is_first_wave,
    output logic [          TURN_W-1:0] turn,         // In 1 / SIZE of a circle.
    input  logic [     2*TWIDDLE_W-1:0] twiddle,      // TABLE_LATENCY after its turn.
    output logic                        is_adding,    // No other wave may come.
    input  logic                        store,        // For one clock.
    output logic [       2*INDEX_W-1:0] place,        // In the window.
    output logic [width_of(OUTPUT)-1:0] value,        // The concealed sample.
    output logic                        storing,
    output logic                        stored        // With the last value.
);

  localparam int SIDE_W = larger($clog2(BLOCK), 1), TERM_W = COEFFICIENT_W + TWIDDLE_W + 1;
  localparam int SUM_W = TERM_W + ITERATIONS_W, TO_TERM = 2 + TABLE_LATENCY + PAIR_LATENCY;

  logic [INDEX_W-1:0] row, column, y, x;
  logic [TURN_W-1:0] down, across, turn_down, turn_across;
  logic [2*SIDE_W-1:0] at, to_store, to_add, term_at, write_at;
  logic [COEFFICIENT_W-1:0] re, im;
  logic signed [TERM_W-1:0] term;
  logic signed [SUM_W-1:0] word, sum, new_sum;
  logic [width_of(OUTPUT)-1:0] rounded;
  logic valid, last, is_first, has_term, is_last_term, writes, is_shown, is_last;

  assign {y, x} = {row + INDEX_W'(SUPPORT), column + INDEX_W'(SUPPORT)};
  assign {place, at} = {y, x, SIDE_W'(row), SIDE_W'(column)};
  assign {storing, stored} = {is_shown, is_shown && is_last};

  scan_counter #(.W(INDEX_W)) scan (
      .clk, .restart, .start(has_wave || store), .lasts({2{INDEX_W'(BLOCK - 1)}}),
      .indices({row, column}), .valid, .last
  );
  delay_line #(.WIDTH(2 * SIDE_W), .DEPTH(WORD_LATENCY - 3)) before_storing (
      .clk, .clear(1'b0), .enable(1'b1), .value(at), .delayed(to_store)
  );
  delay_line #(.WIDTH(2 * SIDE_W), .DEPTH(TO_TERM - 2)) before_adding (
      .clk, .clear(1'b0), .enable(1'b1), .value(at), .delayed(to_add)
  );
  sideband_delay #(.WIDTH(1), .DEPTH(WORD_LATENCY)) beside_band (
      .clk, .restart, .enable(1'b1), .in_data(last), .in_valid(valid && !is_adding),
      .out_data(is_last), .out_valid(is_shown)
  );
  sideband_delay #(.WIDTH(1 + 2 * SIDE_W), .DEPTH(TO_TERM)) beside_term (
      .clk, .restart, .enable(1'b1), .in_data({last, at}), .in_valid(valid && is_adding),
      .out_data({is_last_term, term_at}), .out_valid(has_term)
  );
  product_pair #(.A_W(COEFFICIENT_W), .B_W(TWIDDLE_W), .SUBTRACTS(1)) real_part (
      .clk, .a(re), .b(twiddle[0+:TWIDDLE_W]), .c(im), .d(twiddle[TWIDDLE_W+:TWIDDLE_W]),
      .result(term)
  );
  simple_ram #(.WIDTH(SUM_W), .DEPTH(1 << 2 * SIDE_W)) model (
      .clk, .write(writes), .write_addr(write_at), .write_data(new_sum),
      .read(1'b1), .read_addr(is_adding ? to_add : to_store), .read_data(word)
  );
  requantise #(
      .IN_W(SUM_W), .IN_FRAC(frac_of(COEFFICIENT) + frac_of(TWIDDLE)), .NODE(OUTPUT)
  ) round (.value(sum), .result(rounded));

  always_ff @(posedge clk) begin
    if (has_wave) {down, across, im, re, is_first} <= {wave, coefficient, is_first_wave};
    {turn_down, turn_across} <= {down * TURN_W'(y), across * TURN_W'(x)};
    turn <= turn_down + turn_across;
    {sum, value} <= {word, rounded};
    new_sum <= (is_first ? '0 : sum) + (SUM_W'(term) << 1);
    {writes, write_at} <= {has_term, term_at};
    is_adding <= !restart && (has_wave || (is_adding && !(has_term && is_last_term)));
  end

endmodule
