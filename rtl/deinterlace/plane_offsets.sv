// Where the trajectory through a result's pixel meets the previous field, the current one and the
// next: {down, across} for each, the previous field's lowest. Latency OFFSETS_LATENCY.
module plane_offsets
  import goldpel_pkg::*;
#(
    parameter int PHASE_FRAC = 6,
    parameter int VELOCITY_FRAC = 4,
    parameter int DRIFT = node(SIGNED, 2, 4, HALF_UP, SATURATE),
    localparam int VELOCITY_W = VELOCITY_FRAC + 2,
    localparam int FRAC = larger(VELOCITY_FRAC, frac_of(DRIFT)),
    localparam int OFFSET_W = FRAC + 3
) (
    input  logic                    clk,
    input  logic                    enable,    // The pipeline moves on.
    input  logic [    PHASE_FRAC:0] phase,     // Temporal: 0 at this picture, 1 at the next.
    input  logic                    on_cylinders,  // Then the result does not drift.
    input  logic [2*VELOCITY_W-1:0] velocity,  // See plane_velocity.
    output logic [  6*OFFSET_W-1:0] offsets    // In pixels, with FRAC fraction bits.
);

  localparam int PRODUCT_W = PHASE_FRAC + 2 + VELOCITY_W;
  localparam int ROUNDED_W = signed_width_of(DRIFT), DRIFT_W = frac_of(DRIFT) + 2;

  for (genvar n = 0; n < 2; n++) begin : axis
    logic signed [VELOCITY_W-1:0] speed, late_speed;
    logic signed [PRODUCT_W-1:0] product;
    logic signed [ROUNDED_W-1:0] rounded, unclamped;
    logic signed [DRIFT_W-1:0] clamped;
    logic [OFFSET_W-1:0] step, drift, earlier, own, later;

    assign speed = velocity[n*VELOCITY_W+:VELOCITY_W];

    multiplier #(.A_W(VELOCITY_W), .B_W(PHASE_FRAC + 2)) times_phase (
        .clk, .enable, .a(speed), .b({1'b0, on_cylinders ? (PHASE_FRAC + 1)'(0) : phase}), .product
    );
    delay_line #(.WIDTH(VELOCITY_W), .DEPTH(PRODUCT_LATENCY + 1)) beside_drift (
        .clk, .clear(1'b0), .enable, .value(speed), .delayed(late_speed)
    );
    requantise #(
        .IN_W(PRODUCT_W), .IN_FRAC(PHASE_FRAC + VELOCITY_FRAC), .NODE(DRIFT), .OUT_W(ROUNDED_W)
    ) round (.value(product), .result(rounded));
    range_clamp #(.IN_W(ROUNDED_W), .OUT_W(DRIFT_W), .HIGH(1 << frac_of(DRIFT))) in_reach (
        .value(unclamped), .result(clamped)
    );

    always_ff @(posedge clk) begin
      if (enable) begin
        unclamped <= rounded;
        step <= OFFSET_W'(late_speed) << FRAC - VELOCITY_FRAC;
        drift <= OFFSET_W'(clamped) << FRAC - frac_of(DRIFT);
        {earlier, own, later} <= {-step - drift, -drift, step - drift};
      end
    end

    assign {offsets[(4+n)*OFFSET_W+:OFFSET_W], offsets[(2+n)*OFFSET_W+:OFFSET_W],
            offsets[n*OFFSET_W+:OFFSET_W]} = {later, own, earlier};
  end

endmodule
