// An AXI4 master for one writer and several readers, who address whole bursts from `base`.
//
// `rst` leaves the bus in order: `is_flushing` follows it, and lasts until the memory has answered
// every burst under way. It is the reset of whoever uses the master. Only `bus_rst` drops bursts.
module memory_master #(
    parameter int CELL_W = 8,  // A power of two.
    parameter int DATA_W = 64,
    parameter int BURST = 16,
    parameter int INDEX_W = 17,
    parameter int READERS = 2  // Each may have 512 bursts under way.
) (
    input  logic                       clk,
    input  logic                       rst,
    input  logic                       bus_rst,     // The memory is in reset.
    output logic                       is_flushing,
    input  logic [               31:0] base,        // The memory's first byte.

    input  logic [         CELL_W-1:0] cell_data,   // These six: see burst_writer.
    input  logic [        INDEX_W-1:0] cell_index,
    input  logic                       cell_ends,
    input  logic                       cell_valid,
    output logic                       cell_ready,
    output logic                       is_written,

    input  logic [READERS*INDEX_W-1:0] indices,     // The burst that each reader wants.
    input  logic [        READERS-1:0] wants,       // It has room for that burst.
    output logic [        READERS-1:0] granted,     // The burst has been asked for.
    output logic [         DATA_W-1:0] word,        // From the memory.
    output logic [        READERS-1:0] arrives,     // That word is this reader's next.

    output logic [            3:0] m_axi_awid,
    output logic [           31:0] m_axi_awaddr,  // In bytes.
    output logic [            7:0] m_axi_awlen,
    output logic [            2:0] m_axi_awsize,
    output logic [            1:0] m_axi_awburst,
    output logic                   m_axi_awvalid,
    input  logic                   m_axi_awready,
    output logic [     DATA_W-1:0] m_axi_wdata,
    output logic [   DATA_W/8-1:0] m_axi_wstrb,
    output logic                   m_axi_wlast,
    output logic                   m_axi_wvalid,
    input  logic                   m_axi_wready,
    input  logic [            3:0] m_axi_bid,
    input  logic [            1:0] m_axi_bresp,
    input  logic                   m_axi_bvalid,
    output logic                   m_axi_bready,
    output logic [            3:0] m_axi_arid,
    output logic [           31:0] m_axi_araddr,  // In bytes.
    output logic [            7:0] m_axi_arlen,
    output logic [            2:0] m_axi_arsize,
    output logic [            1:0] m_axi_arburst,
    output logic                   m_axi_arvalid,
    input  logic                   m_axi_arready,
    input  logic [            3:0] m_axi_rid,
    input  logic [     DATA_W-1:0] m_axi_rdata,
    input  logic [            1:0] m_axi_rresp,
    input  logic                   m_axi_rlast,
    input  logic                   m_axi_rvalid,
    output logic                   m_axi_rready,

    output logic                   memory_error  // From a response that was not OKAY, until reset.
);

  localparam logic [12:0] BURST_SHAPE = {8'(BURST - 1), 3'($clog2(DATA_W / 8)), 2'b01};

  logic [3:0] unused_id;  // Writes have one ID, and each reader its own.

  assign {m_axi_awlen, m_axi_awsize, m_axi_awburst, m_axi_awid} = {BURST_SHAPE, 4'd0};
  assign {m_axi_arlen, m_axi_arsize, m_axi_arburst} = BURST_SHAPE;
  assign {m_axi_wstrb, m_axi_bready, m_axi_rready} = '1;
  assign unused_id = m_axi_bid;

  burst_writer #(.CELL_W(CELL_W), .DATA_W(DATA_W), .BURST(BURST), .INDEX_W(INDEX_W)) writer (
      .clk, .bus_rst, .is_flushing, .base, .cell_data, .cell_index, .cell_ends,
      .cell_valid(cell_valid && !is_flushing), .cell_ready, .is_written, .m_axi_awaddr,
      .m_axi_awvalid, .m_axi_awready, .m_axi_wdata, .m_axi_wlast, .m_axi_wvalid, .m_axi_wready,
      .m_axi_bvalid
  );

  // The readers take turns at the address channel.
  logic [READERS-1:0] turn;
  logic [INDEX_W+3:0] request;
  logic [$clog2(512*READERS):0] unanswered;
  logic has_room, has_request, is_free, was_asked, was_answered, is_read;

  for (genvar k = 0; k < READERS; k++) begin : reader
    logic [INDEX_W+3:0] own, so_far;

    assign own = turn[k] ? {4'(k), indices[k*INDEX_W+:INDEX_W]} : '0;

    if (k == 0) begin : first
      assign so_far = own;
    end else begin : further
      assign so_far = own | reader[k-1].so_far;
    end
  end

  assign granted = has_room ? turn & wants : '0;
  assign is_free = !m_axi_arvalid || m_axi_arready;

  skid_buffer #(.WIDTH(INDEX_W + 4)) slice (
      .clk, .rst(is_flushing || bus_rst), .in_data(reader[READERS-1].so_far),
      .in_valid(|(turn & wants)), .in_ready(has_room), .out_data(request),
      .out_valid(has_request), .out_ready(is_free)
  );

  always_ff @(posedge clk) begin
    if (has_room) turn <= turn << 1 | turn >> READERS - 1;
    if (is_free) begin
      {m_axi_arid, m_axi_arvalid} <= {request[INDEX_W+:4], has_request && !is_flushing};
      m_axi_araddr <= base + (32'(request[INDEX_W-1:0]) << $clog2(BURST * DATA_W / 8));
    end
    word <= m_axi_rdata;
    arrives <= m_axi_rvalid ? READERS'(1) << m_axi_rid : '0;

    {was_asked, was_answered} <= {m_axi_arvalid && m_axi_arready, m_axi_rvalid && m_axi_rlast};
    unanswered <= unanswered + $bits(unanswered)'(was_asked) - $bits(unanswered)'(was_answered);
    is_read <= is_flushing && unanswered == 0 && !(m_axi_arvalid || was_asked);
    is_flushing <= rst || bus_rst || (is_flushing && !(is_written && is_read));

    if (m_axi_bvalid && m_axi_bresp != 0 || m_axi_rvalid && m_axi_rresp != 0) memory_error <= 1'b1;
    if (is_flushing) {turn, memory_error} <= {READERS'(1), 1'b0};
    if (bus_rst) {m_axi_arvalid, was_asked, was_answered, unanswered, is_read} <= '0;
  end

endmodule
