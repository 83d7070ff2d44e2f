// Each column with RADIUS neighbours on either side, the leftmost lowest.
// `in_carry` is data that needs no neighbours and only has to stay in step.
module centred_columns
  import goldpel_pkg::*;
#(
    parameter int WIDTH = 8,
    parameter int CARRY_W = 8,
    parameter int RADIUS = 1,
    parameter bit ZERO_EDGES = 0
) (
    input  logic                          clk,
    input  logic                          restart,
    input  logic [            SIZE_W-1:0] line_width,
    input  logic [             WIDTH-1:0] in_data,
    input  logic [           CARRY_W-1:0] in_carry,
    input  logic                          in_valid,
    output logic                          in_ready,
    output logic [(2*RADIUS+1)*WIDTH-1:0] columns,
    output logic [           CARRY_W-1:0] carry,
    output logic                          out_valid,
    input  logic                          out_ready
);

  localparam int TAPS = 2 * RADIUS + 1, BOTH_W = WIDTH + CARRY_W;

  /* verilator lint_off UNUSEDSIGNAL */  // The carry of the outer columns.
  logic [TAPS*BOTH_W-1:0] window;
  /* verilator lint_on UNUSEDSIGNAL */
  logic unused_advance, unused_fraction;

  pixel_window #(.WIDTH(BOTH_W), .TAPS(TAPS), .ZERO_EDGES(ZERO_EDGES)) pixels (
      .clk, .restart, .in_size(line_width), .out_size(line_width),
      .start({WHOLE_W'(RADIUS), 1'b0}), .step({WHOLE_W'(1), 1'b0}),
      .in_data({in_carry, in_data}), .in_valid, .in_ready,
      .window, .window_valid(out_valid), .window_ready(out_ready),
      .advance(unused_advance), .fraction(unused_fraction)
  );

  for (genvar k = 0; k < TAPS; k++) begin : tap
    assign columns[k*WIDTH+:WIDTH] = window[k*BOTH_W+:WIDTH];
  end
  assign carry = window[RADIUS*BOTH_W+WIDTH+:CARRY_W];

endmodule
