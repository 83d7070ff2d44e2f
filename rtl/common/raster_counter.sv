// Follows a beat through a frame. The sizes have to stand for two clocks of `restart`.
module raster_counter
  import goldpel_pkg::*;
#(
    parameter bit FIXED = 0  // The sizes are constants; see counter_bits.
) (
    input  logic              clk,
    input  logic              restart,    // The reset between pictures.
    input  logic [SIZE_W-1:0] width,      // In beats.
    input  logic [SIZE_W-1:0] height,     // In lines.
    input  logic              next,       // A beat moves.
    output logic              line_ends,  // This beat is its line's last.
    output logic              frame_ends  // And its frame's.
);

  logic [SIZE_W-1:0] length, beats_left, lines_left, beats_next, lines_next;
  logic is_last_line;

  assign frame_ends = line_ends && is_last_line;
  assign beats_next = beats_left - 1'b1 & counter_bits(width, FIXED);
  assign lines_next = lines_left - 1'b1 & counter_bits(height, FIXED);

  always_ff @(posedge clk) begin
    length <= width;
    if (restart || next) begin
      if (restart || line_ends) {beats_left, line_ends} <= {length, length == 1};
      else {beats_left, line_ends} <= {beats_next, beats_left == 2};
    end
    if (restart) {lines_left, is_last_line} <= {height, lines_left == 1};
    else if (next && line_ends) {lines_left, is_last_line} <= {lines_next, lines_left == 2};
  end

endmodule
