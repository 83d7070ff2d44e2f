// Stands for a processor on a motion_mailbox. It reads the registers until a field waits. It then
// has the memory dumped, runs the firmware on both as a program, and writes what that gives.
module bench_processor #(
    parameter NAME = "mailbox",  // Of its files.
    parameter BYTES = "32768"  // Of the memory.
) (
    input  logic        clk,
    input  logic        rst,
    output logic        dumps,  // The memory is to be written to NAME.memory.
    output logic        aresetn,
    output logic [11:0] awaddr,
    output logic        awvalid,
    input  logic        awready,
    output logic [31:0] wdata,
    output logic [ 3:0] wstrb,
    output logic        wvalid,
    input  logic        wready,
    input  logic [ 1:0] bresp,
    input  logic        bvalid,
    output logic        bready,
    output logic [11:0] araddr,
    output logic        arvalid,
    input  logic        arready,
    input  logic [31:0] rdata,
    input  logic [ 1:0] rresp,
    input  logic        rvalid,
    output logic        rready
);

  // The steps before DUMP read a word each. Those after RUN write the model, and last word 0.
  localparam logic [3:0] DUMP = 5, RUN = 6, LAST = 13;

  logic [31:0] words[11];
  logic [3:0] step, word;
  logic is_open;

  assign word = step < DUMP ? step : step == LAST ? 4'd0 : step - 4'd2;
  assign {awaddr, araddr, wdata} = {{2{6'd0, word, 2'd0}}, words[word]};
  assign {aresetn, wstrb, bready, rready} = {!rst, 6'h3f};
  assign dumps = !rst && step == DUMP;

  always @(posedge clk) begin
    if (arready) arvalid <= 1'b0;
    if (awready) awvalid <= 1'b0;
    if (wready) wvalid <= 1'b0;
    if (rst) begin
      {step, is_open, arvalid, awvalid, wvalid} <= '0;
    end else if (step == DUMP || step == RUN) begin
      step <= step + 1'b1;
`ifdef VERILATOR
      if (step == RUN) begin
        $writememh({NAME, ".asked"}, words);
        if ($system({"./firmware.run ", NAME, ".asked ", NAME, ".memory ", NAME, ".given ", BYTES})
            != 0) $error("the firmware failed");
        $readmemh({NAME, ".given"}, words);
      end
`endif
    end else if (!is_open) begin
      {is_open, arvalid, awvalid, wvalid} <= {1'b1, step < DUMP, {2{step > RUN}}};
    end else if (rvalid || bvalid) begin
      if ((rvalid ? rresp : bresp) != 0) $error("the mailbox refused an access");
      if (rvalid) words[word] <= rdata;
      {step, is_open} <= {step == LAST || (step == 0 && !rdata[0]) ? 4'd0 : step + 1'b1, 1'b0};
    end
  end

endmodule
