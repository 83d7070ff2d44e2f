// The field store's way in: makes each picture well-formed, and numbers its beats' bursts.
module store_writer
  import goldpel_pkg::*;
#(
    parameter int WIDTH = 8,
    parameter int PIXELS = 1,
    parameter int PLACE_BITS = 7,  // Of a beat's place in its burst.
    parameter int INDEX_W = 14,
    parameter bit TOP_FID = 0
) (
    input  logic                          clk,
    input  logic                          rst,
    input  logic [            SIZE_W-1:0] width,  // Pixels in a line.
    input  logic [            SIZE_W-1:0] height,  // Lines in a frame.
    input  logic                          interlaced,  // Frames come as two fields.

    input  logic [whole_bytes(WIDTH)-1:0] s_axis_tdata,  // Pixels, the leftmost lowest.
    input  logic                          s_axis_tvalid,
    output logic                          s_axis_tready,
    input  logic [                   0:0] s_axis_tuser,
    input  logic                          s_axis_tlast,
    input  logic                          s_axis_fid,

    output logic [          STATUS_W-1:0] status,  // Faults and BUSY; see goldpel_pkg.
    input  logic                          has_room,  // Its slot may be written.
    output logic                          stored,  // The memory has answered its last burst.
    output logic                          stored_fid,

    output logic [             WIDTH-1:0] cell_data,  // These six: see burst_writer.
    output logic [           INDEX_W-1:0] cell_index,  // At `stored`, the picture's last burst.
    output logic                          cell_ends,
    output logic                          cell_valid,
    input  logic                          cell_ready,
    input  logic                          is_written
);

  logic [WIDTH-1:0] pixel;
  logic [SIZE_W-1:0] beats;
  logic [INDEX_W+PLACE_BITS-1:0] count;
  logic [1:0] since_last;
  logic restart, pixel_valid, is_free, may_write, frame_ends, unused_line_ends;

  picture_t settings, latched;

  assign settings.width = width;
  assign settings.lines = picture_lines(height, interlaced, s_axis_fid != TOP_FID);
  assign settings.fid = s_axis_fid;
  assign stored_fid = latched.fid;
  assign cell_index = count[PLACE_BITS+:INDEX_W];

  frame_gate #(.WIDTH(WIDTH), .SETTINGS_W($bits(picture_t)), .COMPLETES(1)) gate (
      .clk, .rst, .restart, .status, .finished(stored),
      .tdata(s_axis_tdata), .tvalid(s_axis_tvalid), .tready(s_axis_tready),
      .tuser(s_axis_tuser), .tlast(s_axis_tlast),
      .settings, .latched, .width(beats), .heights(latched.lines), .discard(1'b0),
      .pixels(pixel), .pixels_valid(pixel_valid), .pixels_ready(is_free && may_write)
  );
  raster_counter counter (
      .clk, .restart, .width(beats), .height(latched.lines),
      .next(pixel_valid && is_free && may_write), .line_ends(unused_line_ends), .frame_ends
  );
  skid_buffer #(.WIDTH(WIDTH + 1)) slice (
      .clk, .rst(restart), .in_data({frame_ends, pixel}), .in_valid(pixel_valid && may_write),
      .in_ready(is_free), .out_data({cell_ends, cell_data}), .out_valid(cell_valid),
      .out_ready(cell_ready)
  );

  always_ff @(posedge clk) begin
    {beats, may_write} <= {beats_of(latched.width, PIXELS), has_room};
    if (cell_valid && cell_ready && !cell_ends) count <= count + 1'b1;
    since_last <= {since_last[0], since_last[0] || (cell_valid && cell_ready && cell_ends)};
    stored <= since_last[1] && is_written && !stored;
    if (restart) {count, since_last, stored} <= '0;
  end

endmodule
