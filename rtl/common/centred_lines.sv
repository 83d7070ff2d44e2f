// Each pixel with RADIUS lines above and below it, the uppermost lowest.
// `in_carry` only has to stay in step, so it waits RADIUS lines and not twice that.
module centred_lines
  import goldpel_pkg::*;
#(
    parameter int WIDTH = 8,
    parameter int CARRY_W = 8,
    parameter bit CARRY_IS_DATA = 0,  // Then it needs no memory of its own.
    parameter int RADIUS = 1,
    parameter bit ZERO_EDGES = 0,
    parameter int MAX_WIDTH = 512
) (
    input  logic                          clk,
    input  logic                          restart,
    input  logic [            SIZE_W-1:0] line_width,
    input  logic [            SIZE_W-1:0] lines,
    input  logic [             WIDTH-1:0] in_data,
    /* verilator lint_off UNUSEDSIGNAL */  // With CARRY_IS_DATA.
    input  logic [           CARRY_W-1:0] in_carry,
    /* verilator lint_on UNUSEDSIGNAL */
    input  logic                          in_valid,
    output logic                          in_ready,
    output logic [(2*RADIUS+1)*WIDTH-1:0] rows,
    output logic [           CARRY_W-1:0] carry,
    output logic                          out_valid,
    input  logic                          out_ready
);

  logic [WHOLE_W:0] start, step;
  logic [SIZE_W-1:0] in_size, out_size;
  logic unused_advance, unused_fraction;

  assign {start, step} = {WHOLE_W'(RADIUS), 1'b0, WHOLE_W'(1), 1'b0};
  assign {in_size, out_size} = {2{lines}};

  line_window #(
      .WIDTH(WIDTH), .TAPS(2 * RADIUS + 1), .MAX_WIDTH(MAX_WIDTH), .ZERO_EDGES(ZERO_EDGES)
  ) data (
      .*, .window(rows), .window_valid(out_valid), .window_ready(out_ready),
      .advance(unused_advance), .fraction(unused_fraction)
  );

  if (CARRY_IS_DATA) begin : shared
    assign carry = CARRY_W'(rows[RADIUS*WIDTH+:WIDTH]);
  end else begin : separate
    logic [RADIUS*CARRY_W-1:0] unused_newer;
    logic [3:0] unused_twin;  // It moves in lockstep with the other window.

    line_window #(.WIDTH(CARRY_W), .TAPS(RADIUS + 1), .MAX_WIDTH(MAX_WIDTH)) waiting (
        .*, .in_data(in_carry), .window({unused_newer, carry}), .window_ready(out_ready),
        .in_ready(unused_twin[0]), .window_valid(unused_twin[1]),
        .advance(unused_twin[2]), .fraction(unused_twin[3])
    );
  end

endmodule
