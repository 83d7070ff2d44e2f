// Three components times a matrix, plus an offset. A fourth, alpha, only passes through.
//
// Latency: 7 clocks of arithmetic, or as few as 3 with FIXED, and no line.
// Rate: a beat a clock.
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
    parameter bit FIXED = 0,  // The settings are constants, which need fewer registers.
    localparam int COEFF_W = width_of(COEFF),
    localparam int BUS_W = whole_bytes(PIXELS * COMPONENTS * DEPTH)
) (
    input  logic                 clk,
    input  logic                 rst,           // Synchronous, active high.
    input  logic [   SIZE_W-1:0] width,         // Pixels in a line.
    input  logic [   SIZE_W-1:0] height,        // Lines in a frame.
    input  logic                 interlaced,    // Frames come as two fields.
    input  logic [3*COEFF_W-1:0] row0,          // For the lowest result: each input's weight.
    input  logic [3*COEFF_W-1:0] row1,          // For the middle result.
    input  logic [3*COEFF_W-1:0] row2,          // For the highest result.
    input  logic [ OFFSET_W-1:0] offset0,       // Added to each result, with COEFF's fraction bits.
    input  logic [ OFFSET_W-1:0] offset1,
    input  logic [ OFFSET_W-1:0] offset2,

    input  logic [    BUS_W-1:0] s_axis_tdata,  // Pixels, the leftmost lowest.
    input  logic                 s_axis_tvalid,
    output logic                 s_axis_tready,
    input  logic [          0:0] s_axis_tuser,  // Start of frame.
    input  logic                 s_axis_tlast,  // End of line.
    input  logic                 s_axis_fid,    // TOP_FID in a top field.

    output logic [    BUS_W-1:0] m_axis_tdata,  // Pixels, padded with zeros.
    output logic                 m_axis_tvalid,
    input  logic                 m_axis_tready,
    output logic [          0:0] m_axis_tuser,  // Start of frame.
    output logic                 m_axis_tlast,  // End of line.
    output logic                 m_axis_fid,    // The field; 0 in a frame.

    output logic [ STATUS_W-1:0] status         // Faults and BUSY; see goldpel_pkg.
);

  parameter_check #(
      .HOLDS(COMPONENTS == 3 || COMPONENTS == 4), .MESSAGE("COMPONENTS must be 3 or 4")
  ) check_components ();

  localparam int PIXEL_W = COMPONENTS * DEPTH, BEAT_W = PIXELS * PIXEL_W;
  localparam int DOT_W = DEPTH + signed_width_of(COEFF) + 3, SUM_W = larger(DOT_W, OFFSET_W) + 1;
  localparam int SAMPLE = fixed(UNSIGNED, DEPTH, 0);

  // The multipliers of two lanes can all lie beside their adders, and those of one beside the port.
  localparam bit LEAN = FIXED && fits_multiplier(SAMPLE, COEFF) && PIXELS <= 2;
  localparam bit COMPACT = LEAN && PIXELS == 1;
  localparam int LATENCY = COMPACT ? 3 : LEAN ? 4 : 7;

  logic [9*COEFF_W-1:0] matrix;
  logic [3*OFFSET_W-1:0] offsets;
  logic [BEAT_W-1:0] source, pixel;
  logic restart, finished, source_valid, pixel_valid, enable;

  typedef struct packed {
    logic [    SIZE_W-1:0] width;
    logic [    SIZE_W-1:0] lines;
    logic                  fid;
    logic [ 9*COEFF_W-1:0] matrix;
    logic [3*OFFSET_W-1:0] offsets;
  } settings_t;

  settings_t settings, latched;

  assign settings.width = width;
  assign settings.lines = picture_lines(height, interlaced, s_axis_fid != TOP_FID);
  assign settings.fid = s_axis_fid;
  assign settings.matrix = {row2, row1, row0};
  assign settings.offsets = {offset2, offset1, offset0};
  assign {matrix, offsets} = {latched.matrix, latched.offsets};

  frame_gate #(
      .WIDTH(BEAT_W), .SETTINGS_W($bits(settings_t)), .LOCKSTEP(COMPACT), .FIXED(FIXED)
  ) gate (
      .clk, .rst, .restart, .status, .finished,
      .tdata(s_axis_tdata), .tvalid(s_axis_tvalid), .tready(s_axis_tready),
      .tuser(s_axis_tuser), .tlast(s_axis_tlast),
      .settings, .latched, .width(beats_of(latched.width, PIXELS)), .heights(latched.lines),
      .discard(1'b0), .pixels(source), .pixels_valid(source_valid), .pixels_ready(enable)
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
          .TAPS(3), .SAMPLE(SAMPLE), .WEIGHT(COEFF), .ISOLATED(!COMPACT), .OWN_PRODUCT(!LEAN),
          .FLAT(LEAN)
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
  frame_emitter #(.WIDTH(BEAT_W), .PIXELS(PIXELS), .TAKES_EIGHT(1), .FIXED(FIXED)) emitter (
      .clk, .rst, .restart, .width(latched.width), .height(latched.lines), .fid(latched.fid),
      .pixel, .pixel_valid, .pixel_ready(enable), .finished,
      .m_axis_tdata, .m_axis_tvalid, .m_axis_tready, .m_axis_tuser, .m_axis_tlast, .m_axis_fid
  );

endmodule
