// What the cores with a pyramid search share: their own memory of the latest pictures, the search
// in it, and a place on its bus for one more row_fetch. After a change of size, reset it.
//
// The memory has eight slots of 2 * MAX_WIDTH * MAX_HEIGHT cells. Each 2,048 cells are a tile of
// 128 columns and 16 rows, so that a block's rows lie in few pages of a DRAM.
module pyramid_memory
  import goldpel_pkg::*, pyramid_pkg::*;
#(
    parameter int COMPONENTS = 1,
    parameter int DEPTH = 8,
    parameter int MAX_WIDTH = 2048,
    parameter int MAX_HEIGHT = 1024,
    parameter bit SEARCHES = 1,
    parameter int MAX_BLOCKS = 8192,  // These four: see pyramid_search.
    parameter int RANGE_X = 192,
    parameter int RANGE_Y = 64,
    parameter int WINDOW = 4,
    parameter bit RUNS_ON = 0,  // Surplus lines are no fault.
    localparam int PIXEL_W = COMPONENTS * DEPTH, CELL_W = cell_width_of(PIXEL_W),
    localparam int DATA_W = WORD_PIXELS * CELL_W, WORD_W = WORD_PIXELS * PIXEL_W
) (
    input  logic                   clk,
    input  logic                   rst,
    input  logic                   hold,         // No further picture may start.
    output logic                   is_flushing,  // The reset of all that uses it.
    input  logic [           31:0] base,
    input  logic [     SIZE_W-1:0] last_x,
    input  logic [     SIZE_W-1:0] last_y,

    input  logic [whole_bytes(PIXEL_W)-1:0] tdata,  // Each picture, once.
    input  logic                   tvalid,
    output logic                   tready,
    input  logic                   tuser,
    input  logic                   tlast,
    output logic [   STATUS_W-1:0] status,       // Faults and BUSY; see goldpel_pkg.
    output logic [            3:0] stored,       // Pictures so far.
    input  logic [            3:0] position,     // The oldest that is still needed.

    /* verilator lint_off UNUSEDSIGNAL */  // With no search.
    input  logic                   is_due,       // These seven: see pyramid_search.
    input  logic                   moves_on,
    output logic                   taken,
    input  logic [    FINE_BITS:0] phase,
    output logic [     NEWS_W-1:0] news,
    output logic                   news_valid,
    input  logic                   news_ready,
    /* verilator lint_on UNUSEDSIGNAL */

    input  logic [    WHERE_W-1:0] where,        // These five: see row_fetch.
    input  logic                   wants,
    output logic                   granted,
    output logic [     WORD_W-1:0] word,
    output logic                   arrives,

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
    output logic                   memory_error,
    input  logic                   m_axi_aresetn
);

  parameter_check #(
      .HOLDS(is_power_of_two(MAX_WIDTH) && MAX_WIDTH >= 256),
      .MESSAGE("MAX_WIDTH must be a power of two, and at least 256")
  ) check_max_width ();
  parameter_check #(
      .HOLDS(is_power_of_two(MAX_HEIGHT) && MAX_HEIGHT >= 16),
      .MESSAGE("MAX_HEIGHT must be a power of two, and at least 16")
  ) check_max_height ();

  localparam int ROW_W = $clog2(MAX_HEIGHT) + 1, LINE_W = $clog2(MAX_WIDTH) - LINE_BITS;
  localparam int INDEX_W = 3 + ROW_W + LINE_W, READERS = SEARCHES ? 3 : 1;

  // Each halving's rows follow those of the level before.
  function automatic logic [INDEX_W-1:0] index_of(input logic [WHERE_W-1:0] line);
    logic [ROW_W-1:0] row;
    row = ~({ROW_W{1'b1}} >> 3'(line >> 21)) | ROW_W'(13'(line >> 8));
    return {3'(line >> 24), row[ROW_W-1:4], (LINE_W - 2)'(line >> 2), row[3:0], 2'(line)};
  endfunction

  logic [READERS*WHERE_W-1:0] places;
  logic [READERS*INDEX_W-1:0] indices;
  logic [READERS-1:0] all_wants, all_granted, all_arrives;
  /* verilator lint_off UNUSEDSIGNAL */  // The bits that pad a cell.
  logic [DATA_W-1:0] cells;
  /* verilator lint_on UNUSEDSIGNAL */
  logic [PIXEL_W-1:0] pixel;
  logic [WHERE_W-1:0] cell_where;
  logic [STATUS_W-1:0] writer_status;
  logic [3:0] held;
  logic has_room, cell_ends, cell_valid, cell_ready, is_written;

  assign {places[WHERE_W-1:0], all_wants[0]} = {where, wants};
  assign {granted, arrives} = {all_granted[0], all_arrives[0]};
  assign status = writer_status | STATUS_W'(is_flushing) << BUSY;

  always_ff @(posedge clk) {held, has_room} <= {stored - position, held < 7 && !hold};

  for (genvar k = 0; k < READERS; k++) begin : reader
    assign indices[k*INDEX_W+:INDEX_W] = index_of(places[k*WHERE_W+:WHERE_W]);
  end
  for (genvar k = 0; k < WORD_PIXELS; k++) begin : unpacked
    assign word[k*PIXEL_W+:PIXEL_W] = cells[k*CELL_W+:PIXEL_W];
  end

  pyramid_writer #(
      .COMPONENTS(COMPONENTS), .DEPTH(DEPTH), .MAX_WIDTH(MAX_WIDTH), .HALVES(SEARCHES),
      .RUNS_ON(RUNS_ON)
  ) writer (
      .clk, .rst(rst || is_flushing), .last_x, .last_y, .tdata, .tvalid, .tready, .tuser, .tlast,
      .status(writer_status), .has_room, .stored, .cell_data(pixel), .cell_where,
      .cell_ends, .cell_valid, .cell_ready, .is_written
  );
  memory_master #(
      .CELL_W(CELL_W), .DATA_W(DATA_W), .BURST(2), .INDEX_W(INDEX_W), .READERS(READERS)
  ) master (
      .clk, .rst, .bus_rst(!m_axi_aresetn), .is_flushing, .base, .cell_data(CELL_W'(pixel)),
      .cell_index(index_of(cell_where)), .cell_ends, .cell_valid, .cell_ready, .is_written,
      .m_axi_awid, .m_axi_awaddr, .m_axi_awlen, .m_axi_awsize, .m_axi_awburst, .m_axi_awvalid,
      .m_axi_awready, .m_axi_wdata, .m_axi_wstrb, .m_axi_wlast, .m_axi_wvalid, .m_axi_wready,
      .m_axi_bid, .m_axi_bresp, .m_axi_bvalid, .m_axi_bready, .m_axi_arid, .m_axi_araddr,
      .m_axi_arlen, .m_axi_arsize, .m_axi_arburst, .m_axi_arvalid, .m_axi_arready, .m_axi_rid,
      .m_axi_rdata, .m_axi_rresp, .m_axi_rlast, .m_axi_rvalid, .m_axi_rready, .memory_error,
      .indices, .wants(all_wants), .granted(all_granted), .word(cells), .arrives(all_arrives)
  );

  if (SEARCHES) begin : searching
    logic [8*WORD_PIXELS-1:0] guides;

    for (genvar k = 0; k < WORD_PIXELS; k++) begin : guide
      assign guides[8*k+:8] = cells[k*CELL_W+DEPTH-8+:8];
    end

    pyramid_search #(
        .MAX_WIDTH(MAX_WIDTH), .MAX_BLOCKS(MAX_BLOCKS), .RANGE_X(RANGE_X), .RANGE_Y(RANGE_Y),
        .WINDOW(WINDOW)
    ) search (
        .clk, .rst(is_flushing), .last_x, .last_y, .stored, .is_due, .moves_on, .taken, .phase,
        .news, .news_valid, .news_ready, .where(places[WHERE_W+:2*WHERE_W]),
        .wants(all_wants[2:1]), .granted(all_granted[2:1]), .word(guides),
        .arrives(all_arrives[2:1])
    );
  end else begin : following
    assign {taken, news, news_valid} = '0;
  end

endmodule
