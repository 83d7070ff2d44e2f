// A memory behind an AXI4 port, for bursts of whole words. Each is answered LATENCY clocks after
// its address, and every channel pauses at random. Reads and writes share one data path, as in a
// DRAM. It complains of a master that breaks a rule or leaves the SIZE bytes from BASE.
module bench_axi_memory #(
    parameter int DATA_W = 64,
    parameter logic [31:0] BASE = 32'h1000_3000,
    parameter logic [32:0] SIZE = 32768,
    parameter int LATENCY = 40,
    parameter NAME = "m_axi"
) (
    input  logic                clk,
    input  logic                rst,     // Only the first one resets the memory.
    input  logic [        31:0] seed,
    input  logic [         5:0] chance,  // Of a pause in each clock, in 64.
    output logic [        31:0] base,
    output logic                aresetn,
    input  logic                memory_error,

    input  logic [         3:0] awid,
    input  logic [        31:0] awaddr,
    input  logic [         7:0] awlen,
    input  logic [         2:0] awsize,
    input  logic [         1:0] awburst,
    input  logic                awvalid,
    output logic                awready,
    input  logic [  DATA_W-1:0] wdata,
    input  logic [DATA_W/8-1:0] wstrb,
    input  logic                wlast,
    input  logic                wvalid,
    output logic                wready,
    output logic [         3:0] bid,
    output logic [         1:0] bresp,
    output logic                bvalid,
    input  logic                bready,
    input  logic [         3:0] arid,
    input  logic [        31:0] araddr,
    input  logic [         7:0] arlen,
    input  logic [         2:0] arsize,
    input  logic [         1:0] arburst,
    input  logic                arvalid,
    output logic                arready,
    output logic [         3:0] rid,
    output logic [  DATA_W-1:0] rdata,
    output logic [         1:0] rresp,
    output logic                rlast,
    output logic                rvalid,
    input  logic                rready
);

  localparam int LOW = $clog2(DATA_W / 8), WORDS = 32'(SIZE >> LOW);
  localparam logic [5:0] ACCEPTED = 32;  // Bursts under way, in each direction.

  logic [DATA_W-1:0] words[WORDS];
  logic [31:0] noise, now;
  // For each burst: {when it is due, its first word, its length less one, its ID}.
  /* verilator lint_off UNUSEDSIGNAL */
  logic [75:0] reads[64], writes[64], read, write, answer;
  /* verilator lint_on UNUSEDSIGNAL */
  logic [5:0] reads_in, reads_out, writes_in, writes_done, writes_out;
  logic [7:0] read_beat, write_beat;
  logic [47:0] waiting_read, waiting_write;
  logic [DATA_W:0] waiting_word;
  logic [4:0] pauses;
  logic [2:0] waits;
  /* verilator lint_off PROCASSINIT */  // These outlast a reset.
  logic has_started = 1'b0, has_complained = 1'b0;
  /* verilator lint_on PROCASSINIT */
  logic takes_word;

  assign {base, aresetn, bresp, rresp} = {BASE, has_started, 4'b0};
  assign read = reads[reads_out];
  assign write = writes[writes_done];
  assign answer = writes[writes_out];
  assign arready = aresetn && 6'(reads_in - reads_out) < ACCEPTED && !pauses[0];
  assign awready = aresetn && 6'(writes_in - writes_out) < ACCEPTED && !pauses[1];
  assign wready = aresetn && writes_done != writes_in && !pauses[2];
  assign takes_word = wvalid && wready;

  function automatic logic [31:0] shaken(input logic [31:0] state);
    logic [31:0] first, second;
    first = state ^ state << 13;
    second = first ^ first >> 17;
    return second ^ second << 5;
  endfunction

  function automatic logic is_legal(input logic [31:0] address, input logic [7:0] length,
                                    input logic [4:0] shape);
    logic [32:0] bytes;
    bytes = 33'(length) + 33'd1 << LOW;
    return (shape == {3'(LOW), 2'b01} && address[LOW-1:0] == 0 && address >= BASE
            && 33'(address - BASE) + bytes <= SIZE && 33'(address[11:0]) + bytes <= 4096) === 1'b1;
  endfunction

  task automatic check(input logic holds, input string rule);
    if (holds !== 1'b1 && !has_complained) $display("%%Error: %s: %s", NAME, rule);
    if (holds !== 1'b1) has_complained <= 1'b1;
  endtask

  always @(posedge clk) begin
    {noise, now} <= {shaken(noise), now + 1'b1};
    pauses <= {noise[24+:6] < chance, noise[18+:6] < chance,
               noise[12+:6] < chance, noise[6+:6] < chance, noise[5:0] < chance};
    if (rst === 1'b0) has_started <= 1'b1;

    if (arvalid && arready) begin
      reads[reads_in] <= {now + 32'(LATENCY), araddr - BASE >> LOW, arlen, arid};
      reads_in <= reads_in + 1'b1;
    end
    if (!rvalid || rready) begin
      rvalid <= 1'b0;
      if (reads_out != reads_in && $signed(now - read[75:44]) >= 0
          && !pauses[3] && !takes_word) begin
        {rvalid, rid, rlast} <= {1'b1, read[3:0], read_beat == read[11:4]};
        rdata <= words[read[43:12]+32'(read_beat)];
        read_beat <= read_beat == read[11:4] ? '0 : read_beat + 1'b1;
        if (read_beat == read[11:4]) reads_out <= reads_out + 1'b1;
      end
    end

    if (awvalid && awready) begin
      writes[writes_in] <= {now + 32'(LATENCY), awaddr - BASE >> LOW, awlen, awid};
      writes_in <= writes_in + 1'b1;
    end
    if (takes_word) begin
      words[write[43:12]+32'(write_beat)] <= wdata;
      write_beat <= wlast ? '0 : write_beat + 1'b1;
      if (wlast) writes_done <= writes_done + 1'b1;
    end
    if (!bvalid || bready) begin
      {bvalid, bid} <= {1'b0, answer[3:0]};
      if (writes_out != writes_done && $signed(now - answer[75:44]) >= 0 && !pauses[4]) begin
        {bvalid, writes_out} <= {1'b1, writes_out + 1'b1};
      end
    end

    waits <= {arvalid && !arready, awvalid && !awready, wvalid && !wready};
    {waiting_read, waiting_write} <= {arid, araddr, arlen, 4'b0, awid, awaddr, awlen, 4'b0};
    waiting_word <= {wlast, wdata};
    if (aresetn) begin
      check(^{arvalid, awvalid, wvalid, rready, bready} !== 1'bx, "a handshake was X or Z");
      check(!arvalid || is_legal(araddr, arlen, {arsize, arburst}), "a read was out of bounds");
      check(!awvalid || is_legal(awaddr, awlen, {awsize, awburst}), "a write was out of bounds");
      check(!takes_word || (&wstrb && wlast == (write_beat == write[11:4])), "a burst was broken");
      check(!waits[2] || (arvalid && waiting_read === {arid, araddr, arlen, 4'b0}), "ar changed");
      check(!waits[1] || (awvalid && waiting_write === {awid, awaddr, awlen, 4'b0}), "aw changed");
      check(!waits[0] || (wvalid && waiting_word === {wlast, wdata}), "w changed");
      check(!memory_error, "memory_error was raised with no cause");
    end else begin
      {noise, now, pauses, waits, rvalid, bvalid, read_beat, write_beat} <= {seed, 58'd0};
      {reads_in, reads_out, writes_in, writes_done, writes_out} <= '0;
    end
  end

endmodule
