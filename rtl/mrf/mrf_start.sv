// The picture that a deinterlacer's search starts from: each missing line is the line average.
module mrf_start
  import goldpel_pkg::*;
#(
    parameter int COMPONENTS = 1,
    parameter int DEPTH = 8,
    parameter int MAX_WIDTH = 2048,
    parameter bit CARRIES = 0,  // Otherwise `carry` means nothing, and takes no memory.
    parameter int OUTPUT = node(UNSIGNED, DEPTH, 0, HALF_UP, SATURATE),
    localparam int PIXEL_W = COMPONENTS * DEPTH
) (
    input  logic               clk,
    input  logic               restart,     // The reset between pictures.
    input  logic [ SIZE_W-1:0] line_width,  // Of this picture, in pixels.
    input  logic [ SIZE_W-1:0] lines,       // In this frame or field.
    input  logic               bottom,      // The odd lines are the known ones.
    input  logic [PIXEL_W-1:0] in_data,
    input  logic [PIXEL_W-1:0] in_carry,    // Only stays in step.
    input  logic               in_valid,
    output logic               in_ready,
    output logic [PIXEL_W-1:0] given,       // The pixel as it came in.
    output logic [PIXEL_W-1:0] start,       // That, or the line average.
    output logic [PIXEL_W-1:0] carry,       // `in_carry` of the centre.
    output logic               out_valid,
    input  logic               out_ready
);

  logic [PIXEL_W-1:0] above, own, below, passing, upper, lower, late_own, average, chosen;
  logic valid, enable, next, line_ends, unused_frame_ends, is_top, is_bottom, is_known, was_known;
  logic [SIZE_W-1:0] lines_left;

  centred_lines #(
      .WIDTH(PIXEL_W), .CARRY_W(PIXEL_W), .CARRY_IS_DATA(!CARRIES), .LOCKSTEP(1),
      .MAX_WIDTH(MAX_WIDTH)
  ) three_lines (
      .clk, .restart, .line_width, .lines, .in_data, .in_carry, .in_valid, .in_ready,
      .rows({below, own, above}), .carry(passing), .out_valid(valid), .out_ready(enable)
  );

  assign next = valid && enable;
  assign is_bottom = lines_left == 1;

  raster_counter counter (
      .clk, .restart, .width(line_width), .height(lines), .next, .line_ends,
      .frame_ends(unused_frame_ends)
  );

  always_ff @(posedge clk) begin
    if (restart) {lines_left, is_top, is_known} <= {lines, 1'b1, !bottom};
    if (!restart && next && line_ends) begin
      {lines_left, is_top, is_known} <= {lines_left - 1'b1, 1'b0, !is_known};
    end

    // Beyond the picture, the field repeats its own edge.
    if (enable) begin
      {upper, lower} <= {is_top ? below : above, is_bottom ? above : below};
      {late_own, was_known} <= {own, is_known};
      chosen <= was_known ? late_own : average;
    end
  end

  pipeline_tail #(.CARRY_W(2 * PIXEL_W), .RESULT_W(PIXEL_W), .LATENCY(2)) tail (
      .clk, .restart, .enable, .in_carry({own, passing}), .in_valid(valid), .result(chosen),
      .out_carry({given, carry}), .out_result(start), .out_valid, .out_ready
  );

  for (genvar c = 0; c < COMPONENTS; c++) begin : component
    requantise #(.IN_W(DEPTH + 2), .IN_FRAC(1), .NODE(OUTPUT)) round (
        .value((DEPTH + 2)'(upper[c*DEPTH+:DEPTH]) + (DEPTH + 2)'(lower[c*DEPTH+:DEPTH])),
        .result(average[c*DEPTH+:DEPTH])
    );
  end

endmodule
