// A full-rate register slice: both out_valid and in_ready come from flip-flops.
module skid_buffer #(
    parameter int WIDTH = 8
) (
    input  logic             clk,
    input  logic             rst,
    input  logic [WIDTH-1:0] in_data,
    input  logic             in_valid,
    output logic             in_ready,
    output logic [WIDTH-1:0] out_data,
    output logic             out_valid,
    input  logic             out_ready
);

  logic [WIDTH-1:0] spare;  // Holds a beat exactly while in_ready is low.

  always_ff @(posedge clk) begin
    if (in_ready) spare <= in_data;
    if (out_ready || !out_valid) begin
      out_data  <= in_ready ? in_data : spare;
      out_valid <= in_valid || !in_ready;
      in_ready  <= 1'b1;
    end else if (in_valid) begin
      in_ready <= 1'b0;
    end
    if (rst) begin
      out_valid <= 1'b0;
      in_ready  <= 1'b1;
    end
  end

endmodule
