// The end of a pipeline that never stalls, and so needs no enable. Whoever feeds it waits for
// `has_room`, and reserves a place here for each word. At a word a clock, DEPTH has to exceed the
// pipeline's latency by 6.
module credit_queue #(
    parameter int WIDTH = 8,
    parameter int DEPTH = 16,
    parameter int BATCH = 1  // The places that are reserved at once.
) (
    input  logic             clk,
    input  logic             rst,
    output logic             has_room,
    input  logic             reserve,   // Only with `has_room`.
    input  logic [WIDTH-1:0] in_data,
    input  logic             in_valid,  // Once for each place that was reserved.
    output logic [WIDTH-1:0] out_data,
    output logic             out_valid,
    input  logic             out_ready
);

  localparam int COUNT_W = $clog2(DEPTH + 1);

  logic [COUNT_W-1:0] places;  // In use or reserved, as of two clocks ago.
  logic reserved, freed, unused_ready;

  always_ff @(posedge clk) begin
    {reserved, freed} <= {reserve, out_valid && out_ready};
    places <= places + (reserved ? COUNT_W'(BATCH) : '0) - COUNT_W'(freed);
    has_room <= places < COUNT_W'(DEPTH - 3 * BATCH + 1);
    if (rst) {reserved, freed, places, has_room} <= '0;
  end

  stream_fifo #(.WIDTH(WIDTH), .DEPTH(DEPTH)) queue (
      .clk, .rst, .in_data, .in_valid, .in_ready(unused_ready), .out_data, .out_valid, .out_ready
  );

endmodule
