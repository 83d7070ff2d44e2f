// The spectrum of a window's weights, read LANES neighbouring bins at a time from anywhere, going
// round at its edges. A bin beyond the rows that are kept is its mirror image's conjugate.
// Latency OVERLAP_LATENCY.
module fse_overlap #(
    parameter int SIZE = 32,
    parameter int LANES = 1,
    parameter int VALUE_W = 40,
    parameter bit SUBTRACTS = 0,
    localparam int TURN_W = $clog2(SIZE), BIN_W = 2 * TURN_W
) (
    input  logic                     clk,
    input  logic                     write,
    input  logic [        BIN_W-1:0] write_bin,
    input  logic [      VALUE_W-1:0] write_value,
    input  logic [        BIN_W-1:0] bin,          // The first lane's.
    input  logic [        BIN_W-1:0] wave,         // Is added to it or, with SUBTRACTS, taken off.
    output logic [LANES*VALUE_W-1:0] values,       // As stored.
    output logic                     is_conjugate  // They stand for their conjugates.
);

  localparam int LANE_BITS = $clog2(LANES), LANE_W = LANES > 1 ? LANE_BITS : 1;
  localparam int DEPTH = (SIZE / 2 + 1) * SIZE / LANES, ADDR_W = $clog2(DEPTH);
  localparam logic [TURN_W-1:0] MIDDLE = TURN_W'(SIZE / 2), LAST = TURN_W'(LANES - 1);

  logic [TURN_W-1:0] y, x, row, first;  // `first` is the lowest column that is wanted.
  logic [VALUE_W-1:0] words[1<<LANE_W];
  logic [LANE_W-1:0] first_bank;
  logic mirrors, is_reversed;

  always_ff @(posedge clk) begin
    y <= bin[TURN_W+:TURN_W] + (SUBTRACTS ? -wave[TURN_W+:TURN_W] : wave[TURN_W+:TURN_W]);
    x <= bin[0+:TURN_W] + (SUBTRACTS ? -wave[0+:TURN_W] : wave[0+:TURN_W]);
    {mirrors, row, first} <= y > MIDDLE ? {1'b1, -y, -x - LAST} : {1'b0, y, x};
  end

  delay_line #(.WIDTH(1 + LANE_W), .DEPTH(2)) beside_read (
      .clk, .clear(1'b0), .enable(1'b1), .value({mirrors, LANE_W'(first & LAST)}),
      .delayed({is_reversed, first_bank})
  );
  delay_line #(.DEPTH(2)) beside_choice (
      .clk, .clear(1'b0), .enable(1'b1), .value(is_reversed), .delayed(is_conjugate)
  );

  // Columns are dealt out to the banks in turn.
  for (genvar k = 0; k < LANES; k++) begin : bank
    localparam logic [TURN_W-1:0] OWN = k;

    logic [ADDR_W-1:0] read_addr;
    logic [VALUE_W-1:0] word, held;
    logic [LANE_W-1:0] source;

    simple_ram #(.WIDTH(VALUE_W), .DEPTH(DEPTH)) ram (
        .clk, .write(write && (write_bin[TURN_W-1:0] & LAST) == OWN),
        .write_addr(ADDR_W'(write_bin >> LANE_BITS)), .write_data(write_value),
        .read(1'b1), .read_addr, .read_data(word)
    );

    assign words[k] = held;

    always_ff @(posedge clk) begin
      read_addr <= ADDR_W'({row, first + LAST - OWN} >> LANE_BITS);
      held <= word;
      source <= first_bank + LANE_W'(is_reversed ? LAST - OWN : OWN);
      values[k*VALUE_W+:VALUE_W] <= LANES > 1 ? words[source] : held;
    end
  end

endmodule
