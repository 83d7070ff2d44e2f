// log2 of a positive whole number: the place of its leading one, and a table. Latency LOG_LATENCY.
module mrf_log2
  import goldpel_pkg::*;
#(
    parameter int WIDTH = 16,
    parameter int MANTISSA = node(UNSIGNED, 1, 6, HALF_UP, SATURATE),
    parameter int LOGARITHM = fixed(UNSIGNED, 1, 8),
    parameter LOGARITHM_FILE = "",
    localparam int LOG_W = 6 + frac_of(LOGARITHM)
) (
    input  logic                           clk,
    input  logic                           bank,            // Of the tables, in use.
    input  logic                           logarithm_we,
    input  logic [  frac_of(MANTISSA)+1:0] logarithm_addr,  // {bank, row}
    input  logic [width_of(LOGARITHM)-1:0] logarithm_data,  // log2 of 1 plus a mantissa.
    input  logic [              WIDTH-1:0] value,           // Up to 32 bits.
    output logic [              LOG_W-1:0] result           // With LOGARITHM's fraction bits.
);

  localparam int ROW_W = frac_of(MANTISSA) + 1;

  logic [4:0] coarse_place, exponent, late_exponent;
  logic [31:0] coarse;
  logic [30:0] below;
  logic [width_of(MANTISSA)-1:0] rounded, mantissa;
  logic [width_of(LOGARITHM)-1:0] fraction;
  logic unused_one;

  // Moves a number's leading one towards the top, by 2 ** most down to 2 ** least places.
  function automatic logic [36:0] raised(input logic [4:0] top, input logic [31:0] number,
                                         input int most, least);
    logic [31:0] moved;
    logic [4:0] place;
    {place, moved} = {top, number};
    for (int k = 4; k >= 0; k = k - 1) begin
      if (k <= most && k >= least && moved >> 32 - (1 << k) == 0) begin
        {place, moved} = {place & ~5'(1 << k), moved << (1 << k)};
      end
    end
    return {place, moved};
  endfunction

  always_ff @(posedge clk) begin
    {coarse_place, coarse} <= raised(5'd31, 32'(value), 4, 3);
    {exponent, unused_one, below} <= raised(coarse_place, coarse, 2, 0);
    mantissa <= rounded;
    result <= (LOG_W'(late_exponent) << frac_of(LOGARITHM)) + LOG_W'(fraction);
  end

  requantise #(.IN_W(32), .IN_FRAC(31), .NODE(MANTISSA)) round (
      .value({1'b0, below}), .result(rounded)
  );
  table_ram #(
      .WIDTH(width_of(LOGARITHM)), .ROWS((1 << frac_of(MANTISSA)) + 1), .FILE(LOGARITHM_FILE)
  ) curve (
      .clk, .write(logarithm_we), .write_addr(logarithm_addr), .write_data(logarithm_data),
      .enable(1'b1), .read_addr({bank, ROW_W'(mantissa)}), .read_data(fraction)
  );
  delay_line #(.WIDTH(5), .DEPTH(3)) beside_curve (
      .clk, .clear(1'b0), .enable(1'b1), .value(exponent), .delayed(late_exponent)
  );

endmodule
