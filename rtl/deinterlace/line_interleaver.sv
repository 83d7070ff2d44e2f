// Takes two lines side by side, and gives the upper and then the lower.
module line_interleaver
  import goldpel_pkg::*;
#(
    parameter int WIDTH = 8,
    parameter int MAX_WIDTH = 2048
) (
    input  logic              clk,
    input  logic              restart,
    input  logic [SIZE_W-1:0] line_width,
    input  logic [ WIDTH-1:0] upper,
    input  logic [ WIDTH-1:0] lower,
    input  logic              pair_valid,
    output logic              pair_ready,
    output logic [ WIDTH-1:0] pixel,
    output logic              pixel_valid,
    input  logic              pixel_ready
);

  localparam int ADDR_W = $clog2(MAX_WIDTH);

  logic [ADDR_W-1:0] x, last_x;
  logic [WIDTH-1:0] upper_q, lower_q;
  logic replaying, replayed, next;

  assign pair_ready = pixel_ready && !replaying;
  assign next = pixel_ready && (replaying || pair_valid);
  assign pixel = replayed ? lower_q : upper_q;

  always_ff @(posedge clk) begin
    if (pixel_ready) {upper_q, replayed, pixel_valid} <= {upper, replaying, next};
    if (next) begin
      x <= x == last_x ? '0 : x + 1'b1;
      if (x == last_x) replaying <= !replaying;
    end
    if (restart) begin
      {x, replaying, pixel_valid} <= '0;
      last_x <= ADDR_W'(line_width - 1'b1);
    end
  end

  simple_ram #(.WIDTH(WIDTH), .DEPTH(MAX_WIDTH)) ram (
      .clk,
      .write(!replaying), .write_addr(x), .write_data(lower),
      .read(pixel_ready && replaying), .read_addr(x), .read_data(lower_q)
  );

endmodule
