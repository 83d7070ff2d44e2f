// A core's way out: frames a stream of pixels as AXI4-Stream Video, from registers. Lanes
// beyond the end of a line are zero.
module frame_emitter
  import goldpel_pkg::*;
#(
    parameter int WIDTH = 8,  // Of all the beat's pixels.
    parameter int PIXELS = 1,
    parameter bit TAKES_EIGHT = 0,  // The core works at 8 pixels a beat too.
    parameter bit FIXED = 0  // The sizes are constants; see counter_bits.
) (
    input  logic                          clk,
    input  logic                          rst,
    input  logic                          restart,       // The reset between pictures.
    input  logic [            SIZE_W-1:0] width,         // Pixels in a line.
    input  logic [            SIZE_W-1:0] height,        // Lines in this frame or field.
    input  logic                          fid,           // Goes out with every beat.
    input  logic [             WIDTH-1:0] pixel,
    input  logic                          pixel_valid,
    output logic                          pixel_ready,
    output logic                          finished,      // Further pixels are dropped.

    output logic [whole_bytes(WIDTH)-1:0] m_axis_tdata,  // Pixels, padded.
    output logic                          m_axis_tvalid,
    input  logic                          m_axis_tready,
    output logic [                   0:0] m_axis_tuser,
    output logic                          m_axis_tlast,
    output logic                          m_axis_fid
);

  parameter_check #(
      .HOLDS(TAKES_EIGHT || (is_power_of_two(PIXELS) && PIXELS <= 4)),
      .MESSAGE("PIXELS must be 1, 2 or 4")
  ) check_four ();
  parameter_check #(
      .HOLDS(!TAKES_EIGHT || (is_power_of_two(PIXELS) && PIXELS <= 8)),
      .MESSAGE("PIXELS must be 1, 2, 4 or 8")
  ) check_eight ();

  localparam int PIXEL_W = WIDTH / PIXELS;

  sideband_t sidebands;
  logic first, offered, next, line_ends, frame_ends;
  logic [WIDTH-1:0] trimmed;
  logic [PIXELS-1:0] used_last;

  assign offered = pixel_valid && !finished && !restart;
  assign next = offered && pixel_ready;
  assign sidebands.fid = fid;
  assign sidebands.ends_line = line_ends;
  assign sidebands.starts_frame = first;

  raster_counter #(.FIXED(FIXED)) counter (
      .clk, .restart, .width(beats_of(width, PIXELS)), .height, .next, .line_ends, .frame_ends
  );

  for (genvar p = 0; p < PIXELS; p++) begin : lane
    assign trimmed[p*PIXEL_W+:PIXEL_W] =
        used_last[p] || !line_ends ? pixel[p*PIXEL_W+:PIXEL_W] : '0;
  end

  always_ff @(posedge clk) begin
    used_last <= PIXELS'(last_lanes(width, PIXELS));
    if (restart) {first, finished} <= 2'b10;
    else if (next) {first, finished} <= {1'b0, frame_ends};
  end

  // Only `rst` clears this: a beat that has been offered must not be withdrawn.
  beat_slice #(.WIDTH(WIDTH)) slice (
      .clk, .rst, .data(trimmed), .sidebands, .valid(offered), .ready(pixel_ready),
      .m_axis_tdata, .m_axis_tvalid, .m_axis_tready, .m_axis_tuser, .m_axis_tlast, .m_axis_fid
  );

endmodule
