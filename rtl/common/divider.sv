// dividend / divisor by long division, a result a clock, rounded to NODE as the exact quotient
// would be. The quotient is first clamped to +-2 ** WHOLE. 0 / 0 is 0, and anything else over 0 is
// at the limit. Latency WHOLE + frac_of(NODE) + 5.
module divider
  import goldpel_pkg::*;
#(
    parameter int DIVIDEND_W = 16,
    parameter int DIVISOR_W = 16,
    parameter int POINT = 0,  // The dividend's fraction bits, less the divisor's.
    parameter int WHOLE = 2,
    parameter int NODE = node(SIGNED, WHOLE + 2, 4, HALF_AWAY, SATURATE),
    parameter int OUT_W = width_of(NODE)
) (
    input  logic                         clk,
    input  logic                         enable,   // The pipeline moves on.
    input  logic signed [DIVIDEND_W-1:0] dividend,
    input  logic        [ DIVISOR_W-1:0] divisor,
    output logic        [     OUT_W-1:0] quotient  // As NODE.
);

  // The bits are worth 2 ** WHOLE, which means that the limit is reached, down to half an LSB.
  localparam int BITS = WHOLE + frac_of(NODE) + 2;
  localparam int DIVISOR_PAD = larger(WHOLE + POINT, 0), DIVIDEND_PAD = larger(-WHOLE - POINT, 0);
  // Below the limit, what is left is always less than twice the aligned divisor.
  localparam int REST_W = DIVISOR_W + DIVISOR_PAD + 1;
  localparam int WIDE_W = larger(DIVIDEND_W + DIVIDEND_PAD, REST_W);

  logic [WIDE_W-1:0] size;
  logic [DIVISOR_W-1:0] by;
  logic negative, is_inexact;

  always_ff @(posedge clk) begin
    if (enable) begin
      size <= (dividend < 0 ? -WIDE_W'(dividend) : WIDE_W'(dividend)) << DIVIDEND_PAD;
      by <= divisor | DIVISOR_W'(dividend == 0);
    end
  end

  for (genvar k = 0; k < BITS; k++) begin : step
    /* verilator lint_off UNUSEDSIGNAL */  // The last step's have no taker.
    logic [REST_W-2:0] rest;
    logic [DIVISOR_W-1:0] held;
    /* verilator lint_on UNUSEDSIGNAL */
    logic [k:0] digits;

    if (k == 0) begin : limit
      always_ff @(posedge clk) begin
        if (enable) begin
          digits <= size >> DIVISOR_PAD >= WIDE_W'(by);
          {rest, held} <= {size[REST_W-2:0], by};
        end
      end
    end else begin : digit
      logic [REST_W-1:0] doubled, reduced;
      logic borrow;

      assign doubled = {step[k-1].rest, 1'b0};
      assign {borrow, reduced} = {1'b0, doubled} - ((REST_W + 1)'(step[k-1].held) << DIVISOR_PAD);

      always_ff @(posedge clk) begin
        if (enable) begin
          rest <= (REST_W - 1)'(borrow ? doubled : reduced);
          {digits, held} <= {step[k-1].digits, !borrow, step[k-1].held};
        end
      end

      if (k == BITS - 1) begin : last
        logic [REST_W-1:0] aligned;

        assign aligned = REST_W'(step[k-1].held) << DIVISOR_PAD;
        always_ff @(posedge clk) if (enable) is_inexact <= doubled != 0 && doubled != aligned;
      end
    end
  end

  delay_line #(.DEPTH(BITS + 1)) sign (
      .clk, .clear(1'b0), .enable, .value(dividend < 0), .delayed(negative)
  );

  // A last bit says whether anything was left over, so that any rounding is exact.
  logic [BITS+1:0] magnitude;
  logic signed [BITS+1:0] exact;
  logic [OUT_W-1:0] rounded;

  assign magnitude = step[BITS-1].digits[BITS-1] ? {2'b01, BITS'(0)}
                   : {1'b0, step[BITS-1].digits, is_inexact};

  requantise #(.IN_W(BITS + 2), .IN_FRAC(frac_of(NODE) + 2), .NODE(NODE), .OUT_W(OUT_W)) round (
      .value(exact), .result(rounded)
  );

  always_ff @(posedge clk) begin
    if (enable) begin
      exact <= negative ? -magnitude : magnitude;
      quotient <= rounded;
    end
  end

endmodule
