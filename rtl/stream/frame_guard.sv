// Makes every frame of a port well-formed, and starts one only when told to.
// Behind guards, no core loses a frame, so rows of cores that meet again stay in step.
module frame_guard
  import goldpel_pkg::*;
#(
    parameter int WIDTH = 8,  // Of all the beat's pixels.
    parameter int PIXELS = 1,
    parameter bit TOP_FID = 0,
    parameter bit FIXED = 0,  // The sizes are constants; see counter_bits.
    localparam int BUS_W = whole_bytes(WIDTH)
) (
    input  logic                clk,
    input  logic                rst,
    input  logic [  SIZE_W-1:0] width,         // Pixels in a line.
    input  logic [  SIZE_W-1:0] height,        // Lines in a frame.
    input  logic                interlaced,    // Frames come as two fields.
    output logic                waiting,       // With a frame's first beat.
    input  logic                go,            // That frame may start.

    input  logic [   BUS_W-1:0] s_axis_tdata,  // Pixels, the leftmost lowest.
    input  logic                s_axis_tvalid,
    output logic                s_axis_tready,
    input  logic [         0:0] s_axis_tuser,
    input  logic                s_axis_tlast,
    input  logic                s_axis_fid,

    output logic [   BUS_W-1:0] m_axis_tdata,  // Pixels, padded with zeros.
    output logic                m_axis_tvalid,
    input  logic                m_axis_tready,
    output logic [         0:0] m_axis_tuser,
    output logic                m_axis_tlast,
    output logic                m_axis_fid,

    output logic [STATUS_W-1:0] status         // Faults and BUSY; see goldpel_pkg.
);

  logic [WIDTH-1:0] pixel;
  logic restart, finished, pixel_valid, pixel_ready;

  assign waiting = s_axis_tvalid && s_axis_tuser[0] && !status[BUSY];

  // An idle gate leaves a first beat on the port, so hiding it is enough to hold the frame.
  logic is_held, is_wanted;

  assign is_held = waiting && !go;
  assign s_axis_tready = is_wanted && !is_held;

  picture_t settings, latched;

  assign settings.width = width;
  assign settings.lines = picture_lines(height, interlaced, s_axis_fid != TOP_FID);
  assign settings.fid = s_axis_fid;

  frame_gate #(.WIDTH(WIDTH), .SETTINGS_W($bits(picture_t)), .COMPLETES(1), .FIXED(FIXED)) gate (
      .clk, .rst, .restart, .status, .finished,
      .tdata(s_axis_tdata), .tvalid(s_axis_tvalid && !is_held), .tready(is_wanted),
      .tuser(s_axis_tuser), .tlast(s_axis_tlast),
      .settings, .latched, .width(beats_of(latched.width, PIXELS)), .heights(latched.lines),
      .discard(1'b0), .pixels(pixel), .pixels_valid(pixel_valid), .pixels_ready(pixel_ready)
  );

  frame_emitter #(.WIDTH(WIDTH), .PIXELS(PIXELS), .TAKES_EIGHT(1), .FIXED(FIXED)) emitter (
      .clk, .rst, .restart, .width(latched.width), .height(latched.lines), .fid(latched.fid),
      .pixel, .pixel_valid, .pixel_ready, .finished,
      .m_axis_tdata, .m_axis_tvalid, .m_axis_tready, .m_axis_tuser, .m_axis_tlast, .m_axis_fid
  );

endmodule
