// scale=trained: doubles progressive frames by a class filter over 5x5 pixels.
//
// Latency: 2 input lines.
// Rate: an output pixel a clock.
module scale_trained
  import goldpel_pkg::*, trained_pkg::*;
#(
    parameter int COMPONENTS = 1,
    parameter int DEPTH = 8,
    parameter int MAX_WIDTH = 1024,  // Of the input.
    parameter int WEIGHT = fixed(SIGNED, 1, 9),
    parameter int TAP_WEIGHT = node(SIGNED, 4, 9, HALF_UP, SATURATE),
    parameter int OUTPUT = node(UNSIGNED, DEPTH, 0, HALF_UP, SATURATE),
    parameter WEIGHTS0_FILE = "",
    parameter WEIGHTS1_FILE = "",
    parameter WEIGHTS2_FILE = "",
    parameter WEIGHTS3_FILE = "",
    parameter WEIGHTS4_FILE = "",
    parameter WEIGHTS5_FILE = "",
    parameter bit TOP_FID = 0,
    localparam int BUS_W = whole_bytes(COMPONENTS * DEPTH), WORD_W = FRAME_TAPS * width_of(WEIGHT)
) (
    input  logic                clk,
    input  logic                rst,            // Synchronous, active high.
    input  logic [  SIZE_W-1:0] in_width,       // Pixels in an input line.
    input  logic [  SIZE_W-1:0] in_height,      // Lines in an input frame.
    input  logic                bank,           // Of the tables, in use.
    input  logic                weights0_we,    // Each table has a write port.
    input  logic [  ADDR_W-1:0] weights0_addr,  // {bank, row}
    input  logic [  WORD_W-1:0] weights0_data,  // A weight for each tap, the first lowest.
    input  logic                weights1_we,
    input  logic [  ADDR_W-1:0] weights1_addr,
    input  logic [  WORD_W-1:0] weights1_data,
    input  logic                weights2_we,
    input  logic [  ADDR_W-1:0] weights2_addr,
    input  logic [  WORD_W-1:0] weights2_data,
    input  logic                weights3_we,
    input  logic [  ADDR_W-1:0] weights3_addr,
    input  logic [  WORD_W-1:0] weights3_data,
    input  logic                weights4_we,
    input  logic [  ADDR_W-1:0] weights4_addr,
    input  logic [  WORD_W-1:0] weights4_data,
    input  logic                weights5_we,
    input  logic [  ADDR_W-1:0] weights5_addr,
    input  logic [  WORD_W-1:0] weights5_data,

    input  logic [   BUS_W-1:0] s_axis_tdata,  // Pixels, the leftmost lowest.
    input  logic                s_axis_tvalid,
    output logic                s_axis_tready,
    input  logic [         0:0] s_axis_tuser,  // Start of frame.
    input  logic                s_axis_tlast,  // End of line.
    input  logic                s_axis_fid,    // TOP_FID in a top field.

    output logic [   BUS_W-1:0] m_axis_tdata,  // Pixels, padded with zeros.
    output logic                m_axis_tvalid,
    input  logic                m_axis_tready,
    output logic [         0:0] m_axis_tuser,  // Start of frame.
    output logic                m_axis_tlast,  // End of line.
    output logic                m_axis_fid,    // The field; 0 in a frame.

    output logic [STATUS_W-1:0] status         // Faults and BUSY; see goldpel_pkg.
);

  parameter_check #(.HOLDS(DEPTH >= 8), .MESSAGE("DEPTH must be at least 8")) check_depth ();

  localparam int PIXEL_W = COMPONENTS * DEPTH, COLUMN_W = FRAME_SIDE * PIXEL_W, TAP_W = DEPTH + 1;
  localparam int LATENCY = 1 + FRAME_LATENCY + filter_latency(FRAME_TAPS);

  // Each window is shown twice, centred on the nearest input pixel.
  localparam logic [WHOLE_W:0] START = {WHOLE_W'(FRAME_SIDE / 2), 1'b0}, HALF = 1;

  typedef struct packed {
    logic [SIZE_W-1:0] width;
    logic [SIZE_W-1:0] height;
    logic              bank;
  } settings_t;

  settings_t settings, latched;
  logic [SIZE_W-1:0] out_width, out_height;
  logic [PIXEL_W-1:0] given, filtered, pixel;
  logic [COLUMN_W-1:0] lines, column;
  logic [FRAME_SIDE*COLUMN_W-1:0] window;
  logic restart, finished, given_valid, given_ready, lines_valid, lines_ready, column_valid;
  logic column_ready, window_valid, has_room, next, has_pixel, pixel_valid, pixel_ready;
  logic line_ends, is_right, is_lower;
  logic [5:0] unused;

  assign settings = {in_width, in_height, bank};
  assign {out_width, out_height} = {latched.width << 1, latched.height << 1};
  assign next = window_valid && has_room;
  assign unused[0] = s_axis_fid ^ TOP_FID;  // Frames are progressive.

  frame_gate #(.WIDTH(PIXEL_W), .SETTINGS_W($bits(settings_t))) gate (
      .clk, .rst, .restart, .status, .finished,
      .tdata(s_axis_tdata), .tvalid(s_axis_tvalid), .tready(s_axis_tready),
      .tuser(s_axis_tuser), .tlast(s_axis_tlast),
      .settings, .latched, .width(latched.width), .heights(latched.height), .discard(1'b0),
      .pixels(given), .pixels_valid(given_valid), .pixels_ready(given_ready)
  );
  line_window #(.WIDTH(PIXEL_W), .TAPS(FRAME_SIDE), .MAX_WIDTH(MAX_WIDTH), .REPEATS(1)) down (
      .clk, .restart, .line_width(latched.width), .in_size(latched.height), .out_size(out_height),
      .start(START), .step(HALF), .in_data(given), .in_valid(given_valid), .in_ready(given_ready),
      .window(lines), .window_valid(lines_valid), .window_ready(lines_ready),
      .advance(unused[1]), .fraction(unused[2])
  );
  skid_buffer #(.WIDTH(COLUMN_W)) slice (
      .clk, .rst(restart), .in_data(lines), .in_valid(lines_valid), .in_ready(lines_ready),
      .out_data(column), .out_valid(column_valid), .out_ready(column_ready)
  );
  pixel_window #(.WIDTH(COLUMN_W), .TAPS(FRAME_SIDE), .LOCKSTEP(1)) across (
      .clk, .restart, .in_size(latched.width), .out_size(out_width), .start(START), .step(HALF),
      .in_data(column), .in_valid(column_valid), .in_ready(column_ready),
      .window, .window_valid, .window_ready(has_room), .advance(unused[3]), .fraction(unused[4])
  );
  raster_counter counter (
      .clk, .restart, .width(out_width), .height(out_height), .next, .line_ends,
      .frame_ends(unused[5])
  );

  always_ff @(posedge clk) begin
    if (next) {is_right, is_lower} <= {!is_right, is_lower ^ line_ends};
    if (restart) {is_right, is_lower} <= '0;
  end

  for (genvar c = 0; c < COMPONENTS; c++) begin : component
    logic [FRAME_SIDE*FRAME_SIDE*DEPTH-1:0] mirroring, mirrored;
    logic [TABLES*ROW_W-1:0] rows;
    logic [FRAME_TAPS*TAP_W-1:0] taps;
    logic [DEPTH-1:0] centre, low, high;

    // Mirrored, so that the output pixel lies below and to the right of the centre.
    for (genvar y = 0; y < FRAME_SIDE; y++) begin : row
      for (genvar x = 0; x < FRAME_SIDE; x++) begin : place
        localparam int LEFT = (FRAME_SIDE - 1 - x) * COLUMN_W, RIGHT = x * COLUMN_W;
        localparam int UPPER = (FRAME_SIDE - 1 - y) * PIXEL_W + c * DEPTH;
        localparam int LOWER = y * PIXEL_W + c * DEPTH;

        assign mirroring[(y*FRAME_SIDE+x)*DEPTH+:DEPTH] =
            is_lower ? (is_right ? window[RIGHT+LOWER+:DEPTH] : window[LEFT+LOWER+:DEPTH])
                     : (is_right ? window[RIGHT+UPPER+:DEPTH] : window[LEFT+UPPER+:DEPTH]);
      end
    end

    always_ff @(posedge clk) mirrored <= mirroring;

    frame_features #(.DEPTH(DEPTH)) features (
        .clk, .window(mirrored), .rows, .taps, .centre, .low, .high
    );
    class_filter #(
        .DEPTH(DEPTH), .TAPS(FRAME_TAPS), .TAP_W(TAP_W), .WEIGHT(WEIGHT), .TAP_WEIGHT(TAP_WEIGHT),
        .OUTPUT(OUTPUT), .FILE0(WEIGHTS0_FILE), .FILE1(WEIGHTS1_FILE), .FILE2(WEIGHTS2_FILE),
        .FILE3(WEIGHTS3_FILE), .FILE4(WEIGHTS4_FILE), .FILE5(WEIGHTS5_FILE)
    ) filter (
        .write({weights5_we, weights4_we, weights3_we, weights2_we, weights1_we, weights0_we}),
        .write_addr({weights5_addr, weights4_addr, weights3_addr, weights2_addr, weights1_addr,
                     weights0_addr}),
        .write_data({weights5_data, weights4_data, weights3_data, weights2_data, weights1_data,
                     weights0_data}),
        .clk, .bank(latched.bank), .rows, .taps, .base({centre, 1'b0}), .low, .high,
        .pixel(filtered[c*DEPTH+:DEPTH])
    );
  end

  delay_line #(.DEPTH(LATENCY)) beside_filter (
      .clk, .clear(restart), .enable(1'b1), .value(next), .delayed(has_pixel)
  );
  credit_queue #(.WIDTH(PIXEL_W), .DEPTH(QUEUE_DEPTH)) queue (
      .clk, .rst(restart), .has_room, .reserve(next), .in_data(filtered), .in_valid(has_pixel),
      .out_data(pixel), .out_valid(pixel_valid), .out_ready(pixel_ready)
  );
  frame_emitter #(.WIDTH(PIXEL_W)) emitter (
      .clk, .rst, .restart, .width(out_width), .height(out_height), .fid(1'b0),
      .pixel, .pixel_valid, .pixel_ready, .finished,
      .m_axis_tdata, .m_axis_tvalid, .m_axis_tready, .m_axis_tuser, .m_axis_tlast, .m_axis_fid
  );

endmodule
