// Each column with its left and right neighbours, the left one lowest, and the edges replicated.
// `in_centre` is data that needs no neighbours and only has to stay in step.
module three_columns
  import goldpel_pkg::*;
#(
    parameter int WIDTH = 8,
    parameter int CENTRE_W = 8
) (
    input  logic                clk,
    input  logic                restart,
    input  logic [  SIZE_W-1:0] line_width,
    input  logic [   WIDTH-1:0] in_data,
    input  logic [CENTRE_W-1:0] in_centre,
    input  logic                in_valid,
    output logic                in_ready,
    output logic [ 3*WIDTH-1:0] columns,
    output logic [CENTRE_W-1:0] centre,
    output logic                out_valid,
    input  logic                out_ready
);

  localparam logic [WHOLE_W:0] ONE = 2;  // With one fraction bit.

  logic [WIDTH-1:0] left, middle, right;
  logic [CENTRE_W-1:0] unused_left, unused_right;
  logic unused_advance, unused_fraction;

  pixel_window #(.WIDTH(WIDTH + CENTRE_W), .TAPS(3)) pixels (
      .clk, .restart, .in_size(line_width), .out_size(line_width), .start(ONE), .step(ONE),
      .in_data({in_centre, in_data}), .in_valid, .in_ready,
      .window({unused_right, right, centre, middle, unused_left, left}),
      .window_valid(out_valid), .window_ready(out_ready),
      .advance(unused_advance), .fraction(unused_fraction)
  );

  assign columns = {right, middle, left};

endmodule
