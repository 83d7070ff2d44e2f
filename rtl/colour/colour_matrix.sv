// Three components times a matrix, plus an offset. A fourth, alpha, only passes through.
module colour_matrix
  import goldpel_pkg::*;
#(
    parameter int COMPONENTS = 3,
    parameter int PIXELS = 1,
    parameter int DEPTH = 8,
    parameter int COEFF = fixed(SIGNED, 3, 14),
    parameter int OFFSET_W = 26,  // It is signed, with the fraction of COEFF.
    parameter int OUTPUT = node(UNSIGNED, 8, 0, HALF_UP, SATURATE),
    parameter bit TOP_FID = 0,
    localparam int COEFF_W = width_of(COEFF),
    localparam int BUS_W = whole_bytes(PIXELS * COMPONENTS * DEPTH)
) (
    input  logic                 clk,
    input  logic                 rst,
    input  logic [   SIZE_W-1:0] width,
    input  logic [   SIZE_W-1:0] height,  // Of a frame.
    input  logic                 interlaced,
    input  logic [3*COEFF_W-1:0] row0,  // For the lowest result: each input's weight.
    input  logic [3*COEFF_W-1:0] row1,
    input  logic [3*COEFF_W-1:0] row2,
    input  logic [ OFFSET_W-1:0] offset0,
    input  logic [ OFFSET_W-1:0] offset1,
    input  logic [ OFFSET_W-1:0] offset2,
    input  logic [    BUS_W-1:0] s_axis_tdata,
    input  logic                 s_axis_tvalid,
    output logic                 s_axis_tready,
    input  logic [          0:0] s_axis_tuser,
    input  logic                 s_axis_tlast,
    input  logic                 s_axis_fid,
    output logic [    BUS_W-1:0] m_axis_tdata,
    output logic                 m_axis_tvalid,
    input  logic                 m_axis_tready,
    output logic [          0:0] m_axis_tuser,
    output logic                 m_axis_tlast,
    output logic                 m_axis_fid,
    output logic [ STATUS_W-1:0] status
);

  localparam int PIXEL_W = COMPONENTS * DEPTH, BEAT_W = PIXELS * PIXEL_W, LATENCY = 7;
  localparam int DOT_W = DEPTH + signed_width_of(COEFF) + 3, SUM_W = larger(DOT_W, OFFSET_W) + 1;

  logic [SIZE_W-1:0] line_width, lines, given_lines;
  logic [9*COEFF_W-1:0] matrix;
  logic [3*OFFSET_W-1:0] offsets;
  logic [BEAT_W-1:0] source, pixel;
  logic restart, finished, fid, source_valid, pixel_valid, enable;

  assign given_lines = picture_lines(height, interlaced, s_axis_fid != TOP_FID);

  frame_gate #(.WIDTH(BEAT_W), .SETTINGS_W(2 * SIZE_W + 1 + 9 * COEFF_W + 3 * OFFSET_W)) gate (
      .clk, .rst, .restart, .status, .finished,
      .tdata(s_axis_tdata), .tvalid(s_axis_tvalid), .tready(s_axis_tready),
      .tuser(s_axis_tuser), .tlast(s_axis_tlast),
      .settings({width, given_lines, s_axis_fid, row2, row1, row0, offset2, offset1, offset0}),
      .latched({line_width, lines, fid, matrix, offsets}),
      .width(beats_of(line_width, PIXELS)), .heights(lines), .discard(1'b0),
      .pixels(source), .pixels_valid(source_valid), .pixels_ready(enable)
  );

  for (genvar p = 0; p < PIXELS; p++) begin : lane
    for (genvar c = 0; c < 3; c++) begin : component
      logic signed [DOT_W-1:0] dot;
      logic signed [OFFSET_W-1:0] offset;
      logic signed [SUM_W-1:0] sum;
      logic [DEPTH-1:0] rounded, result;

      assign offset = offsets[c*OFFSET_W+:OFFSET_W];
      assign pixel[p*PIXEL_W+c*DEPTH+:DEPTH] = result;

      dot_product #(
          .TAPS(3), .SAMPLE(fixed(UNSIGNED, DEPTH, 0)), .WEIGHT(COEFF), .ISOLATED(1)
      ) weigh (
          .clk, .enable, .samples(source[p*PIXEL_W+:3*DEPTH]),
          .weights(matrix[3*c*COEFF_W+:3*COEFF_W]), .sum(dot)
      );
      requantise #(.IN_W(SUM_W), .IN_FRAC(frac_of(COEFF)), .NODE(OUTPUT)) round (
          .value(sum), .result(rounded)
      );

      always_ff @(posedge clk) begin
        if (enable) {sum, result} <= {SUM_W'(dot) + SUM_W'(offset), rounded};
      end
    end

    if (COMPONENTS == 4) begin : alpha
      delay_line #(.WIDTH(DEPTH), .DEPTH(LATENCY)) alongside (
          .clk, .clear(1'b0), .enable, .value(source[p*PIXEL_W+3*DEPTH+:DEPTH]),
          .delayed(pixel[p*PIXEL_W+3*DEPTH+:DEPTH])
      );
    end
  end

  delay_line #(.DEPTH(LATENCY)) valid (
      .clk, .clear(restart), .enable, .value(source_valid), .delayed(pixel_valid)
  );
  frame_emitter #(.WIDTH(BEAT_W), .PIXELS(PIXELS)) emitter (
      .*, .width(line_width), .height(lines), .pixel_ready(enable)
  );

endmodule
