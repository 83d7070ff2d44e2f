// One lane of the residual: it keeps its bins, and takes a wave and its conjugate from each. A
// bin is `updated` UPDATE_LATENCY clocks after its `value`.
module fse_residual
  import goldpel_pkg::*, fse_pkg::*;
#(
    parameter int DEPTH = 8,
    parameter int BINS = 544,
    parameter int SPECTRUM = node(SIGNED, 10, 10, HALF_UP, SATURATE),
    parameter int COEFFICIENT = node(SIGNED, 11, 7, HALF_UP, SATURATE),
    localparam int W = signed_width_of(SPECTRUM), COEFFICIENT_W = signed_width_of(COEFFICIENT)
) (
    input  logic                       clk,
    input  logic                       write,
    input  logic [   $clog2(BINS)-1:0] write_addr,
    input  logic [            2*W-1:0] write_value,
    input  logic [   $clog2(BINS)-1:0] read_addr,     // TABLE_LATENCY before `value`.
    output logic [            2*W-1:0] value,
    // With `value`: the weights' spectrum at the bin less the wave, lowest, and plus the wave.
    input  logic [            4*W-1:0] overlaps,
    input  logic [                1:0] is_conjugate,  // See fse_overlap.
    input  logic [2*COEFFICIENT_W-1:0] coefficient,   // Of the wave.
    output logic [            2*W-1:0] updated
);

  // Only a format with no spare bit can hold a value whose negation does not fit.
  localparam bit IS_TIGHT = sign_of(SPECTRUM) == SIGNED && W - frac_of(SPECTRUM) <= DEPTH + 1;
  localparam int SUM_W = W + 1 + 32'(IS_TIGHT), CHANGE_W = COEFFICIENT_W + SUM_W + 1;

  // The weights' spectrum is 2 ** DEPTH times too large, so the residual is scaled to match.
  localparam int SCALE = frac_of(COEFFICIENT) + DEPTH, EXACT_W = larger(SCALE + W, CHANGE_W) + 1;

  logic [2*W-1:0] word;

  simple_ram #(.WIDTH(2 * W), .DEPTH(BINS)) ram (
      .clk, .write, .write_addr, .write_data(write_value), .read(1'b1), .read_addr, .read_data(word)
  );

  for (genvar k = 0; k < 2; k++) begin : overlap
    logic signed [W-1:0] stored_re, stored_im;
    logic [SUM_W-1:0] re, im;

    assign {stored_im, stored_re} = overlaps[k*2*W+:2*W];

    always_ff @(posedge clk) begin
      re <= SUM_W'(stored_re);
      im <= is_conjugate[k] ? -SUM_W'(stored_im) : SUM_W'(stored_im);
    end
  end

  logic [COEFFICIENT_W-1:0] c_re, c_im;
  logic [SUM_W-1:0] sum_re, sum_im, gap_re, gap_im;
  logic signed [W-1:0] old_re, old_im;
  logic signed [CHANGE_W-1:0] change_re, change_im;
  logic [EXACT_W-1:0] exact_re, exact_im;

  assign {c_im, c_re} = coefficient;

  always_ff @(posedge clk) begin
    value <= word;
    {sum_re, sum_im} <= {overlap[0].re + overlap[1].re, overlap[0].im + overlap[1].im};
    {gap_re, gap_im} <= {overlap[0].re - overlap[1].re, overlap[0].im - overlap[1].im};
    exact_re <= (EXACT_W'(old_re) << SCALE) - EXACT_W'(change_re);
    exact_im <= (EXACT_W'(old_im) << SCALE) - EXACT_W'(change_im);
  end

  product_pair #(.A_W(COEFFICIENT_W), .B_W(SUM_W), .SUBTRACTS(1)) real_part (
      .clk, .a(c_re), .b(sum_re), .c(c_im), .d(gap_im), .result(change_re)
  );
  product_pair #(.A_W(COEFFICIENT_W), .B_W(SUM_W)) imaginary_part (
      .clk, .a(c_re), .b(sum_im), .c(c_im), .d(gap_re), .result(change_im)
  );
  delay_line #(.WIDTH(2 * W), .DEPTH(2 + PAIR_LATENCY)) beside_change (
      .clk, .clear(1'b0), .enable(1'b1), .value, .delayed({old_im, old_re})
  );
  bounded_round #(
      .IN_W(EXACT_W), .IN_FRAC(frac_of(SPECTRUM) + SCALE), .WHOLE(DEPTH), .NODE(SPECTRUM)
  ) round (.clk, .value({exact_im, exact_re}), .result(updated));

endmodule
