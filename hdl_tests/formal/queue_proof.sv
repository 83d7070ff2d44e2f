// A queue beside an ideal one, under any stalls and resets: no beat is lost, doubled or changed.
// DEPTH 0 is skid_buffer; any other is stream_fifo.
module queue_proof #(
    parameter int WIDTH = 3,
    parameter int DEPTH = 0
) (
    input logic             clk,
    input logic             rst,
    input logic [WIDTH-1:0] in_data,
    input logic             in_valid,
    input logic             out_ready
);

  localparam int CAPACITY = DEPTH == 0 ? 2 : DEPTH + 1;

  logic in_ready, out_valid, stalled, overdue;
  logic [WIDTH-1:0] out_data;
  logic [CAPACITY-1:0][WIDTH-1:0] ideal;
  logic [3:0] count, staying;
  logic was_reset = 1'b0;

  assign staying = count - 4'(out_valid && out_ready);

  always_ff @(posedge clk) begin
    if (out_valid && out_ready) ideal <= ideal >> WIDTH;
    if (in_valid && in_ready) ideal[staying] <= in_data;
    count   <= staying + 4'(in_valid && in_ready);
    stalled <= out_valid && !out_ready;
    overdue <= count != 0 && !out_valid;
    if (rst) {was_reset, count, stalled, overdue} <= 7'b1_0000_00;
  end

  always_comb begin
    if (was_reset) begin
      assert (count <= CAPACITY);
      if (out_valid) assert (count != 0 && out_data == ideal[0]);
      if (stalled || overdue) assert (out_valid);
      if (count == 0) assert (in_ready);
    end
  end

  // Induction also needs to know where in the queue each beat lies.
  if (DEPTH == 0) begin : slice
    skid_buffer #(.WIDTH(WIDTH)) queue (.*);

    always_comb begin
      if (was_reset) assert (count == 4'(out_valid) + 4'(!in_ready));
      if (was_reset && !in_ready) assert (out_valid && queue.spare == ideal[1]);
    end
  end else begin : fifo
    logic [3:0] stored;

    stream_fifo #(.WIDTH(WIDTH), .DEPTH(DEPTH)) queue (.*);

    assign stored = 4'(queue.head) - 4'(queue.tail) + (queue.lapped ? 4'(DEPTH) : 4'd0);

    always_comb begin
      if (was_reset) begin
        assert (queue.head < DEPTH && queue.tail < DEPTH && stored <= DEPTH);
        assert (count == stored + 4'(out_valid));
        for (int k = 0; k < DEPTH; k++) begin
          if (k < stored) assert (queue.ram.words[(queue.tail+k)%DEPTH] == ideal[k+out_valid]);
        end
      end
    end
  end

endmodule
