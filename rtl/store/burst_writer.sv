// The write side of memory_master: packs cells into words, and words into whole bursts.
// A burst is offered only once all its words are queued, so it never holds up the memory.
module burst_writer #(
    parameter int CELL_W = 8,
    parameter int DATA_W = 64,
    parameter int BURST = 16,
    parameter int INDEX_W = 17
) (
    input  logic               clk,
    input  logic               bus_rst,      // Drops everything.
    input  logic               is_flushing,  // Drops a burst that is not whole.
    input  logic [       31:0] base,
    input  logic [ CELL_W-1:0] cell_data,
    input  logic [INDEX_W-1:0] cell_index,   // Of its burst in the memory.
    input  logic               cell_ends,    // Zeros fill the rest of that burst.
    input  logic               cell_valid,
    output logic               cell_ready,
    output logic               is_written,   // The memory has answered all but the last clock's.

    output logic [       31:0] m_axi_awaddr,
    output logic               m_axi_awvalid,
    input  logic               m_axi_awready,
    output logic [ DATA_W-1:0] m_axi_wdata,
    output logic               m_axi_wlast,
    output logic               m_axi_wvalid,
    input  logic               m_axi_wready,
    input  logic               m_axi_bvalid
);

  localparam int CELLS = DATA_W / CELL_W, PLACE_W = $clog2(CELLS * BURST);
  localparam int QUEUED = 16, COUNT_W = $clog2(QUEUED);  // Bursts. Half of that is slack.

  logic [DATA_W-1:0] word;
  logic [INDEX_W-1:0] index;
  logic [PLACE_W-1:0] place;
  logic [$clog2(BURST)-1:0] sent;
  logic [COUNT_W-1:0] unanswered, unsent;
  logic [31:0] address;
  logic has_room, is_padding, packs, word_valid, closes, address_valid, has_word, is_due, clears;
  logic [1:0] unused_ready;

  assign cell_ready = has_room && !is_padding;
  assign packs = has_room && (is_padding || cell_valid);
  assign is_due = unsent != 0;
  assign {m_axi_wvalid, m_axi_wlast} = {has_word && is_due, &sent};
  assign clears = bus_rst || (is_flushing && is_written);

  always_ff @(posedge clk) begin
    has_room <= !unanswered[COUNT_W-1];
    word_valid <= packs && (place | ~PLACE_W'(CELLS - 1)) == '1;
    closes <= packs && place == '1;
    if (cell_valid && cell_ready) index <= cell_index;
    if (packs) begin
      word <= DATA_W'({is_padding ? CELL_W'(0) : cell_data, word} >> CELL_W);
      {place, is_padding} <= {place + 1'b1, (is_padding || cell_ends) && place != '1};
    end
    {address, address_valid} <= {base + (32'(index) << $clog2(BURST * DATA_W / 8)), closes};

    if (m_axi_wvalid && m_axi_wready) sent <= sent + 1'b1;
    unsent <= unsent + COUNT_W'(closes) - COUNT_W'(m_axi_wvalid && m_axi_wready && m_axi_wlast);
    unanswered <= unanswered + COUNT_W'(closes) - COUNT_W'(m_axi_bvalid);
    is_written <= unanswered == 0 && !(packs || closes || is_padding);

    if (is_flushing || bus_rst) {place, is_padding, word_valid, closes} <= '0;
    if (bus_rst) {sent, unsent, unanswered, address_valid} <= '0;
  end

  stream_fifo #(.WIDTH(DATA_W), .DEPTH(QUEUED * BURST)) words (
      .clk, .rst(clears), .in_data(word), .in_valid(word_valid), .in_ready(unused_ready[0]),
      .out_data(m_axi_wdata), .out_valid(has_word), .out_ready(m_axi_wready && is_due)
  );
  stream_fifo #(.WIDTH(32), .DEPTH(QUEUED)) addresses (
      .clk, .rst(bus_rst), .in_data(address), .in_valid(address_valid), .in_ready(unused_ready[1]),
      .out_data(m_axi_awaddr), .out_valid(m_axi_awvalid), .out_ready(m_axi_awready)
  );

endmodule
