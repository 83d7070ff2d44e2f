// Follows a field's lines through the bands. Those of 4:2:0 chroma lie where luma's do.
module film_band
  import goldpel_pkg::*, film_pkg::*;
(
    input  logic              clk,
    input  logic              restart,    // The reset between pictures.
    input  logic [SIZE_W-1:0] height,     // Of a frame.
    input  logic              next,       // A line ends.
    output logic [BAND_W-1:0] band,
    output logic [       3:0] line_bits   // That the number of a field's last line has.
);

  localparam int W = SIZE_W - 2;

  logic [W-1:0] last, position, step;

  assign band = position[W-1-:BAND_W];

  always_ff @(posedge clk) begin
    last <= W'(height - 1'b1 >> 1);
    line_bits <= '0;
    for (int k = 0; k < W; k++) if (last[k]) line_bits <= 4'(k + 1);
    step <= W'({1'b1, W'(0)} >> line_bits);
    if (next) position <= position + step;
    if (restart) position <= '0;
  end

endmodule
