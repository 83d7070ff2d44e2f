// Follows a pixel through a picture whose known samples lie FACTOR apart each way.
module lattice_counter
  import goldpel_pkg::*;
#(
    parameter int FACTOR = 2
) (
    input  logic              clk,
    input  logic              restart,     // The reset between pictures.
    input  logic [SIZE_W-1:0] line_width,  // In pixels, a multiple of FACTOR.
    input  logic              next,        // A pixel moves.
    output logic              is_known
);

  parameter_check #(
      .HOLDS(FACTOR >= 1 && FACTOR <= 16), .MESSAGE("FACTOR must be 1 to 16")
  ) check_factor ();

  logic [3:0] x, y;
  logic line_ends, unused_frame_ends;

  assign is_known = {x, y} == 0;

  raster_counter counter (
      .clk, .restart, .width(line_width), .height(SIZE_W'(1)), .next, .line_ends,
      .frame_ends(unused_frame_ends)
  );

  always_ff @(posedge clk) begin
    if (next) x <= x == 4'(FACTOR - 1) ? '0 : x + 1'b1;
    if (next && line_ends) y <= y == 4'(FACTOR - 1) ? '0 : y + 1'b1;
    if (restart) {x, y} <= '0;
  end

endmodule
