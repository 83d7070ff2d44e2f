// The least of the greatest tenth of the steps between known samples along a line, and its inverse.
//
// Before each picture it reads and clears the last picture's histogram, in 256 clocks. With
// SAME_PICTURE there is no histogram: it waits for the threshold on `offered`.
module mrf_threshold
  import goldpel_pkg::*;
#(
    parameter int DEPTH = 8,
    parameter bit SAME_PICTURE = 0,
    parameter int INVERSE = node(UNSIGNED, 1, 16, FLOOR, SATURATE)
) (
    input  logic                         clk,
    input  logic                         restart,          // The reset between pictures.
    /* verilator lint_off UNUSEDSIGNAL */  // Each source of the threshold needs only some.
    input  logic                         rst,
    input  logic [                  7:0] first_threshold,  // For the first picture.
    input  logic [                  7:0] offered,          // With SAME_PICTURE.
    input  logic                         offered_valid,
    input  logic [            DEPTH-1:0] sample,           // A known one.
    input  logic                         sample_valid,
    input  logic                         starts_line,
    /* verilator lint_on UNUSEDSIGNAL */
    output logic                         is_busy,          // No sample may come.
    output logic                         offered_ready,
    output logic [                  7:0] threshold,        // In 8-bit levels.
    output logic [width_of(INVERSE)-1:0] inverse,          // Of the threshold, as the node INVERSE.
    output logic                         primed            // Both of those stand.
);

  localparam int POWER = frac_of(INVERSE) + 1, COUNT_W = 2 * SIZE_W - 2;

  logic settled;

  if (SAME_PICTURE) begin : from_port
    assign {offered_ready, is_busy} = {!restart && !settled, 1'b0};

    always_ff @(posedge clk) begin
      if (offered_ready) {threshold, settled} <= {offered == 0 ? 8'd1 : offered, offered_valid};
      if (restart) settled <= 1'b0;
    end
  end else begin : from_histogram
    logic [DEPTH-1:0] last_sample, step;
    logic [7:0] scan, read_addr, bin, write_addr;
    logic [COUNT_W-1:0] read_data, count, write_data, steps;
    logic [COUNT_W+4:0] surplus;  // Ten times the steps in the bins that have been read, less all.
    logic [2:0] counting, scanned;  // A bin's address, its word and its count are under way.
    logic scanning, clearing, writing, has_history;

    assign offered_ready = 1'b0;
    assign step = sample < last_sample ? last_sample - sample : sample - last_sample;
    assign {clearing, is_busy} = {scanned[2], counting != 0};

    simple_ram #(.WIDTH(COUNT_W), .DEPTH(256)) histogram (
        .clk, .write(writing), .write_addr, .write_data, .read(1'b1), .read_addr, .read_data
    );
    delay_line #(.WIDTH(8), .DEPTH(2)) beside_count (
        .clk, .clear(1'b0), .enable(1'b1), .value(read_addr), .delayed(bin)
    );

    always_ff @(posedge clk) begin
      if (sample_valid) last_sample <= sample;
      read_addr <= scanning ? scan : 8'(step >> DEPTH - 8);
      count <= read_data;
      {writing, write_addr} <= {clearing || counting[2], bin};
      write_data <= clearing ? '0 : count + 1'b1;
      counting <= {counting[1:0], sample_valid && !starts_line};
      scanned <= restart ? '0 : {scanned[1:0], scanning};
      if (counting[0]) steps <= steps + 1'b1;

      if (scanning) {scanning, scan} <= {scan != 0, scan - 1'b1};
      if (clearing && has_history && bin != 0 && (surplus[COUNT_W+4] || &bin)) begin
        threshold <= bin;
        surplus <= surplus + ((COUNT_W + 5)'(count) << 3) + ((COUNT_W + 5)'(count) << 1);
      end
      if (clearing && bin == 0) {settled, has_history, steps} <= {2'b11, COUNT_W'(0)};

      if (restart) begin
        {scanning, scan, settled, threshold} <= {1'b1, 8'd255, 1'b0, first_threshold};
        surplus <= -((COUNT_W + 5)'(steps));
      end
      if (rst) {has_history, scanned, counting} <= '0;
    end
  end

  logic [POWER+1:0] quotient;
  logic [width_of(INVERSE)-1:0] rounded;
  logic done;

  always_ff @(posedge clk) {primed, inverse} <= {done && settled && !restart, rounded};

  reciprocal #(.WIDTH(8), .POWER(POWER)) divider (
      .clk, .restart(!settled), .divisor(threshold), .result(quotient), .done
  );
  requantise #(.IN_W(POWER + 3), .IN_FRAC(POWER + 1), .NODE(INVERSE)) round (
      .value({1'b0, quotient}), .result(rounded)
  );

endmodule
