// Makes every frame of a port well-formed, and starts one only when told to.
// Behind guards, no core loses a frame, so rows of cores that meet again stay in step.
module frame_guard
  import goldpel_pkg::*;
#(
    parameter int WIDTH = 8,  // Of all the beat's pixels.
    parameter int PIXELS = 1,
    parameter bit TOP_FID = 0,
    localparam int BUS_W = whole_bytes(WIDTH)
) (
    input  logic                clk,
    input  logic                rst,
    input  logic [  SIZE_W-1:0] width,
    input  logic [  SIZE_W-1:0] height,  // Of a frame.
    input  logic                interlaced,
    output logic                waiting,  // With a frame's first beat.
    input  logic                go,
    input  logic [   BUS_W-1:0] s_axis_tdata,
    input  logic                s_axis_tvalid,
    output logic                s_axis_tready,
    input  logic [         0:0] s_axis_tuser,
    input  logic                s_axis_tlast,
    input  logic                s_axis_fid,
    output logic [   BUS_W-1:0] m_axis_tdata,
    output logic                m_axis_tvalid,
    input  logic                m_axis_tready,
    output logic [         0:0] m_axis_tuser,
    output logic                m_axis_tlast,
    output logic                m_axis_fid,
    output logic [STATUS_W-1:0] status
);

  logic [SIZE_W-1:0] line_width, lines, given_lines;
  logic [WIDTH-1:0] pixel;
  logic restart, finished, fid, pixel_valid, pixel_ready;

  assign waiting = s_axis_tvalid && s_axis_tuser[0] && !status[BUSY];
  assign given_lines = picture_lines(height, interlaced, s_axis_fid != TOP_FID);

  // An idle gate leaves a first beat on the port, so hiding it is enough to hold the frame.
  logic is_held, is_wanted;

  assign is_held = waiting && !go;
  assign s_axis_tready = is_wanted && !is_held;

  frame_gate #(.WIDTH(WIDTH), .SETTINGS_W(2 * SIZE_W + 1), .COMPLETES(1)) gate (
      .clk, .rst, .restart, .status, .finished,
      .tdata(s_axis_tdata), .tvalid(s_axis_tvalid && !is_held), .tready(is_wanted),
      .tuser(s_axis_tuser), .tlast(s_axis_tlast),
      .settings({width, given_lines, s_axis_fid}), .latched({line_width, lines, fid}),
      .width(beats_of(line_width, PIXELS)), .heights(lines), .discard(1'b0),
      .pixels(pixel), .pixels_valid(pixel_valid), .pixels_ready(pixel_ready)
  );

  frame_emitter #(.WIDTH(WIDTH), .PIXELS(PIXELS)) emitter (.*, .width(line_width), .height(lines));

endmodule
