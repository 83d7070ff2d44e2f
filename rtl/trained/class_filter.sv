// Adds up a row of each table, weighs the taps with that, and adds them to a base. The result is
// rounded, and kept from `low` to `high`. It never stalls. Latency filter_latency(TAPS).
module class_filter
  import goldpel_pkg::*, trained_pkg::*;
#(
    parameter int DEPTH = 8,
    parameter int TAPS = 16,
    parameter int TAP_W = DEPTH + 2,
    parameter int WEIGHT = fixed(SIGNED, 1, 9),
    parameter int TAP_WEIGHT = node(SIGNED, 4, 9, HALF_UP, SATURATE),
    parameter int OUTPUT = node(UNSIGNED, DEPTH, 0, HALF_UP, SATURATE),
    parameter FILE0 = "", FILE1 = "", FILE2 = "", FILE3 = "", FILE4 = "", FILE5 = "",
    localparam int WORD_W = TAPS * width_of(WEIGHT)
) (
    input  logic                     clk,
    input  logic [       TABLES-1:0] write,  // This and the next two: table 0 lowest.
    input  logic [TABLES*ADDR_W-1:0] write_addr,
    input  logic [TABLES*WORD_W-1:0] write_data,
    input  logic                     bank,   // Of the tables, in use.
    input  logic [ TABLES*ROW_W-1:0] rows,
    input  logic [   TAPS*TAP_W-1:0] taps,   // Signed, the first lowest.
    input  logic [          DEPTH:0] base,   // With one fraction bit.
    input  logic [        DEPTH-1:0] low,
    input  logic [        DEPTH-1:0] high,
    output logic [        DEPTH-1:0] pixel
);

  parameter_check #(.HOLDS(sign_of(WEIGHT) == SIGNED), .MESSAGE("WEIGHT must be signed")) check ();

  localparam int ENTRY_W = width_of(WEIGHT), SUMMED_W = ENTRY_W + $clog2(TABLES);
  localparam int TAP_WEIGHT_W = width_of(TAP_WEIGHT);
  localparam int PRODUCTS_W = TAP_W + signed_width_of(TAP_WEIGHT) + $clog2(TAPS);
  localparam int FRAC = larger(frac_of(TAP_WEIGHT), 1), PAD = FRAC - frac_of(TAP_WEIGHT);
  localparam int EXACT_W = larger(PRODUCTS_W + PAD, DEPTH + FRAC + 1) + 1;
  localparam int ROUNDED_W = EXACT_W - FRAC + 1;

  // Clocks from the inputs.
  localparam int TO_WEIGHTS = 6, TO_PRODUCTS = TO_WEIGHTS + 3 + $clog2(TAPS);

  for (genvar k = 0; k < TABLES; k++) begin : port
    logic [ADDR_W-1:0] to_write, to_read;
    logic [WORD_W-1:0] data, word;

    assign {to_write, data} = {write_addr[k*ADDR_W+:ADDR_W], write_data[k*WORD_W+:WORD_W]};
    assign to_read = {bank, rows[k*ROW_W+:ROW_W]};
  end

  // A file's name cannot be an element of an array, so there is no loop.
  `define GOLDPEL_CLASS_TABLE(name, k, file) \
    table_ram #(.WIDTH(WORD_W), .ROWS(1 << ROW_W), .FILE(file)) name ( \
        .clk, .write(write[k]), .write_addr(port[k].to_write), .write_data(port[k].data), \
        .enable(1'b1), .read_addr(port[k].to_read), .read_data(port[k].word) \
    );
  `GOLDPEL_CLASS_TABLE(table0, 0, FILE0)
  `GOLDPEL_CLASS_TABLE(table1, 1, FILE1)
  `GOLDPEL_CLASS_TABLE(table2, 2, FILE2)
  `GOLDPEL_CLASS_TABLE(table3, 3, FILE3)
  `GOLDPEL_CLASS_TABLE(table4, 4, FILE4)
  `GOLDPEL_CLASS_TABLE(table5, 5, FILE5)
  `undef GOLDPEL_CLASS_TABLE

  logic [TAPS*TAP_WEIGHT_W-1:0] rounded_weights, weights;

  for (genvar t = 0; t < TAPS; t++) begin : tap
    logic [TABLES*SUMMED_W-1:0] entries;
    logic signed [SUMMED_W-1:0] summed;

    for (genvar k = 0; k < TABLES; k++) begin : entry
      assign entries[k*SUMMED_W+:SUMMED_W] = SUMMED_W'($signed(port[k].word[t*ENTRY_W+:ENTRY_W]));
    end

    adder_tree #(.COUNT(TABLES), .WIDTH(SUMMED_W)) tree (
        .clk, .enable(1'b1), .terms(entries), .sum(summed)
    );
    requantise #(.IN_W(SUMMED_W), .IN_FRAC(frac_of(WEIGHT)), .NODE(TAP_WEIGHT)) round (
        .value(summed), .result(rounded_weights[t*TAP_WEIGHT_W+:TAP_WEIGHT_W])
    );
  end

  logic [TAPS*TAP_W-1:0] late_taps;
  logic [DEPTH:0] late_base;
  logic [DEPTH-1:0] late_low, late_high, held, least, most;
  logic signed [PRODUCTS_W-1:0] products;
  logic signed [EXACT_W-1:0] exact;
  logic [ROUNDED_W-1:0] rounding;
  logic signed [ROUNDED_W-1:0] rounded;
  logic is_low, is_high;

  delay_line #(.WIDTH(TAPS * TAP_W), .DEPTH(TO_WEIGHTS)) beside_tables (
      .clk, .clear(1'b0), .enable(1'b1), .value(taps), .delayed(late_taps)
  );
  dot_product #(
      .TAPS(TAPS), .SAMPLE(fixed(SIGNED, TAP_W, 0)), .WEIGHT(TAP_WEIGHT), .ISOLATED(1)
  ) filter (
      .clk, .enable(1'b1), .samples(late_taps), .weights, .sum(products)
  );
  delay_line #(.WIDTH(DEPTH + 1), .DEPTH(TO_PRODUCTS)) beside_filter (
      .clk, .clear(1'b0), .enable(1'b1), .value(base), .delayed(late_base)
  );
  requantise #(
      .IN_W(EXACT_W), .IN_FRAC(FRAC), .NODE(node(SIGNED, ROUNDED_W, 0, rounding_of(OUTPUT), WRAP))
  ) round (
      .value(exact), .result(rounding)
  );
  delay_line #(.WIDTH(2 * DEPTH), .DEPTH(TO_PRODUCTS + 2)) beside_rounding (
      .clk, .clear(1'b0), .enable(1'b1), .value({low, high}), .delayed({late_low, late_high})
  );

  always_ff @(posedge clk) begin
    weights <= rounded_weights;
    exact <= (EXACT_W'(products) << PAD) + (EXACT_W'(late_base) << FRAC - 1);
    rounded <= rounding;
    is_low <= rounded < $signed(ROUNDED_W'(late_low));
    is_high <= rounded > $signed(ROUNDED_W'(late_high));
    held <= rounded[DEPTH-1:0];
    {least, most} <= {late_low, late_high};
    pixel <= is_low ? least : is_high ? most : held;
  end

endmodule
