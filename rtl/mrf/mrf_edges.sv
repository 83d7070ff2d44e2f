// Labels a pixel as an edge if the next whole pixels either way along its direction have that
// direction too, or the one beside it.
module mrf_edges
  import goldpel_pkg::*, mrf_pkg::*;
#(
    parameter int DIRECTIONS = 16,
    parameter int CARRY_W = 8,
    parameter int MAX_WIDTH = 2048,
    localparam int W = $clog2(DIRECTIONS)
) (
    input  logic               clk,
    input  logic               restart,     // The reset between pictures.
    input  logic [ SIZE_W-1:0] line_width,  // Of this picture, in pixels.
    input  logic [ SIZE_W-1:0] lines,       // In this frame or field.
    input  logic [      W-1:0] direction,   // The pixel's best.
    input  logic [CARRY_W-1:0] in_carry,    // Only stays in step.
    input  logic               in_valid,
    output logic               in_ready,
    output logic               is_edge,
    output logic [CARRY_W-1:0] carry,       // `in_carry` of the centre.
    output logic               out_valid,
    input  logic               out_ready
);

  localparam int REACH = DIRECTIONS == 16 ? 3 : 4, SIDE = 2 * REACH + 1, CENTRE = SIDE * SIDE / 2;

  logic [SIDE*W-1:0] rows;
  /* verilator lint_off UNUSEDSIGNAL */  // The pixels that no direction leads to.
  logic [SIDE*SIDE*W-1:0] window;
  /* verilator lint_on UNUSEDSIGNAL */
  logic [CARRY_W-1:0] rows_carry, centre_carry;
  logic rows_valid, rows_ready, valid, enable;

  centred_lines #(
      .WIDTH(W), .CARRY_W(CARRY_W), .RADIUS(REACH), .LOCKSTEP(1), .MAX_WIDTH(MAX_WIDTH)
  ) down (
      .clk, .restart, .line_width, .lines, .in_data(direction), .in_carry, .in_valid, .in_ready,
      .rows, .carry(rows_carry), .out_valid(rows_valid), .out_ready(rows_ready)
  );
  centred_columns #(.WIDTH(SIDE * W), .CARRY_W(CARRY_W), .RADIUS(REACH), .LOCKSTEP(1)) across (
      .clk, .restart, .line_width,
      .in_data(rows), .in_carry(rows_carry), .in_valid(rows_valid), .in_ready(rows_ready),
      .columns(window), .carry(centre_carry), .out_valid(valid), .out_ready(enable)
  );

  logic [DIRECTIONS-1:0] continues;
  logic [W-1:0] own;
  logic label;

  for (genvar k = 0; k < DIRECTIONS; k++) begin : along
    localparam int STEP = SIDE * right_of(DIRECTIONS, k) - up_of(DIRECTIONS, k);
    localparam int NEXT = (k + 1) % DIRECTIONS, PREVIOUS = (k + DIRECTIONS - 1) % DIRECTIONS;
    localparam logic [2**W-1:0] ONE = 1, ALIKE = ONE << PREVIOUS | ONE << k | ONE << NEXT;

    always_ff @(posedge clk) begin
      if (enable) begin
        continues[k] <= ALIKE[window[(CENTRE+STEP)*W+:W]] && ALIKE[window[(CENTRE-STEP)*W+:W]];
      end
    end
  end

  always_ff @(posedge clk) if (enable) {own, label} <= {window[CENTRE*W+:W], continues[own]};

  pipeline_tail #(.CARRY_W(CARRY_W), .RESULT_W(1), .LATENCY(2)) tail (
      .clk, .restart, .enable, .in_carry(centre_carry), .in_valid(valid), .result(label),
      .out_carry(carry), .out_result(is_edge), .out_valid, .out_ready
  );

endmodule
