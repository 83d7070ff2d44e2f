// For each picture, one beat: its greatest variance, as sharpen_adaptive takes it with SAME_FRAME.
//
// Latency: the picture.
// Rate: a beat a clock.
module peak_meter
  import goldpel_pkg::*;
#(
    parameter int COMPONENTS = 1,
    parameter int PIXELS = 1,
    parameter bit RGB = 0,
    parameter int MAX_WIDTH = 2048,
    parameter int INPUT = fixed(UNSIGNED, 8, 0),
    parameter int DEPTH = 8,
    parameter int LEVEL = node(UNSIGNED, 8, 0, HALF_UP, SATURATE),
    parameter int VARIANCE = node(UNSIGNED, 21, -2, HALF_UP, SATURATE),
    parameter bit TOP_FID = 0,
    localparam int PIXEL_W = COMPONENTS * width_of(INPUT), PEAK_W = width_of(VARIANCE),
    localparam int IN_W = whole_bytes(PIXELS * PIXEL_W), OUT_W = whole_bytes(PEAK_W)
) (
    input  logic                clk,
    input  logic                rst,
    input  logic [  SIZE_W-1:0] width,       // Pixels in a line.
    input  logic [  SIZE_W-1:0] height,      // Lines in a frame.
    input  logic                interlaced,  // Frames come as two fields.

    input  logic [    IN_W-1:0] s_axis_tdata,
    input  logic                s_axis_tvalid,
    output logic                s_axis_tready,
    input  logic [         0:0] s_axis_tuser,
    input  logic                s_axis_tlast,
    input  logic                s_axis_fid,

    output logic [   OUT_W-1:0] m_axis_tdata,
    output logic                m_axis_tvalid,
    input  logic                m_axis_tready,
    output logic [         0:0] m_axis_tuser,
    output logic                m_axis_tlast,
    output logic                m_axis_fid,

    output logic [STATUS_W-1:0] status       // Faults and BUSY; see goldpel_pkg.
);

  localparam int LUMA = finer(INPUT, 2 * RGB), LUMA_W = width_of(LUMA);
  localparam int VARIANCE_W = signed_width_of(VARIANCE);

  logic [PIXELS*PIXEL_W-1:0] pixels;
  logic [PIXELS*LUMA_W-1:0] luma;
  logic [PIXELS*VARIANCE_W-1:0] variances;
  logic [PIXELS*(signed_width_of(LUMA)+3)-1:0] unused_laplacians;
  logic [SIZE_W-1:0] own_lines, line_width, lines;
  logic [PIXELS-1:0] counts;
  logic restart, finished, pixel_valid, pixel_ready, has_variances, line_ends, frame_ends, is_whole;
  logic unused_carry, unused_ready;

  assign own_lines = picture_lines(height, interlaced, s_axis_fid != TOP_FID);
  assign counts = !has_variances || is_whole ? '0
                : line_ends ? PIXELS'(last_lanes(line_width, PIXELS)) : '1;

  frame_gate #(.WIDTH(PIXELS * PIXEL_W), .SETTINGS_W(2 * SIZE_W), .COMPLETES(1)) gate (
      .clk, .rst, .restart, .status, .finished,
      .tdata(s_axis_tdata), .tvalid(s_axis_tvalid), .tready(s_axis_tready),
      .tuser(s_axis_tuser), .tlast(s_axis_tlast), .settings({width, own_lines}),
      .latched({line_width, lines}), .width(beats_of(line_width, PIXELS)), .heights(lines),
      .discard(1'b0), .pixels, .pixels_valid(pixel_valid), .pixels_ready(pixel_ready)
  );
  local_variance #(
      .DEPTH(DEPTH), .LUMA(LUMA), .LEVEL(LEVEL), .VARIANCE(VARIANCE), .PIXELS(PIXELS),
      .CARRY_W(1), .CARRY_IS_DATA(0), .MAX_WIDTH(MAX_WIDTH)
  ) measures (
      .clk, .restart, .line_width, .lines, .in_data(luma), .in_carry(1'b0), .in_valid(pixel_valid),
      .in_ready(pixel_ready), .variances, .laplacians(unused_laplacians), .out_carry(unused_carry),
      .out_valid(has_variances), .out_ready(1'b1)
  );
  raster_counter counter (
      .clk, .restart, .width(beats_of(line_width, PIXELS)), .height(lines), .next(has_variances),
      .line_ends, .frame_ends
  );

  for (genvar p = 0; p < PIXELS; p++) begin : lane
    logic signed [VARIANCE_W-1:0] variance;
    logic signed [PEAK_W:0] greatest, so_far;

    assign variance = variances[p*VARIANCE_W+:VARIANCE_W];

    sharpen_luma #(.COMPONENTS(COMPONENTS), .RGB(RGB), .INPUT(INPUT)) brightness (
        .pixel(pixels[p*PIXEL_W+:PIXEL_W]), .luma(luma[p*LUMA_W+:LUMA_W])
    );

    always_ff @(posedge clk) begin
      if (counts[p] && (PEAK_W + 1)'(variance) > greatest) greatest <= (PEAK_W + 1)'(variance);
      if (restart) greatest <= 1;
    end

    if (p == 0) begin : first
      assign so_far = greatest;
    end else begin : further
      assign so_far = greatest > lane[p-1].so_far ? greatest : lane[p-1].so_far;
    end
  end

  /* verilator lint_off UNUSEDSIGNAL */  // It is positive.
  logic [PEAK_W:0] peak;
  /* verilator lint_on UNUSEDSIGNAL */
  logic has_peak;

  always_ff @(posedge clk) begin
    if (has_variances && frame_ends) is_whole <= 1'b1;
    {peak, has_peak} <= {lane[PIXELS-1].so_far, is_whole};
    if (restart) {is_whole, has_peak} <= '0;
  end

  frame_emitter #(.WIDTH(PEAK_W)) emitter (
      .clk, .rst, .restart, .width(SIZE_W'(1)), .height(SIZE_W'(1)), .fid(1'b0),
      .pixel(peak[PEAK_W-1:0]), .pixel_valid(has_peak), .pixel_ready(unused_ready), .finished,
      .m_axis_tdata, .m_axis_tvalid, .m_axis_tready, .m_axis_tuser, .m_axis_tlast, .m_axis_fid
  );

endmodule
