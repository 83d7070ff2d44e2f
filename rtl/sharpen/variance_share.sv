// Each variance as a share of the greatest, by one division a frame. Latency 8.
// The greatest is the previous frame's or, with SAME_FRAME, comes on `given`.
module variance_share
  import goldpel_pkg::*;
#(
    parameter int PIXELS = 1,
    parameter bit SAME_FRAME = 0,
    parameter int VARIANCE = node(UNSIGNED, 23, -2, HALF_UP, SATURATE),
    parameter int RECIPROCAL = node(UNSIGNED, 0, 32, FLOOR, SATURATE),
    parameter int SHARE = node(UNSIGNED, 1, 8, HALF_UP, SATURATE),
    localparam int PEAK_W = width_of(VARIANCE), VARIANCE_W = signed_width_of(VARIANCE),
    localparam int ROW_W = frac_of(SHARE) + 1
) (
    input  logic                         clk,
    input  logic                         rst,
    input  logic                         restart,     // The reset between pictures.
    input  logic [           PEAK_W-1:0] first_peak,  // For the first frame.
    input  logic [           PEAK_W-1:0] given,       // With SAME_FRAME.
    input  logic                         given_valid,
    output logic                         given_ready,
    output logic                         primed,      // No variance counts until then.
    input  logic                         enable,      // The pipeline moves on.
    input  logic [PIXELS*VARIANCE_W-1:0] variances,   // As the node VARIANCE.
    input  logic [           PIXELS-1:0] counts,      // Those that are of pixels.
    output logic [     PIXELS*ROW_W-1:0] rows         // 0 to 1, in SHARE's LSBs.
);

  localparam int WIDE_W = PEAK_W + 1, SCALE_W = signed_width_of(RECIPROCAL);
  localparam int POWER = frac_of(RECIPROCAL) + 1 + frac_of(VARIANCE);
  localparam int PRODUCT_FRAC = frac_of(VARIANCE) + frac_of(RECIPROCAL);
  localparam int PRODUCT_W = larger(WIDE_W + SCALE_W, PRODUCT_FRAC + 2), UNIT_W = PRODUCT_FRAC + 2;
  localparam int SHARE_W = larger(signed_width_of(SHARE), ROW_W + 1);
  localparam logic signed [PRODUCT_W-1:0] ONE = PRODUCT_W'(1) << PRODUCT_FRAC;
  localparam logic signed [SHARE_W-1:0] LAST_ROW = SHARE_W'(1) << frac_of(SHARE);

  logic [PEAK_W-1:0] frame_first_peak;
  logic signed [WIDE_W-1:0] greatest, peak;
  logic has_history, loaded, divided;

  assign greatest = lane[PIXELS-1].so_far;
  assign given_ready = SAME_FRAME && !restart && !loaded;

  always_ff @(posedge clk) begin
    if (restart) begin
      {loaded, frame_first_peak} <= {1'b0, first_peak};
    end else if (!loaded) begin
      peak <= SAME_FRAME ? {1'b0, given} : has_history ? greatest : {1'b0, frame_first_peak};
      {loaded, has_history} <= {given_valid || !SAME_FRAME, 1'b1};
    end
    if (rst) has_history <= 1'b0;
  end

  logic [POWER+1:0] quotient;
  logic signed [SCALE_W-1:0] rounded_scale, scale;

  reciprocal #(.WIDTH(PEAK_W), .POWER(POWER)) inverter (
      .clk, .restart(!loaded), .divisor(peak[PEAK_W-1:0]), .result(quotient), .done(divided)
  );
  requantise #(
      .IN_W(POWER + 3), .IN_FRAC(frac_of(RECIPROCAL) + 2), .NODE(RECIPROCAL), .OUT_W(SCALE_W)
  ) to_scale (.value({1'b0, quotient}), .result(rounded_scale));

  always_ff @(posedge clk) {primed, scale} <= {divided && loaded && !restart, rounded_scale};

  for (genvar p = 0; p < PIXELS; p++) begin : lane
    logic signed [VARIANCE_W-1:0] variance;
    logic signed [WIDE_W-1:0] wide, own_greatest, so_far, clamped;
    logic signed [WIDE_W+SCALE_W-1:0] exact;
    logic signed [PRODUCT_W-1:0] product;
    logic [UNIT_W-1:0] unit;
    logic signed [SHARE_W-1:0] rounded, share;

    assign variance = variances[p*VARIANCE_W+:VARIANCE_W];
    assign wide = WIDE_W'(variance);

    if (p == 0) begin : first
      assign so_far = own_greatest;
    end else begin : further
      assign so_far = own_greatest > lane[p-1].so_far ? own_greatest : lane[p-1].so_far;
    end

    always_ff @(posedge clk) begin
      if (!restart && (!loaded || (counts[p] && wide > own_greatest))) begin
        own_greatest <= loaded ? wide : WIDE_W'(1);
      end
      if (enable) begin
        clamped <= wide < peak ? wide : peak;
        unit <= product < 0 ? '0 : UNIT_W'((product & ~(ONE - 1'b1)) != 0 ? ONE : product);
        share <= rounded;
        // Only a SHARE that wraps can leave the table.
        rows[p*ROW_W+:ROW_W] <= share < 0 ? '0 : ROW_W'(share > LAST_ROW ? LAST_ROW : share);
      end
    end

    multiplier #(.A_W(WIDE_W), .B_W(SCALE_W)) times_scale (
        .clk, .enable, .a(clamped), .b(scale), .product(exact)
    );
    assign product = PRODUCT_W'(exact);

    requantise #(.IN_W(UNIT_W), .IN_FRAC(PRODUCT_FRAC), .NODE(SHARE), .OUT_W(SHARE_W)) to_share (
        .value(unit), .result(rounded)
    );
  end

endmodule
