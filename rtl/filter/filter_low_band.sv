// Low-band correction: adds to a picture the doubled difference between a coarse layer and the
// picture's own half. Both sides of the picture are even.
//
// Latency: TAPS + 4 lines.
// Rate: a pixel a clock.
module filter_low_band
  import goldpel_pkg::*;
#(
    parameter int COMPONENTS = 1,
    parameter int DEPTH = 8,
    parameter int MAX_WIDTH = 2048,
    parameter int TAPS = 8,  // Of each of the doubling filter's two rows.
    parameter int COEFF = fixed(SIGNED, 2, 16),
    parameter int VERTICAL = node(SIGNED, DEPTH + 3, 7, HALF_UP, SATURATE),
    parameter int RESAMPLED = node(SIGNED, DEPTH + 3, 3, HALF_UP, SATURATE),
    parameter int OUTPUT = node(UNSIGNED, DEPTH, 0, HALF_UP, SATURATE),
    parameter HALVING_FILE = "",
    parameter DOUBLING_FILE = "",
    parameter bit TOP_FID = 0,
    localparam int PIXEL_W = COMPONENTS * DEPTH, BUS_W = whole_bytes(PIXEL_W)
) (
    input  logic                            clk,
    input  logic                            rst,            // Synchronous, active high.
    input  logic [              SIZE_W-1:0] width,          // Pixels in a line.
    input  logic [              SIZE_W-1:0] height,         // Lines in a frame.
    input  logic                            bank,           // Of the tables, in use.
    input  logic                            halving_we,
    input  logic [                     1:0] halving_addr,   // {bank, row}
    input  logic [   9*width_of(COEFF)-1:0] halving_data,   // The analysis filter's taps.
    input  logic                            doubling_we,
    input  logic [                     1:0] doubling_addr,  // {bank, row}
    input  logic [TAPS*width_of(COEFF)-1:0] doubling_data,  // One phase's taps.

    input  logic [               BUS_W-1:0] s_axis_tdata,   // Pixels, the leftmost lowest.
    input  logic                            s_axis_tvalid,
    output logic                            s_axis_tready,
    input  logic [                     0:0] s_axis_tuser,   // Start of frame.
    input  logic                            s_axis_tlast,   // End of line.
    input  logic                            s_axis_fid,     // TOP_FID in a top field.

    input  logic [               BUS_W-1:0] s_axis_coarse_tdata,  // Half as wide and as high.
    input  logic                            s_axis_coarse_tvalid,
    output logic                            s_axis_coarse_tready,
    input  logic [                     0:0] s_axis_coarse_tuser,
    input  logic                            s_axis_coarse_tlast,

    output logic [               BUS_W-1:0] m_axis_tdata,   // Pixels, padded with zeros.
    output logic                            m_axis_tvalid,
    input  logic                            m_axis_tready,
    output logic [                     0:0] m_axis_tuser,   // Start of frame.
    output logic                            m_axis_tlast,   // End of line.
    output logic                            m_axis_fid,     // The field; 0 in a frame.

    output logic [            STATUS_W-1:0] status          // Faults and BUSY; see goldpel_pkg.
);

  localparam int FRAC = larger(frac_of(RESAMPLED), 0), PAD = FRAC - frac_of(RESAMPLED);
  localparam int RESAMPLED_W = width_of(RESAMPLED);
  localparam int SUM_W = larger(DEPTH + 1 + FRAC, signed_width_of(RESAMPLED) + PAD) + 1;
  localparam int WAITING_LINES = TAPS + 8;  // The round trip's lag, and some to keep the rate.

  typedef struct packed {
    logic [SIZE_W-1:0] width;
    logic [SIZE_W-1:0] lines;
    logic              bank;
  } settings_t;

  settings_t latched;
  logic [SIZE_W-1:0] half_width, half_lines;
  logic [PIXEL_W-1:0] fine, coarse, early, waited, pixel;
  logic [COMPONENTS*RESAMPLED_W-1:0] halved, doubled;
  logic [COMPONENTS*SUM_W-1:0] gap, held_gap, sum, held_sum;
  logic fine_valid, coarse_valid, early_valid, waited_valid, halved_valid, doubled_valid;
  logic fine_ready, early_ready, gap_valid, gap_ready, gap_free, sum_free, pixel_valid, pixel_ready;
  logic restart, finished, unused_fid;

  assign unused_fid = s_axis_fid ^ TOP_FID;  // Frames are progressive.
  assign {half_width, half_lines} = {latched.width >> 1, latched.lines >> 1};

  frame_gate #(.PORTS(2), .WIDTHS(2), .WIDTH(PIXEL_W), .SETTINGS_W($bits(settings_t))) gate (
      .clk, .rst, .restart, .status, .finished, .discard(1'b0),
      .tdata({s_axis_coarse_tdata, s_axis_tdata}), .tvalid({s_axis_coarse_tvalid, s_axis_tvalid}),
      .tready({s_axis_coarse_tready, s_axis_tready}), .tuser({s_axis_coarse_tuser, s_axis_tuser}),
      .tlast({s_axis_coarse_tlast, s_axis_tlast}), .settings({width, height, bank}), .latched,
      .width({half_width, latched.width}), .heights({half_lines, latched.lines}),
      .pixels({coarse, fine}), .pixels_valid({coarse_valid, fine_valid}),
      .pixels_ready({halved_valid && gap_free, fine_ready})
  );
  waiting_fork #(.WIDTH(PIXEL_W), .DEPTH(WAITING_LINES * MAX_WIDTH)) split (
      .clk, .restart, .in_data(fine), .in_filtered(fine), .in_valid(fine_valid),
      .in_ready(fine_ready), .early, .early_valid, .early_ready, .waited, .waited_valid,
      .waited_ready(doubled_valid && sum_free)
  );
  wavelet_passes #(
      .COMPONENTS(COMPONENTS), .MAX_WIDTH(MAX_WIDTH), .TAPS(9), .INPUT(fixed(UNSIGNED, DEPTH, 0)),
      .COEFF(COEFF), .BETWEEN(VERTICAL), .OUTPUT(RESAMPLED), .COEFF_FILE(HALVING_FILE)
  ) halving (
      .clk, .restart, .in_width(latched.width), .in_lines(latched.lines), .out_width(half_width),
      .out_lines(half_lines), .bank(latched.bank),
      .coeff_we(halving_we), .coeff_addr(halving_addr), .coeff_data(halving_data),
      .in_data(early), .in_valid(early_valid), .in_ready(early_ready),
      .out_data(halved), .out_valid(halved_valid), .out_ready(coarse_valid && gap_free)
  );
  skid_buffer #(.WIDTH(COMPONENTS * SUM_W)) after_gap (
      .clk, .rst(restart), .in_data(gap), .in_valid(coarse_valid && halved_valid),
      .in_ready(gap_free), .out_data(held_gap), .out_valid(gap_valid), .out_ready(gap_ready)
  );
  wavelet_passes #(
      .COMPONENTS(COMPONENTS), .MAX_WIDTH(MAX_WIDTH / 2), .TAPS(TAPS),
      .INPUT(fixed(SIGNED, SUM_W - FRAC, FRAC)), .COEFF(COEFF), .BETWEEN(VERTICAL),
      .OUTPUT(RESAMPLED), .COEFF_FILE(DOUBLING_FILE)
  ) doubling (
      .clk, .restart, .in_width(half_width), .in_lines(half_lines), .out_width(latched.width),
      .out_lines(latched.lines), .bank(latched.bank),
      .coeff_we(doubling_we), .coeff_addr(doubling_addr), .coeff_data(doubling_data),
      .in_data(held_gap), .in_valid(gap_valid), .in_ready(gap_ready),
      .out_data(doubled), .out_valid(doubled_valid), .out_ready(waited_valid && sum_free)
  );
  skid_buffer #(.WIDTH(COMPONENTS * SUM_W)) after_sum (
      .clk, .rst(restart), .in_data(sum), .in_valid(waited_valid && doubled_valid),
      .in_ready(sum_free), .out_data(held_sum), .out_valid(pixel_valid), .out_ready(pixel_ready)
  );

  function automatic logic [SUM_W-1:0] aligned(input logic [RESAMPLED_W-1:0] value);
    return (sign_of(RESAMPLED) == SIGNED ? SUM_W'($signed(value)) : SUM_W'(value)) << PAD;
  endfunction

  for (genvar c = 0; c < COMPONENTS; c++) begin : component
    assign gap[c*SUM_W+:SUM_W] =
        (SUM_W'(coarse[c*DEPTH+:DEPTH]) << FRAC) - aligned(halved[c*RESAMPLED_W+:RESAMPLED_W]);
    assign sum[c*SUM_W+:SUM_W] =
        (SUM_W'(waited[c*DEPTH+:DEPTH]) << FRAC) + aligned(doubled[c*RESAMPLED_W+:RESAMPLED_W]);

    requantise #(.IN_W(SUM_W), .IN_FRAC(FRAC), .NODE(OUTPUT)) round (
        .value(held_sum[c*SUM_W+:SUM_W]), .result(pixel[c*DEPTH+:DEPTH])
    );
  end

  frame_emitter #(.WIDTH(PIXEL_W)) emitter (
      .clk, .rst, .restart, .width(latched.width), .height(latched.lines), .fid(1'b0),
      .pixel, .pixel_valid, .pixel_ready, .finished,
      .m_axis_tdata, .m_axis_tvalid, .m_axis_tready, .m_axis_tuser, .m_axis_tlast, .m_axis_fid
  );

endmodule
