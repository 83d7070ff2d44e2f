// The size of one difference, or the sum of two, over seven columns with the centre counted twice.
// A column's `sum` comes 8 steps after its differences, and so does `here`, which is of it alone.
module field_measure #(
    parameter int TERMS = 1,
    parameter int SIZE_BITS = 8,  // Of a difference's size.
    parameter bit HALVED = 0,
    localparam int W = SIZE_BITS + TERMS - 1 - 32'(HALVED)
) (
    input  logic                           clk,
    input  logic                           step,
    input  logic [TERMS*(SIZE_BITS+1)-1:0] differences,  // Signed.
    output logic [                   12:0] sum,
    output logic [                   12:0] here          // Times eight.
);

  logic [TERMS*SIZE_BITS-1:0] sizes;
  logic [W-1:0] value, previous, late;
  logic [W:0] pair, earlier_pair;
  logic [W+1:0] four, earlier_four;
  logic [W+2:0] seven;

  for (genvar k = 0; k < TERMS; k++) begin : term
    logic [SIZE_BITS-1:0] low_bits, size;
    logic is_negative;

    assign {is_negative, low_bits} = differences[k*(SIZE_BITS+1)+:SIZE_BITS+1];
    assign sizes[k*SIZE_BITS+:SIZE_BITS] = size;

    always_ff @(posedge clk) begin
      if (step) size <= (low_bits ^ {SIZE_BITS{is_negative}}) + SIZE_BITS'(is_negative);
    end
  end

  delay_line #(.WIDTH(W + 1), .DEPTH(2)) pairs (
      .clk, .clear(1'b0), .enable(step), .value(pair), .delayed(earlier_pair)
  );
  delay_line #(.WIDTH(W + 2), .DEPTH(3)) fours (
      .clk, .clear(1'b0), .enable(step), .value(four), .delayed(earlier_four)
  );
  delay_line #(.WIDTH(W), .DEPTH(5)) values (
      .clk, .clear(1'b0), .enable(step), .value(previous), .delayed(late)
  );

  always_ff @(posedge clk) begin
    if (step) begin
      value <= W'((SIZE_BITS + 1)'(sizes[SIZE_BITS-1:0]) + (SIZE_BITS + 1)'(sizes >> SIZE_BITS)
                  >> HALVED);
      previous <= value;
      pair <= {1'b0, value} + {1'b0, previous};
      four <= {1'b0, pair} + {1'b0, earlier_pair};
      seven <= {1'b0, four} + {1'b0, earlier_four};
    end
  end

  assign {sum, here} = {13'(seven), 13'({late, 3'b0})};

endmodule
