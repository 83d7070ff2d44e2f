// Where a window's lost pixels start, from its other pixels; mid-grey if it has none.
// The result stands DEPTH + 8 clocks after the last pixel.
module refine_start
  import goldpel_pkg::*, refine_pkg::*;
#(
    parameter int DEPTH = 8,
    parameter int COUNT_W = 11,
    parameter int START = START_MEAN
) (
    input  logic             clk,
    input  logic             clear,  // A new window begins.
    input  logic [DEPTH-1:0] pixel,  // A known one.
    input  logic             valid,
    output logic [DEPTH-1:0] value
);

  logic [COUNT_W+DEPTH-1:0] total;
  logic [COUNT_W-1:0] count;
  logic [DEPTH-1:0] least, mean;

  always_ff @(posedge clk) begin
    if (valid) begin
      total <= total + {COUNT_W'(0), pixel};
      count <= count + 1'b1;
      if (pixel < least) least <= pixel;
    end
    if (clear) {total, count, least} <= {(2 * COUNT_W + DEPTH)'(0), {DEPTH{1'b1}}};
  end

  divider #(
      .DIVIDEND_W(COUNT_W + DEPTH + 1), .DIVISOR_W(COUNT_W), .WHOLE(DEPTH),
      .NODE(node(UNSIGNED, DEPTH, 0, FLOOR, SATURATE))
  ) to_mean (.clk, .enable(1'b1), .dividend({1'b0, total}), .divisor(count), .quotient(mean));

  always_ff @(posedge clk) begin
    value <= START == START_ZERO ? '0
           : count == 0 ? {1'b1, {DEPTH - 1{1'b0}}}
           : START == START_LEAST ? least : mean;
  end

endmodule
