// The chosen wave's coefficient: its part of the residual, times a compensation, over the weights'
// sum. With FULL that is Seiler's equation 17, for which `weighs` asks for a scan of the spectra.
module fse_gain
  import goldpel_pkg::*, fse_pkg::*;
#(
    parameter int DEPTH = 8,
    parameter int SIZE = 32,
    parameter int LANES = 1,
    parameter bit FULL = 1,
    parameter int SHARE_W = 29,
    parameter int SPECTRUM = node(SIGNED, 10, 10, HALF_UP, SATURATE),
    parameter int MAGNITUDE = node(UNSIGNED, 9, 6, HALF_UP, SATURATE),
    parameter int GAIN = node(UNSIGNED, 2, 12, HALF_AWAY, SATURATE),
    parameter int COEFFICIENT = node(SIGNED, 11, 7, HALF_UP, SATURATE),
    localparam int SPECTRUM_W = signed_width_of(SPECTRUM), MAGNITUDE_W = width_of(MAGNITUDE),
    localparam int COEFFICIENT_W = signed_width_of(COEFFICIENT)
) (
    input  logic                       clk,
    input  logic                       restart,      // The reset between pictures.
    input  logic                       chosen,       // A wave has been.
    input  logic [   2*SPECTRUM_W-1:0] strongest,    // Its residual.
    input  logic                       is_real,      // The wave is its own conjugate.
    /* verilator lint_off UNUSEDSIGNAL */  // Each form of compensation reads only some of these.
    input  logic [      FACTOR_FRAC:0] factor,       // In 256ths.
    input  logic [        SHARE_W-1:0] support,      // The weights' sum, scaled to 1/2 to 1.
    input  logic [    MAGNITUDE_W-1:0] strength,     // The magnitude of `strongest`.
    input  logic [LANES*6*SPECTRUM_W-1:0] spectra,   // The lanes' residuals, and both overlaps.
    input  logic                       is_mirrored,  // Its row stands for its mirror image too.
    input  logic                       is_weighed,   // `spectra` count.
    input  logic                       is_last,      // They are the scan's last.
    /* verilator lint_on UNUSEDSIGNAL */
    output logic                       weighs,       // Asks for that scan.
    output logic [2*COEFFICIENT_W-1:0] coefficient,  // {imaginary, real}
    output logic                       has_wave      // `coefficient` is ready.
);

  localparam int DIVIDEND_W = FULL ? MAGNITUDE_W : FACTOR_FRAC + 1;
  localparam int DIVISOR_W = FULL ? 2 * MAGNITUDE_W + 2 * $clog2(SIZE) + 1 : SHARE_W;
  localparam int POINT = FULL ? -(frac_of(MAGNITUDE) + DEPTH + 1) : FACTOR_FRAC - SHARE_W;
  localparam int GAIN_W = signed_width_of(GAIN), EXACT_W = SPECTRUM_W + GAIN_W + 1;

  logic [DIVIDEND_W-1:0] dividend;
  logic [DIVISOR_W-1:0] divisor;
  logic signed [GAIN_W-1:0] gain;
  logic has_gain;

  if (FULL) begin : full
    localparam int TERM_W = 2 * MAGNITUDE_W + 3, TOTAL_W = TERM_W + $clog2(LANES);

    logic [LANES*TOTAL_W-1:0] terms;
    logic [TOTAL_W-1:0] total;
    logic doubles, adds, ends;

    for (genvar l = 0; l < LANES; l++) begin : weighing
      logic [MAGNITUDE_W-1:0] own;
      logic [MAGNITUDE_W:0] overlaps;
      logic signed [TERM_W-1:0] term;

      for (genvar k = 0; k < 3; k++) begin : size
        logic [MAGNITUDE_W-1:0] magnitude;

        vector_length #(.PART(SPECTRUM), .LENGTH(MAGNITUDE)) measure (
            .clk, .value(spectra[(k*LANES+l)*2*SPECTRUM_W+:2*SPECTRUM_W]), .length(magnitude)
        );
      end

      always_ff @(posedge clk) begin
        {own, overlaps} <= {size[0].magnitude, {1'b0, size[1].magnitude} + size[2].magnitude};
      end

      multiplier #(.A_W(MAGNITUDE_W + 1), .B_W(MAGNITUDE_W + 2)) times (
          .clk, .enable(1'b1), .a({1'b0, own}), .b({1'b0, overlaps}), .product(term)
      );
      assign terms[l*TOTAL_W+:TOTAL_W] = TOTAL_W'(term);
    end

    adder_tree #(.COUNT(LANES), .WIDTH(TOTAL_W)) tree (.clk, .enable(1'b1), .terms, .sum(total));
    delay_line #(.WIDTH(3), .DEPTH(LENGTH_LATENCY + 1 + PRODUCT_LATENCY + $clog2(LANES))) beside (
        .clk, .clear(restart), .enable(1'b1), .value({is_mirrored, is_last, is_weighed}),
        .delayed({doubles, ends, adds})
    );
    delay_line #(.DEPTH(frac_of(GAIN) + 7)) to_gain (
        .clk, .clear(restart), .enable(1'b1), .value(adds && ends), .delayed(has_gain)
    );

    always_ff @(posedge clk) begin
      if (adds) divisor <= divisor + (DIVISOR_W'(total) << doubles);
      if (chosen) divisor <= '0;
    end
    assign {dividend, weighs} = {strength, chosen};
  end else begin : constant
    // The gain is the same for every wave, and has stood since before the transforms.
    assign {dividend, divisor, has_gain, weighs} = {factor, support, chosen, 1'b0};
  end

  divider #(
      .DIVIDEND_W(DIVIDEND_W + 1), .DIVISOR_W(DIVISOR_W), .POINT(POINT), .WHOLE(1), .NODE(GAIN),
      .OUT_W(GAIN_W)
  ) division (.clk, .enable(1'b1), .dividend({1'b0, dividend}), .divisor, .quotient(gain));
  delay_line #(.DEPTH(PRODUCT_LATENCY + 2)) to_coefficient (
      .clk, .clear(restart), .enable(1'b1), .value(has_gain), .delayed(has_wave)
  );

  for (genvar k = 0; k < 2; k++) begin : part
    logic signed [EXACT_W-2:0] product;
    logic signed [EXACT_W-1:0] exact;
    logic [COEFFICIENT_W-1:0] rounded;

    multiplier #(.A_W(SPECTRUM_W), .B_W(GAIN_W)) times_gain (
        .clk, .enable(1'b1), .a(strongest[k*SPECTRUM_W+:SPECTRUM_W]), .b(gain), .product
    );
    requantise #(
        .IN_W(EXACT_W), .IN_FRAC(frac_of(SPECTRUM) + frac_of(GAIN) + 1), .NODE(COEFFICIENT),
        .OUT_W(COEFFICIENT_W)
    ) round (.value(exact), .result(rounded));

    // A wave that is its own conjugate is halved, or it would be taken twice.
    always_ff @(posedge clk) begin
      exact <= EXACT_W'(product) << !is_real;
      coefficient[k*COEFFICIENT_W+:COEFFICIENT_W] <= rounded;
    end
  end

endmodule
