// Adds back what halving and doubling the picture would lose.
// See sharpen_shell for the ports that all sharpening cores share.
//
// Latency: 9 lines.
// Rate: a pixel a clock.
module sharpen_eu
  import goldpel_pkg::*;
#(
    parameter int COMPONENTS = 1,
    parameter bit RGB = 0,
    parameter int MAX_WIDTH = 2048,
    parameter int INPUT = fixed(UNSIGNED, 8, 0),
    parameter int ROUND_TRIP = fixed(SIGNED, 2, 10),
    parameter int RESAMPLED = node(SIGNED, 11, 2, HALF_UP, SATURATE),
    parameter int WEIGHT = fixed(UNSIGNED, 0, 10),
    parameter HALVING_FILE = "",
    parameter DOUBLING_FILE = "",
    parameter int OUTPUT = node(UNSIGNED, 8, 0, HALF_UP, SATURATE),
    parameter bit TOP_FID = 0,
    localparam int IN_BUS_W = whole_bytes(COMPONENTS * width_of(INPUT)),
    localparam int OUT_BUS_W = whole_bytes(COMPONENTS * width_of(OUTPUT))
) (
    input  logic                              clk,
    input  logic                              rst,            // Synchronous, active high.
    input  logic [                SIZE_W-1:0] width,          // Pixels in a line.
    input  logic [                SIZE_W-1:0] height,         // Lines in a frame.
    input  logic                              interlaced,     // Frames come as two fields.
    input  logic [      width_of(WEIGHT)-1:0] weight,         // Of the detail, as WEIGHT.
    input  logic                              bank,           // Of the tables, in use.
    input  logic                              halving_we,
    input  logic [                       2:0] halving_addr,   // {bank, row}
    input  logic [8*width_of(ROUND_TRIP)-1:0] halving_data,   // One phase's taps.
    input  logic                              doubling_we,
    input  logic [                       2:0] doubling_addr,  // {bank, row}
    input  logic [6*width_of(ROUND_TRIP)-1:0] doubling_data,  // One phase's taps.

    input  logic [              IN_BUS_W-1:0] s_axis_tdata,   // Pixels, the leftmost lowest.
    input  logic                              s_axis_tvalid,
    output logic                              s_axis_tready,
    input  logic [                       0:0] s_axis_tuser,   // Start of frame.
    input  logic                              s_axis_tlast,   // End of line.
    input  logic                              s_axis_fid,     // TOP_FID in a top field.

    output logic [             OUT_BUS_W-1:0] m_axis_tdata,   // Pixels, padded.
    output logic                              m_axis_tvalid,
    input  logic                              m_axis_tready,
    output logic [                       0:0] m_axis_tuser,   // Start of frame.
    output logic                              m_axis_tlast,   // End of line.
    output logic                              m_axis_fid,     // The field; 0 in a frame.

    output logic [              STATUS_W-1:0] status          // Faults and BUSY; see goldpel_pkg.
);

  localparam int PIXEL_W = COMPONENTS * width_of(INPUT), LUMA = finer(INPUT, 2 * RGB);
  localparam int LUMA_W = signed_width_of(LUMA), BLURRED_W = signed_width_of(RESAMPLED);
  localparam int DETAIL_FRAC = larger(frac_of(LUMA), frac_of(RESAMPLED));
  localparam int LUMA_PAD = DETAIL_FRAC - frac_of(LUMA);
  localparam int BLURRED_PAD = DETAIL_FRAC - frac_of(RESAMPLED);
  localparam int DETAIL_W = larger(LUMA_W + LUMA_PAD, BLURRED_W + BLURRED_PAD) + 1;
  localparam int CORRECTION_W = DETAIL_W + signed_width_of(WEIGHT);
  localparam int CORRECTION_FRAC = DETAIL_FRAC + frac_of(WEIGHT);
  localparam int WAITING_LINES = 12;  // The round trip lags by up to ten; two more keep the rate.

  logic [SIZE_W-1:0] line_width, lines;
  logic [PIXEL_W-1:0] pixel, centre;
  logic [width_of(LUMA)-1:0] luma;
  logic [CORRECTION_W-1:0] correction;
  logic restart, pixel_valid, pixel_ready, centre_valid, centre_ready;

  sharpen_shell #(
      .COMPONENTS(COMPONENTS), .RGB(RGB), .INPUT(INPUT), .OUTPUT(OUTPUT), .TOP_FID(TOP_FID),
      .CORRECTION_W(CORRECTION_W), .CORRECTION_FRAC(CORRECTION_FRAC)
  ) shell (
      .clk, .rst, .width, .height, .interlaced,
      .s_axis_tdata, .s_axis_tvalid, .s_axis_tready, .s_axis_tuser, .s_axis_tlast, .s_axis_fid,
      .restart, .line_width, .lines, .pixel, .luma, .pixel_valid, .pixel_ready, .centre,
      .correction, .centre_valid, .centre_ready,
      .m_axis_tdata, .m_axis_tvalid, .m_axis_tready, .m_axis_tuser, .m_axis_tlast, .m_axis_fid,
      .status
  );

  logic [SIZE_W-1:0] half_width, half_lines;
  logic frame_bank;

  assign {half_width, half_lines} = {field_lines(line_width, 1'b0), field_lines(lines, 1'b0)};
  always_ff @(posedge clk) if (restart) frame_bank <= bank;

  // Link p enters pass p: halve down, halve across, double down, double across.
  for (genvar p = 0; p <= 4; p++) begin : link
    logic [width_of(p == 0 ? LUMA : RESAMPLED)-1:0] data;
    logic valid, ready;
  end

  for (genvar p = 0; p < 4; p++) begin : pass
    localparam bit DOWN = p % 2 == 0;

    logic [SIZE_W-1:0] full, half;
    logic [width_of(RESAMPLED)-1:0] out_data;
    logic out_valid, out_ready;

    assign {full, half} = DOWN ? {lines, half_lines} : {line_width, half_width};

    // Positions are in quarters of a pixel.
    if (p < 2) begin : halving
      scale_pass #(
          .VERTICAL(DOWN), .MAX_WIDTH(MAX_WIDTH), .TAPS(8), .PHASES(4), .STEP_FRAC(2),
          .INPUT(p == 0 ? LUMA : RESAMPLED), .COEFF(ROUND_TRIP), .OUTPUT(RESAMPLED),
          .COEFF_FILE(HALVING_FILE)
      ) filter (
          .clk, .restart, .line_width, .in_size(full), .out_size(half), .start(7'd18), .step(7'd8),
          .bank(frame_bank),
          .coeff_we(halving_we), .coeff_addr(halving_addr), .coeff_data(halving_data),
          .in_data(link[p].data), .in_valid(link[p].valid), .in_ready(link[p].ready),
          .out_data, .out_valid, .out_ready
      );
    end else begin : doubling
      scale_pass #(
          .VERTICAL(DOWN), .MAX_WIDTH(MAX_WIDTH / 2), .TAPS(6), .PHASES(4), .STEP_FRAC(2),
          .INPUT(RESAMPLED), .COEFF(ROUND_TRIP), .OUTPUT(RESAMPLED), .COEFF_FILE(DOUBLING_FILE)
      ) filter (
          .clk, .restart, .line_width(half_width), .in_size(half), .out_size(full), .start(7'd11),
          .step(7'd2), .bank(frame_bank),
          .coeff_we(doubling_we), .coeff_addr(doubling_addr), .coeff_data(doubling_data),
          .in_data(link[p].data), .in_valid(link[p].valid), .in_ready(link[p].ready),
          .out_data, .out_valid, .out_ready
      );
    end

    skid_buffer #(.WIDTH(width_of(RESAMPLED))) slice (
        .clk, .rst(restart), .in_data(out_data), .in_valid(out_valid), .in_ready(out_ready),
        .out_data(link[p+1].data), .out_valid(link[p+1].valid), .out_ready(link[p+1].ready)
    );
  end

  logic [PIXEL_W-1:0] waited;
  logic [width_of(LUMA)-1:0] waited_luma;
  logic signed [LUMA_W-1:0] sharp;
  logic signed [BLURRED_W-1:0] blurred;
  logic waited_valid, detail_valid;

  assign detail_valid = waited_valid && link[4].valid;
  assign link[4].ready = centre_ready && waited_valid;
  assign {sharp, blurred} = {LUMA_W'(waited_luma), BLURRED_W'(link[4].data)};

  waiting_fork #(
      .WIDTH(PIXEL_W), .FILTERED_W(width_of(LUMA)), .DEPTH(WAITING_LINES * MAX_WIDTH)
  ) split (
      .clk, .restart, .in_data(pixel), .in_filtered(luma), .in_valid(pixel_valid),
      .in_ready(pixel_ready), .early(link[0].data), .early_valid(link[0].valid),
      .early_ready(link[0].ready), .waited, .waited_valid,
      .waited_ready(centre_ready && link[4].valid)
  );
  sharpen_luma #(.COMPONENTS(COMPONENTS), .RGB(RGB), .INPUT(INPUT)) brightness (
      .pixel(waited), .luma(waited_luma)
  );
  weigh_detail #(.BEAT_W(PIXEL_W), .DETAIL_W(DETAIL_W), .WEIGHT(WEIGHT)) weighing (
      .clk, .restart, .weight,
      .detail((DETAIL_W'(sharp) << LUMA_PAD) - (DETAIL_W'(blurred) << BLURRED_PAD)), .waited,
      .detail_valid, .correction, .centre, .centre_valid, .centre_ready
  );

endmodule
