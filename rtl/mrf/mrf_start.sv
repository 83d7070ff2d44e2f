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
    input  logic               restart,
    input  logic [ SIZE_W-1:0] line_width,
    input  logic [ SIZE_W-1:0] lines,
    input  logic               bottom,  // The odd lines are the known ones.
    input  logic [PIXEL_W-1:0] in_data,
    input  logic [PIXEL_W-1:0] in_carry,
    input  logic               in_valid,
    output logic               in_ready,
    output logic [PIXEL_W-1:0] given,
    output logic [PIXEL_W-1:0] start,
    output logic [PIXEL_W-1:0] carry,
    output logic               out_valid,
    input  logic               out_ready
);

  logic [PIXEL_W-1:0] above, below, upper, lower, average;
  logic [SIZE_W-1:0] y;
  logic next, line_ends, unused_frame_ends;

  centred_lines #(
      .WIDTH(PIXEL_W), .CARRY_W(PIXEL_W), .CARRY_IS_DATA(!CARRIES), .MAX_WIDTH(MAX_WIDTH)
  ) three_lines (.*, .rows({below, given, above}));

  assign next = out_valid && out_ready;
  raster_counter counter (.*, .width(line_width), .height(lines), .frame_ends(unused_frame_ends));

  always_ff @(posedge clk) begin
    if (restart) y <= '0;
    else if (next && line_ends) y <= y + 1'b1;
  end

  // Beyond the picture, the field repeats its own edge.
  assign upper = y == 0 ? below : above;
  assign lower = y == lines - 1'b1 ? above : below;
  assign start = y[0] == bottom ? given : average;

  for (genvar c = 0; c < COMPONENTS; c++) begin : component
    requantise #(.IN_W(DEPTH + 2), .IN_FRAC(1), .NODE(OUTPUT)) round (
        .value((DEPTH + 2)'(upper[c*DEPTH+:DEPTH]) + (DEPTH + 2)'(lower[c*DEPTH+:DEPTH])),
        .result(average[c*DEPTH+:DEPTH])
    );
  end

endmodule
