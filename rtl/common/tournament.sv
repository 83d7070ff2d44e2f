// Of COUNT entries, the first whose key is least or, with GREATEST, greatest. An entry is
// {key, tag}, and its key is unsigned. Latency $clog2(COUNT).
module tournament #(
    parameter int COUNT = 3,
    parameter int KEY_W = 8,
    parameter int TAG_W = 2,
    parameter bit GREATEST = 0,
    localparam int W = KEY_W + TAG_W
) (
    /* verilator lint_off UNUSEDSIGNAL */  // With one entry.
    input  logic               clk,
    input  logic               enable,   // The pipeline moves on.
    /* verilator lint_on UNUSEDSIGNAL */
    input  logic [COUNT*W-1:0] entries,  // The first lowest.
    output logic [      W-1:0] winner
);

  localparam int ROUNDS = $clog2(COUNT);

  for (genvar k = 0; k <= ROUNDS; k++) begin : round
    for (genvar n = 0; n << k < COUNT; n++) begin : place
      logic [W-1:0] entry;

      if (k == 0) begin : given
        assign entry = entries[n*W+:W];
      end else if (2 * n + 1 << k < 2 * COUNT) begin : contest
        logic [W-1:0] first, second;
        logic second_wins;

        assign {first, second} = {round[k-1].place[2*n].entry, round[k-1].place[2*n+1].entry};
        assign second_wins = GREATEST ? second[TAG_W+:KEY_W] > first[TAG_W+:KEY_W]
                                      : second[TAG_W+:KEY_W] < first[TAG_W+:KEY_W];
        always_ff @(posedge clk) if (enable) entry <= second_wins ? second : first;
      end else begin : bye
        always_ff @(posedge clk) if (enable) entry <= round[k-1].place[2*n].entry;
      end
    end
  end

  assign winner = round[ROUNDS].place[0].entry;

endmodule
