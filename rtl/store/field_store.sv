// Keeps the latest pictures in memory, and gives each with its neighbours in time on PORTS ports.
//
// The memory from `base` holds eight slots of 2 ** SLOT_BITS bytes. A beat takes up the next power
// of two in bytes. `base` has to be a multiple of 4096. After a change of any setting, reset it.
//
// `rst` alone leaves the bus in order: the video stops at once, and the bursts under way are
// finished before it starts again. Only together with `m_axi_aresetn` does it drop them.
//
// Latency: a whole picture, and as many more as a port looks ahead.
// Rate: a beat a clock on each port, if the memory keeps up.
module field_store
  import goldpel_pkg::*;
#(
    parameter int WIDTH = 8,  // Of all the beat's pixels.
    parameter int PIXELS = 1,
    parameter int PORTS = 4,
    // A signed hex digit for each port, the first lowest: how much later its picture is. The last
    // row is the usual one; those before it serve the first pictures, which have no past.
    parameter int ROWS = 3,
    parameter logic [ROWS*PORTS*4-1:0] OFFSETS = 48'h1fe0_1f20_1320,
    parameter int DATA_W = 64,
    parameter int SLOT_BITS = 21,
    parameter int PERIOD_W = 20,
    parameter bit TOP_FID = 0,
    // Further ports, after those, which are a group of their own and so may run ahead of them.
    parameter int TAPS = 0,
    parameter int TAP_ROWS = 1,
    parameter logic [TAP_ROWS*larger(TAPS, 1)*4-1:0] TAP_OFFSETS = '0,
    parameter bit TAPS_REPEAT = 0,  // Their pictures too come once for each output.
    parameter bit SHOWS_SENDING = 0,  // BUSY also stands for pictures that are on their way out.
    localparam int BUS_W = whole_bytes(WIDTH), ALL = PORTS + TAPS
) (
    input  logic                   clk,
    input  logic                   rst,           // Synchronous, active high.
    input  logic [           31:0] base,          // The memory's first byte.
    input  logic [     SIZE_W-1:0] width,         // Pixels in a line.
    input  logic [     SIZE_W-1:0] height,        // Lines in a frame.
    input  logic                   interlaced,    // Frames come as two fields.
    input  logic [   PERIOD_W-1:0] period,        // See rate_follower.
    input  logic [   PERIOD_W-1:0] period_unit,   // The denominator of `period`.

    input  logic [      BUS_W-1:0] s_axis_tdata,  // Pixels, the leftmost lowest.
    input  logic                   s_axis_tvalid,
    output logic                   s_axis_tready,
    input  logic [            0:0] s_axis_tuser,  // Start of frame.
    input  logic                   s_axis_tlast,  // End of line.
    input  logic                   s_axis_fid,    // TOP_FID in a top field.

    output logic [  ALL*BUS_W-1:0] m_axis_tdata,  // A beat of each port, port 0 lowest.
    output logic [        ALL-1:0] m_axis_tvalid,
    input  logic [        ALL-1:0] m_axis_tready,
    output logic [        ALL-1:0] m_axis_tuser,  // Start of frame.
    output logic [        ALL-1:0] m_axis_tlast,  // End of line.
    output logic [        ALL-1:0] m_axis_fid,    // The field; 0 in a frame.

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
    input  logic                   m_axi_rlast,
    input  logic [            1:0] m_axi_bresp,
    input  logic                   m_axi_bvalid,
    output logic                   m_axi_bready,
    output logic [            3:0] m_axi_arid,    // The port that reads.
    output logic [           31:0] m_axi_araddr,  // In bytes.
    output logic [            7:0] m_axi_arlen,
    output logic [            2:0] m_axi_arsize,
    output logic [            1:0] m_axi_arburst,
    output logic                   m_axi_arvalid,
    input  logic                   m_axi_arready,
    input  logic [            3:0] m_axi_rid,
    input  logic [     DATA_W-1:0] m_axi_rdata,
    input  logic [            1:0] m_axi_rresp,
    input  logic                   m_axi_rvalid,
    output logic                   m_axi_rready,

    output logic                   memory_error,  // From a response that was not OKAY, until reset.
    output logic [   STATUS_W-1:0] status,        // Faults and BUSY; see goldpel_pkg.

    // The memory's own reset. Left open, `rst` is taken to reset the memory too.
    input  logic                   m_axi_aresetn `ifndef __ICARUS__ = 1'b0 `endif
);

  parameter_check #(
      .HOLDS(is_power_of_two(DATA_W) && DATA_W >= BUS_W),
      .MESSAGE("DATA_W must be a power of two, and hold a beat")
  ) check_data_w ();
  parameter_check #(
      .HOLDS(PORTS >= 1 && ALL <= 16), .MESSAGE("PORTS must be 1 to 16, with any TAPS")
  ) check_ports ();

  localparam int BURST = 16, INDEX_W = SLOT_BITS - $clog2(BURST * DATA_W / 8);
  localparam int CELL_W = 1 << $clog2(BUS_W), GROUPS = TAPS > 0 ? 2 : 1;

  // An open port is Z on Icarus, which an `if` takes as low.
  function automatic logic is_low(input logic level);
    if (level) return 1'b0;
    return 1'b1;
  endfunction

  logic [ALL*(3+INDEX_W)-1:0] places;
  logic [ALL*3-1:0] slots;
  logic [ALL-1:0] sent, wants, granted, arrives;
  logic [GROUPS-1:0] has_room, restarts;
  logic [DATA_W-1:0] word;
  logic [WIDTH-1:0] cell_data;
  logic [INDEX_W-1:0] write_index, last_indices[8];
  logic [STATUS_W-1:0] writer_status;
  logic [7:0] fids;
  logic [2:0] write_slot;
  logic is_flushing, stored, stored_fid, cell_ends, cell_valid, cell_ready, is_written;

  assign status = writer_status | STATUS_W'(is_flushing || (SHOWS_SENDING && !(&restarts))) << BUSY;

  memory_master #(
      .CELL_W(CELL_W), .DATA_W(DATA_W), .BURST(BURST), .INDEX_W(3 + INDEX_W), .READERS(ALL)
  ) master (
      .clk, .rst, .bus_rst(rst && is_low(m_axi_aresetn)), .is_flushing, .base,
      .cell_data(CELL_W'(cell_data)), .cell_index({write_slot, write_index}), .cell_ends,
      .cell_valid, .cell_ready, .is_written,
      .m_axi_awid, .m_axi_awaddr, .m_axi_awlen, .m_axi_awsize, .m_axi_awburst, .m_axi_awvalid,
      .m_axi_awready, .m_axi_wdata, .m_axi_wstrb, .m_axi_wlast, .m_axi_wvalid, .m_axi_wready,
      .m_axi_bid, .m_axi_bresp, .m_axi_bvalid, .m_axi_bready, .m_axi_arid, .m_axi_araddr,
      .m_axi_arlen, .m_axi_arsize, .m_axi_arburst, .m_axi_arvalid, .m_axi_arready, .m_axi_rid,
      .m_axi_rdata, .m_axi_rresp, .m_axi_rlast, .m_axi_rvalid, .m_axi_rready, .memory_error,
      .indices(places), .wants, .granted, .word, .arrives
  );
  store_writer #(
      .WIDTH(WIDTH), .PIXELS(PIXELS), .PLACE_BITS($clog2(BURST * DATA_W / CELL_W)),
      .INDEX_W(INDEX_W), .TOP_FID(TOP_FID)
  ) writer (
      .clk, .rst(rst || is_flushing), .width, .height, .interlaced,
      .s_axis_tdata, .s_axis_tvalid, .s_axis_tready, .s_axis_tuser, .s_axis_tlast, .s_axis_fid,
      .status(writer_status), .has_room(&has_room), .stored, .stored_fid, .cell_data,
      .cell_index(write_index), .cell_ends, .cell_valid, .cell_ready, .is_written
  );

  always_ff @(posedge clk) begin
    if (stored) last_indices[write_slot] <= write_index;
    if (stored) {fids[write_slot], write_slot} <= {stored_fid, write_slot + 1'b1};
    if (is_flushing) write_slot <= '0;
  end

  store_schedule #(.PORTS(PORTS), .ROWS(ROWS), .OFFSETS(OFFSETS), .PERIOD_W(PERIOD_W)) schedule (
      .clk, .rst(is_flushing), .period, .period_unit, .stored, .has_room(has_room[0]),
      .slots(slots[0+:3*PORTS]), .restart(restarts[0]), .sent(&sent[0+:PORTS])
  );

  if (TAPS > 0) begin : tapped
    store_schedule #(
        .PORTS(TAPS), .ROWS(TAP_ROWS), .OFFSETS(TAP_OFFSETS), .PERIOD_W(PERIOD_W)
    ) schedule (
        .clk, .rst(is_flushing), .period(TAPS_REPEAT ? period : PERIOD_W'(1)),
        .period_unit(TAPS_REPEAT ? period_unit : PERIOD_W'(1)), .stored, .has_room(has_room[1]),
        .slots(slots[3*PORTS+:3*TAPS]), .restart(restarts[1]), .sent(&sent[PORTS+:TAPS])
    );
  end

  for (genvar p = 0; p < ALL; p++) begin : port
    localparam int GROUP = p < PORTS ? 0 : 1;

    logic [2:0] slot;
    logic [INDEX_W-1:0] index, own_last;
    logic [SIZE_W-1:0] lines;
    logic fid;

    assign slot = slots[3*p+:3];
    assign places[p*(3+INDEX_W)+:3+INDEX_W] = {slot, index};

    always_ff @(posedge clk) begin
      {fid, own_last} <= {fids[slot], last_indices[slot]};
      lines <= picture_lines(height, interlaced, fid != TOP_FID);
    end

    store_reader #(
        .WIDTH(WIDTH), .PIXELS(PIXELS), .DATA_W(DATA_W), .BURST(BURST), .INDEX_W(INDEX_W)
    ) reader (
        .clk, .rst(rst || is_flushing), .restart(restarts[GROUP]), .width, .lines, .fid,
        .last_index(own_last), .index, .wants(wants[p]), .granted(granted[p]), .word,
        .arrives(arrives[p]), .sent(sent[p]),
        .m_axis_tdata(m_axis_tdata[p*BUS_W+:BUS_W]), .m_axis_tvalid(m_axis_tvalid[p]),
        .m_axis_tready(m_axis_tready[p]), .m_axis_tuser(m_axis_tuser[p]),
        .m_axis_tlast(m_axis_tlast[p]), .m_axis_fid(m_axis_fid[p])
    );
  end

endmodule
