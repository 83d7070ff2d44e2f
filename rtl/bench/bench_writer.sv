// Plays a set's register writes into an AXI4-Lite port. Each line of FILE is a mode, an address
// and a value. A mode's writes wait until the sources have sent all the modes before it.
module bench_writer #(
    parameter FILE = ""
) (
    input  logic        clk,
    input  logic        rst,
    input  logic        caught_up,
    output logic [15:0] mode,  // Of the write that is next; past the last, 16'hffff.
    output logic        failed,
    output logic [11:0] s_axi_awaddr,
    output logic        s_axi_awvalid,
    input  logic        s_axi_awready,
    output logic [31:0] s_axi_wdata,
    output logic        s_axi_wvalid,
    input  logic        s_axi_wready,
    input  logic [ 1:0] s_axi_bresp,
    input  logic        s_axi_bvalid
);

  integer file;
  logic is_loaded, is_sent;

  initial file = $fopen(FILE, "r");

  always @(posedge clk) begin : play
    /* verilator lint_off UNUSEDSIGNAL */  // An address has a spare digit.
    logic [63:0] line;
    /* verilator lint_on UNUSEDSIGNAL */

    if (s_axi_awready) s_axi_awvalid <= 1'b0;
    if (s_axi_wready) s_axi_wvalid <= 1'b0;
    if (rst) begin
      {mode, failed, is_loaded, is_sent, s_axi_awvalid, s_axi_wvalid} <= '0;
    end else if (!is_loaded) begin
      if ($fscanf(file, "%h\n", line) != 1) line = '1;
      {mode, s_axi_awaddr, s_axi_wdata, is_loaded} <= {line[63:48], line[43:0], 1'b1};
    end else if (!is_sent) begin
      if (caught_up && mode != '1) {is_sent, s_axi_awvalid, s_axi_wvalid} <= '1;
    end else if (s_axi_bvalid) begin
      {is_loaded, is_sent, failed} <= {2'b00, failed || s_axi_bresp !== 2'b00};
    end
  end

endmodule
