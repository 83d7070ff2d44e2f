// A row of each table: how two measures compare with a third, and how large that is. Latency 2.
module class_rows
  import trained_pkg::*;
#(
    parameter int COUNT = MEASURES,
    // For each table, the first lowest: a measure, two that are compared with it, and whether those
    // comparisons drop a bit.
    parameter logic [16*TABLES-1:0] CLASSIFIERS = {TABLES{5'd0, 5'd1, 5'd2, 1'b0}}
) (
    input  logic                    clk,
    input  logic                    step,
    /* verilator lint_off UNUSEDSIGNAL */  // Not every one is looked at.
    input  logic [     4*COUNT-1:0] measures,
    /* verilator lint_on UNUSEDSIGNAL */
    output logic [TABLES*ROW_W-1:0] rows
);

  // From -4 to 3, plus 4.
  function automatic logic [2:0] place_of(input logic signed [4:0] excess);
    return excess < -5'sd4 ? '0 : excess > 5'sd3 ? '1 : {!excess[2], excess[1:0]};
  endfunction

  for (genvar k = 0; k < TABLES; k++) begin : classifier
    localparam logic [15:0] OWN = CLASSIFIERS[16*k+:16];
    localparam int A = 32'(OWN[15:11]), B = 32'(OWN[10:6]), C = 32'(OWN[5:1]);

    logic signed [4:0] first, second;
    logic [3:0] own;
    logic [1:0] strength;
    logic [ROW_W-1:0] row;

    assign own = measures[4*A+:4];
    assign rows[k*ROW_W+:ROW_W] = row;

    always_ff @(posedge clk) begin
      if (step) begin
        first <= {1'b0, measures[4*B+:4]} - {1'b0, own};
        second <= {1'b0, measures[4*C+:4]} - {1'b0, own};
        strength <= own < 3 ? 2'd0 : own < 6 ? 2'd1 : own < 9 ? 2'd2 : 2'd3;
        row <= {place_of(first >>> OWN[0]), place_of(second >>> OWN[0]), strength};
      end
    end
  end

endmodule
