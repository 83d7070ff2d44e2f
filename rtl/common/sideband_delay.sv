// Carries `valid`, and data that is only passing by, alongside a pipeline of DEPTH stages.
module sideband_delay #(
    parameter int WIDTH = 8,
    parameter int DEPTH = 1
) (
    input  logic             clk,
    input  logic             restart,
    input  logic             enable,
    input  logic [WIDTH-1:0] in_data,
    input  logic             in_valid,
    output logic [WIDTH-1:0] out_data,
    output logic             out_valid
);

  delay_line #(.DEPTH(DEPTH)) valid (.*, .clear(restart), .value(in_valid), .delayed(out_valid));
  delay_line #(.WIDTH(WIDTH), .DEPTH(DEPTH)) data (
      .*, .clear(1'b0), .value(in_data), .delayed(out_data)
  );

endmodule
