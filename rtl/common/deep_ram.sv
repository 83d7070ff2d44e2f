// A RAM that may be many block RAMs deep, with registers on every side of them. A word comes
// DEEP_LATENCY clocks after its address. A write is seen by an address that comes after it.
module deep_ram
  import goldpel_pkg::*;
#(
    parameter int WIDTH = 8,
    parameter int ADDR_W = 15
) (
    input  logic              clk,
    input  logic              write,
    input  logic [ADDR_W-1:0] write_addr,
    input  logic [ WIDTH-1:0] write_data,
    input  logic [ADDR_W-1:0] read_addr,
    output logic [ WIDTH-1:0] read_data
);

  localparam int LOW_W = smaller(ADDR_W, $clog2(DEEPEST_RAM));
  localparam int BANKS = 1 << ADDR_W - LOW_W, BANK_W = larger(ADDR_W - LOW_W, 1);
  localparam int STRIDE = 1 << $clog2(WIDTH);  // So that choosing a bank takes no multiplier.

  logic [LOW_W-1:0] to, from;
  logic [WIDTH-1:0] data;
  logic [BANKS*STRIDE-1:0] read, words;
  logic [BANK_W-1:0] chosen;

  always_ff @(posedge clk) begin
    {to, data, from} <= {write_addr[LOW_W-1:0], write_data, read_addr[LOW_W-1:0]};
    words <= read;
    read_data <= WIDTH'(words >> chosen * STRIDE);
  end

  delay_line #(.WIDTH(BANK_W), .DEPTH(DEEP_LATENCY - 1)) beside_read (
      .clk, .clear(1'b0), .enable(1'b1), .value(BANK_W'(read_addr >> LOW_W)), .delayed(chosen)
  );

  for (genvar k = 0; k < BANKS; k++) begin : bank
    localparam logic [ADDR_W-1:0] OWN = k;

    logic [WIDTH-1:0] word;
    logic writes;

    assign read[k*STRIDE+:STRIDE] = STRIDE'(word);
    always_ff @(posedge clk) writes <= write && write_addr >> LOW_W == OWN;

    simple_ram #(.WIDTH(WIDTH), .DEPTH(1 << LOW_W)) ram (
        .clk, .write(writes), .write_addr(to), .write_data(data),
        .read(1'b1), .read_addr(from), .read_data(word)
    );
  end

endmodule
