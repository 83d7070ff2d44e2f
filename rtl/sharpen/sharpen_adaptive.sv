// A Laplacian whose gain follows local variance. The table makes it lal, fwl or cfwl.
// See sharpen_shell for the ports that all sharpening cores share.
//
// Latency: 1 line.
// Rate: a beat a clock.
module sharpen_adaptive
  import goldpel_pkg::*;
#(
    parameter int COMPONENTS = 1,
    parameter int PIXELS = 1,
    parameter bit RGB = 0,
    parameter int MAX_WIDTH = 2048,
    parameter int INPUT = fixed(UNSIGNED, 8, 0),
    parameter int DEPTH = 8,  // Of the video whose LSB is the unit of INPUT.
    parameter bit SAME_FRAME = 0,
    parameter int LEVEL = node(UNSIGNED, 8, 0, HALF_UP, SATURATE),
    parameter int VARIANCE = node(UNSIGNED, 21, -2, HALF_UP, SATURATE),
    parameter int RECIPROCAL = node(UNSIGNED, 0, 32, FLOOR, SATURATE),
    parameter int SHARE = node(UNSIGNED, 1, 8, HALF_UP, SATURATE),
    parameter int GAIN = fixed(UNSIGNED, 1, 9),
    parameter GAIN_FILE = "",
    parameter int OUTPUT = node(UNSIGNED, 8, 0, HALF_UP, SATURATE),
    parameter bit TOP_FID = 0,
    localparam int IN_BUS_W = whole_bytes(PIXELS * COMPONENTS * width_of(INPUT)),
    localparam int OUT_BUS_W = whole_bytes(PIXELS * COMPONENTS * width_of(OUTPUT))
) (
    input  logic                                       clk,
    input  logic                                       rst,     // Synchronous, active high.
    input  logic [                         SIZE_W-1:0] width,   // Pixels in a line.
    input  logic [                         SIZE_W-1:0] height,  // Lines in a frame.
    input  logic                                       interlaced,  // Frames come as two fields.
    // The first frame's greatest variance.
    input  logic [             width_of(VARIANCE)-1:0] first_peak,
    input  logic                                       bank,    // Of the tables, in use.
    input  logic                                       gain_we,
    input  logic [                 frac_of(SHARE)+1:0] gain_addr,  // {bank, row}
    // The gain at a share of the peak.
    input  logic [                 width_of(GAIN)-1:0] gain_data,

    // Pixels, the leftmost lowest.
    input  logic [                       IN_BUS_W-1:0] s_axis_tdata,
    input  logic                                       s_axis_tvalid,
    output logic                                       s_axis_tready,
    input  logic [                                0:0] s_axis_tuser,  // Start of frame.
    input  logic                                       s_axis_tlast,  // End of line.
    input  logic                                       s_axis_fid,  // TOP_FID in a top field.

    /* verilator lint_off UNUSEDSIGNAL */  // One beat a frame needs no sidebands.
    // This frame's greatest variance.
    input  logic [whole_bytes(width_of(VARIANCE))-1:0] s_axis_peak_tdata,
    input  logic                                       s_axis_peak_tvalid,
    output logic                                       s_axis_peak_tready,
    input  logic [                                0:0] s_axis_peak_tuser,
    input  logic                                       s_axis_peak_tlast,
    /* verilator lint_on UNUSEDSIGNAL */

    output logic [                      OUT_BUS_W-1:0] m_axis_tdata,  // Pixels, padded.
    output logic                                       m_axis_tvalid,
    input  logic                                       m_axis_tready,
    output logic [                                0:0] m_axis_tuser,  // Start of frame.
    output logic                                       m_axis_tlast,  // End of line.
    output logic                                       m_axis_fid,  // The field; 0 in a frame.

    output logic [                       STATUS_W-1:0] status   // Faults and BUSY; see goldpel_pkg.
);

  localparam int BEAT_W = PIXELS * COMPONENTS * width_of(INPUT), LUMA = finer(INPUT, 2 * RGB);
  localparam int LAPLACIAN_W = signed_width_of(LUMA) + 3, GAIN_W = signed_width_of(GAIN);
  localparam int CORRECTION_W = LAPLACIAN_W + GAIN_W;
  localparam int CORRECTION_FRAC = frac_of(LUMA) + frac_of(GAIN);
  localparam int GAIN_LATENCY = 8 + 2, LATENCY = GAIN_LATENCY + PRODUCT_LATENCY;

  logic [SIZE_W-1:0] line_width, lines;
  logic [BEAT_W-1:0] pixel, centre;
  logic [PIXELS*width_of(LUMA)-1:0] luma;
  logic [PIXELS*CORRECTION_W-1:0] correction;
  logic restart, pixel_valid, pixel_ready, centre_valid, centre_ready;

  sharpen_shell #(
      .COMPONENTS(COMPONENTS), .RGB(RGB), .INPUT(INPUT), .OUTPUT(OUTPUT), .TOP_FID(TOP_FID),
      .PIXELS(PIXELS), .CORRECTION_W(CORRECTION_W), .CORRECTION_FRAC(CORRECTION_FRAC)
  ) shell (
      .clk, .rst, .width, .height, .interlaced,
      .s_axis_tdata, .s_axis_tvalid, .s_axis_tready, .s_axis_tuser, .s_axis_tlast, .s_axis_fid,
      .restart, .line_width, .lines, .pixel, .luma, .pixel_valid, .pixel_ready, .centre,
      .correction, .centre_valid, .centre_ready,
      .m_axis_tdata, .m_axis_tvalid, .m_axis_tready, .m_axis_tuser, .m_axis_tlast, .m_axis_fid,
      .status
  );

  localparam int ROW_W = frac_of(SHARE) + 1;

  logic [PIXELS*signed_width_of(VARIANCE)-1:0] variances;
  logic [PIXELS*LAPLACIAN_W-1:0] laplacians, late_laplacians;
  logic [PIXELS*ROW_W-1:0] rows;
  logic [BEAT_W-1:0] measured;
  logic [PIXELS-1:0] counts;
  logic variance_valid, primed, luma_ready, enable, frame_bank, line_ends, unused_frame_ends;

  assign enable = centre_ready;
  assign pixel_ready = luma_ready && primed;
  assign counts = !variance_valid ? '0 : line_ends ? PIXELS'(last_lanes(line_width, PIXELS)) : '1;

  raster_counter counter (
      .clk, .restart, .width(beats_of(line_width, PIXELS)), .height(lines),
      .next(variance_valid && enable), .line_ends, .frame_ends(unused_frame_ends)
  );
  local_variance #(
      .DEPTH(DEPTH), .LUMA(LUMA), .LEVEL(LEVEL), .VARIANCE(VARIANCE), .PIXELS(PIXELS),
      .CARRY_W(BEAT_W), .CARRY_IS_DATA(COMPONENTS == 1), .MAX_WIDTH(MAX_WIDTH)
  ) measures (
      .clk, .restart, .line_width, .lines,
      .in_data(luma), .in_carry(pixel), .in_valid(pixel_valid && primed), .in_ready(luma_ready),
      .variances, .laplacians, .out_carry(measured), .out_valid(variance_valid), .out_ready(enable)
  );

  variance_share #(
      .PIXELS(PIXELS), .SAME_FRAME(SAME_FRAME), .VARIANCE(VARIANCE), .RECIPROCAL(RECIPROCAL),
      .SHARE(SHARE)
  ) normaliser (
      .clk, .rst, .restart, .first_peak,
      .given(s_axis_peak_tdata[width_of(VARIANCE)-1:0]), .given_valid(s_axis_peak_tvalid),
      .given_ready(s_axis_peak_tready), .primed, .enable, .variances, .counts, .rows
  );

  always_ff @(posedge clk) if (restart) frame_bank <= bank;

  for (genvar p = 0; p < PIXELS; p++) begin : lane
    logic [width_of(GAIN)-1:0] gain;

    table_ram #(.WIDTH(width_of(GAIN)), .ROWS((1 << frac_of(SHARE)) + 1), .FILE(GAIN_FILE)) curve (
        .clk, .write(gain_we), .write_addr(gain_addr), .write_data(gain_data),
        .enable, .read_addr({frame_bank, rows[p*ROW_W+:ROW_W]}), .read_data(gain)
    );
    multiplier #(.A_W(LAPLACIAN_W), .B_W(GAIN_W)) amplify (
        .clk, .enable, .a(late_laplacians[p*LAPLACIAN_W+:LAPLACIAN_W]), .b(GAIN_W'(gain)),
        .product(correction[p*CORRECTION_W+:CORRECTION_W])
    );
  end

  delay_line #(.WIDTH(PIXELS * LAPLACIAN_W), .DEPTH(GAIN_LATENCY)) beside_gain (
      .clk, .clear(1'b0), .enable, .value(laplacians), .delayed(late_laplacians)
  );
  sideband_delay #(.WIDTH(BEAT_W), .DEPTH(LATENCY)) beside_correction (
      .clk, .restart, .enable, .in_data(measured), .in_valid(variance_valid),
      .out_data(centre), .out_valid(centre_valid)
  );

endmodule
