// dot_product for weights of so few bits that shifts and adds in one clock will do. Latency 1.
module narrow_dot_product
  import goldpel_pkg::*;
#(
    parameter int TAPS = 2,
    parameter int SAMPLE = fixed(UNSIGNED, 8, 0),
    parameter int WEIGHT = fixed(UNSIGNED, 0, 2),
    localparam int SUM_W = signed_width_of(SAMPLE) + signed_width_of(WEIGHT) + $clog2(TAPS)
) (
    input  logic                                    clk,
    input  logic                                    enable,   // The pipeline moves on.
    input  logic        [TAPS*width_of(SAMPLE)-1:0] samples,  // As SAMPLE, the first lowest.
    input  logic        [TAPS*width_of(WEIGHT)-1:0] weights,  // As WEIGHT.
    output logic signed [                SUM_W-1:0] sum       // With the fraction bits of both.
);

  localparam int SAMPLE_W = width_of(SAMPLE), WEIGHT_W = width_of(WEIGHT);
  localparam int A_W = signed_width_of(SAMPLE), TERMS = TAPS * WEIGHT_W;

  // A term for each bit of each weight.
  for (genvar n = 0; n < TERMS; n++) begin : term
    localparam int PLACE = n % WEIGHT_W;
    localparam bit IS_SIGN = sign_of(WEIGHT) == SIGNED && PLACE == WEIGHT_W - 1;

    logic signed [A_W-1:0] sample;
    logic signed [SUM_W-1:0] shifted, earlier, total;

    if (n == 0) begin : first
      assign earlier = '0;
    end else begin : further
      assign earlier = term[n-1].total;
    end

    assign sample = A_W'(samples[n/WEIGHT_W*SAMPLE_W+:SAMPLE_W] & {SAMPLE_W{weights[n]}});
    assign shifted = SUM_W'(sample) << PLACE;
    assign total = IS_SIGN ? earlier - shifted : earlier + shifted;
  end

  always_ff @(posedge clk) if (enable) sum <= term[TERMS-1].total;

endmodule
