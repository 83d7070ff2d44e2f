// For each missing pixel in turn, the arcs through it about the top left and top right corners.
// Each corner's are {radial x, radial y, tangent x, tangent y}: the steps from the pixel to the
// middle of the outer arc, and along an arc. The left corner's are lowest.
module arc_geometry
  import goldpel_pkg::*;
#(
    parameter int BEARING = node(UNSIGNED, 1, 4, HALF_AWAY, SATURATE),
    parameter int OFFSET = node(UNSIGNED, 1, 3, HALF_UP, SATURATE),
    localparam int STEP_W = frac_of(OFFSET) + 3
) (
    input  logic                clk,
    input  logic                restart,     // The reset between pictures.
    input  logic [  SIZE_W-1:0] line_width,  // Of this picture, in pixels.
    input  logic                bottom,      // This is a bottom field.
    input  logic [         4:0] distance,    // Between the arcs, in pixels, as U1.4.
    output logic [8*STEP_W-1:0] arcs,        // In pixels, with OFFSET's fraction bits.
    output logic                arcs_valid,  // Once high, it stays so.
    input  logic                arcs_ready
);

  localparam int FRAC = frac_of(BEARING), STEPS = 1 << FRAC, QUOTIENT_W = signed_width_of(BEARING);
  localparam int SINE_FRAC = 8, SINE_W = SINE_FRAC + 1, RADIAL_W = SINE_W + 5;

  // x / sqrt(x * x + y * y), rounded down.
  function automatic int sine_of(input int x, input int y);
    int root;
    root = 0;
    for (int digit = 1 << SINE_FRAC; digit > 0; digit = digit / 2) begin
      if ((root + digit) ** 2 <= (x << SINE_FRAC) ** 2 / (x * x + y * y)) root = root + digit;
    end
    return root;
  endfunction

  logic [SINE_W-1:0] sines[STEPS+1];
  logic [SIZE_W-1:0] from_left, from_right;
  logic [SIZE_W-2:0] pair;
  logic [8*STEP_W-1:0] steps;
  logic enable, line_ends, unused_frame_ends, unused_carry;

  for (genvar k = 0; k <= STEPS; k++) begin : rom
    localparam int SINE = sine_of(k, STEPS - k);

    assign sines[k] = SINE_W'(SINE);
  end

  raster_counter counter (
      .clk, .restart, .width(line_width), .height(SIZE_W'(1)), .next(enable), .line_ends,
      .frame_ends(unused_frame_ends)
  );

  always_ff @(posedge clk) begin
    if (restart || (enable && line_ends)) begin
      from_left <= '0;
      from_right <= line_width - 1'b1;
      pair <= restart ? '0 : pair + 1'b1;
    end else if (enable) begin
      from_left <= from_left + 1'b1;
      from_right <= from_right - 1'b1;
    end
  end

  for (genvar side = 0; side < 2; side++) begin : corner
    logic [SIZE_W:0] across, x, span;
    logic signed [QUOTIENT_W-1:0] quotient;
    logic [FRAC:0] clamped, bearing;

    assign across = {1'b0, side == 0 ? from_left : from_right};

    divider #(
        .DIVIDEND_W(SIZE_W + 1), .DIVISOR_W(SIZE_W + 1), .WHOLE(0), .NODE(BEARING),
        .OUT_W(QUOTIENT_W)
    ) angle (.clk, .enable, .dividend(x), .divisor(span), .quotient(quotient));
    range_clamp #(.IN_W(QUOTIENT_W), .OUT_W(FRAC + 1), .HIGH(STEPS), .LOW(0)) on_table (
        .value(quotient), .result(clamped)
    );

    // Axis 0 has the sine, and axis 1 the cosine.
    for (genvar n = 0; n < 2; n++) begin : axis
      logic [SINE_W-1:0] unit, late_unit;
      logic [RADIAL_W+1:0] scaled;
      logic [STEP_W-1:0] rounded_radial, rounded_tangent, radial, tangent;

      multiplier #(.A_W(SINE_W + 1), .B_W(6)) times_distance (
          .clk, .enable, .a({1'b0, unit}), .b({1'b0, distance}), .product(scaled)
      );
      delay_line #(.WIDTH(SINE_W), .DEPTH(PRODUCT_LATENCY)) beside_product (
          .clk, .clear(1'b0), .enable, .value(unit), .delayed(late_unit)
      );
      requantise #(.IN_W(RADIAL_W + 2), .IN_FRAC(SINE_FRAC + 4), .NODE(OFFSET), .OUT_W(STEP_W))
          to_radial (.value(scaled), .result(rounded_radial));
      requantise #(.IN_W(SINE_W + 1), .IN_FRAC(SINE_FRAC), .NODE(OFFSET), .OUT_W(STEP_W))
          to_tangent (.value({1'b0, late_unit}), .result(rounded_tangent));

      always_ff @(posedge clk) begin
        if (enable) begin
          unit <= sines[n == 0 ? bearing : (FRAC + 1)'(STEPS) - bearing];
          {radial, tangent} <= {rounded_radial, rounded_tangent};
        end
      end
    end

    always_ff @(posedge clk) begin
      if (enable) begin
        {x, span} <= {across, across + {1'b0, pair, !bottom}};
        bearing <= clamped;
        steps[side*4*STEP_W+:4*STEP_W] <=
            side == 0 ? {axis[0].radial, axis[1].radial, axis[1].tangent, -axis[0].tangent}
                      : {-axis[0].radial, axis[1].radial, -axis[1].tangent, -axis[0].tangent};
      end
    end
  end

  pipeline_tail #(.CARRY_W(1), .RESULT_W(8 * STEP_W), .LATENCY(FRAC + 10 + PRODUCT_LATENCY)) tail (
      .clk, .restart, .enable, .in_carry(1'b0), .in_valid(1'b1), .result(steps),
      .out_carry(unused_carry), .out_result(arcs), .out_valid(arcs_valid), .out_ready(arcs_ready)
  );

endmodule
