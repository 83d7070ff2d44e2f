// The end of a pipeline of LATENCY stages that stall together. Their `enable` comes straight from a
// flip-flop, since it has far to go. `in_carry` is data that only passes by.
module pipeline_tail #(
    parameter int CARRY_W = 8,
    parameter int RESULT_W = 8,
    parameter int LATENCY = 1
) (
    input  logic                clk,
    input  logic                restart,   // The reset between pictures.
    output logic                enable,    // The pipeline moves on.
    input  logic [ CARRY_W-1:0] in_carry,  // Beside the pipeline's input.
    input  logic                in_valid,
    input  logic [RESULT_W-1:0] result,    // The pipeline's output.
    output logic [ CARRY_W-1:0] out_carry,
    output logic [RESULT_W-1:0] out_result,
    output logic                out_valid,
    input  logic                out_ready
);

  logic [CARRY_W-1:0] carry;
  logic valid;

  sideband_delay #(.WIDTH(CARRY_W), .DEPTH(LATENCY)) beside (
      .clk, .restart, .enable, .in_data(in_carry), .in_valid, .out_data(carry), .out_valid(valid)
  );
  skid_buffer #(.WIDTH(CARRY_W + RESULT_W)) slice (
      .clk, .rst(restart), .in_data({carry, result}), .in_valid(valid), .in_ready(enable),
      .out_data({out_carry, out_result}), .out_valid, .out_ready
  );

endmodule
