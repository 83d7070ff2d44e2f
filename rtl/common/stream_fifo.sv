// A first-in, first-out queue in block RAM.
module stream_fifo #(
    parameter int WIDTH = 8,
    parameter int DEPTH = 512  // A power of two.
) (
    input  logic             clk,
    input  logic             rst,
    input  logic [WIDTH-1:0] in_data,
    input  logic             in_valid,
    output logic             in_ready,
    output logic [WIDTH-1:0] out_data,
    output logic             out_valid,
    input  logic             out_ready
);

  localparam int ADDR_W = $clog2(DEPTH);

  logic [ADDR_W:0] head, tail;  // The extra bit tells full from empty.
  logic push, pop;

  assign in_ready = head != {!tail[ADDR_W], tail[ADDR_W-1:0]};
  assign push = in_valid && in_ready;
  assign pop = head != tail && (out_ready || !out_valid);

  always_ff @(posedge clk) begin
    if (push) head <= head + 1'b1;
    if (pop) tail <= tail + 1'b1;
    out_valid <= pop || (out_valid && !out_ready);
    if (rst) {head, tail, out_valid} <= '0;
  end

  simple_ram #(.WIDTH(WIDTH), .DEPTH(DEPTH)) ram (
      .clk,
      .write(push), .write_addr(head[ADDR_W-1:0]), .write_data(in_data),
      .read(pop), .read_addr(tail[ADDR_W-1:0]), .read_data(out_data)
  );

endmodule
