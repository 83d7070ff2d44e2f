// A Yosys techmap: a product with a constant becomes shifts and adds of its signed digits.
// Commercial tools do that by themselves. Yosys would spend an adder on every bit that is set.
(* techmap_celltype = "$mul" *)
module shift_add (A, B, Y);
  parameter A_SIGNED = 0, B_SIGNED = 0, A_WIDTH = 1, B_WIDTH = 1, Y_WIDTH = 1;
  parameter [A_WIDTH-1:0] _TECHMAP_CONSTMSK_A_ = 0, _TECHMAP_CONSTVAL_A_ = 0;
  parameter [B_WIDTH-1:0] _TECHMAP_CONSTMSK_B_ = 0, _TECHMAP_CONSTVAL_B_ = 0;

  input [A_WIDTH-1:0] A;
  input [B_WIDTH-1:0] B;
  output [Y_WIDTH-1:0] Y;

  localparam A_IS_KNOWN = &_TECHMAP_CONSTMSK_A_, B_IS_KNOWN = &_TECHMAP_CONSTMSK_B_;
  localparam [Y_WIDTH+1:0] FACTOR = B_IS_KNOWN
      ? {{(Y_WIDTH + 2){B_SIGNED && _TECHMAP_CONSTVAL_B_[B_WIDTH-1]}}, _TECHMAP_CONSTVAL_B_}
      : {{(Y_WIDTH + 2){A_SIGNED && _TECHMAP_CONSTVAL_A_[A_WIDTH-1]}}, _TECHMAP_CONSTVAL_A_};
  localparam [Y_WIDTH+1:0] TRIPLE = 3 * FACTOR;
  localparam [Y_WIDTH+1:0] PLUS = (TRIPLE & ~FACTOR) >> 1, MINUS = (FACTOR & ~TRIPLE) >> 1;

  wire _TECHMAP_FAIL_ = !A_IS_KNOWN && !B_IS_KNOWN;
  wire [Y_WIDTH-1:0] value = B_IS_KNOWN ? {{Y_WIDTH{A_SIGNED && A[A_WIDTH-1]}}, A}
                                        : {{Y_WIDTH{B_SIGNED && B[B_WIDTH-1]}}, B};
  wire [Y_WIDTH-1:0] sums[0:Y_WIDTH];

  assign sums[0] = 0;
  assign Y = sums[Y_WIDTH];

  genvar k;
  for (k = 0; k < Y_WIDTH; k = k + 1) begin : digit
    if (PLUS[k]) assign sums[k+1] = sums[k] + (value << k);
    else if (MINUS[k]) assign sums[k+1] = sums[k] - (value << k);
    else assign sums[k+1] = sums[k];
  end
endmodule
