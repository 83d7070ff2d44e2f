// A stream, DEPTH values later; zero until then.
module mrf_history #(
    parameter int WIDTH = 8,
    parameter int DEPTH = 16
) (
    input  logic             clk,
    input  logic             restart,  // The reset between pictures.
    input  logic             next,     // A value is taken.
    input  logic [WIDTH-1:0] value,
    output logic [WIDTH-1:0] earlier
);

  localparam int ADDR_W = $clog2(DEPTH);

  logic [ADDR_W-1:0] write_addr, read_addr;
  logic [WIDTH-1:0] read_data;
  logic filled;

  assign earlier = filled ? read_data : '0;

  always_ff @(posedge clk) begin
    if (next) begin
      {filled, write_addr} <= {filled || read_addr == 0, read_addr};
      read_addr <= read_addr == ADDR_W'(DEPTH - 1) ? '0 : read_addr + 1'b1;
    end
    if (restart) {filled, write_addr, read_addr} <= 1;
  end

  simple_ram #(.WIDTH(WIDTH), .DEPTH(DEPTH)) ram (
      .clk, .write(next), .write_addr, .write_data(value), .read(next), .read_addr, .read_data
  );

endmodule
