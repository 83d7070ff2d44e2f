// Follows a pixel through a frame.
module raster_counter
  import goldpel_pkg::*;
(
    input  logic              clk,
    input  logic              restart,
    input  logic [SIZE_W-1:0] width,
    input  logic [SIZE_W-1:0] height,
    input  logic              next,
    output logic              line_ends,
    output logic              frame_ends
);

  logic [SIZE_W-1:0] pixels_left, lines_left;

  assign frame_ends = line_ends && lines_left == 1;

  always_ff @(posedge clk) begin
    if (restart || (next && line_ends)) begin
      pixels_left <= width;
      line_ends <= width == 1;
      lines_left <= restart ? height : lines_left - 1'b1;
    end else if (next) begin
      pixels_left <= pixels_left - 1'b1;
      line_ends <= pixels_left == 2;
    end
  end

endmodule
