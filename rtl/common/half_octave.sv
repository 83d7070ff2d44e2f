// Half octaves from 4 up, to at most 15: the place of the highest one of `value` + OFFSET, and the
// bit below it. OFFSET is even, and at least 4. Latency 2.
module half_octave #(
    parameter int OFFSET = 4
) (
    input  logic        clk,
    input  logic        enable,  // The pipeline moves on.
    /* verilator lint_off UNUSEDSIGNAL */  // The lowest bit decides no level.
    input  logic [12:0] value,   // At most 8191 - OFFSET.
    /* verilator lint_on UNUSEDSIGNAL */
    output logic [ 3:0] level
);

  function automatic logic [3:0] level_of(input logic [11:0] halves);
    logic [3:0] found;
    found = 4'(halves[0]);
    for (int k = 1; k < 8; k = k + 1) if (halves[k+1]) found = {3'(k), halves[k]};
    return halves[11:9] == 0 ? found : '1;
  endfunction

  logic [11:0] halves;

  always_ff @(posedge clk) begin
    if (enable) {halves, level} <= {value[12:1] + 12'(OFFSET / 2), level_of(halves)};
  end

endmodule
