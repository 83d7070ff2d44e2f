// deinterlace=trained-mc: deinterlace_trained, and a second filter over fields that follow the
// motion. It keeps the fields that come on `ahead` in a memory of its own, searches between them,
// and fetches along the vectors. After a change of size, reset it.
//
// Latency: the next two fields, and about two more for storing and searching.
// Rate: just over 1 clock an output pixel, which is the search's time.
module deinterlace_trained_mc
  import goldpel_pkg::*, film_pkg::*, pyramid_pkg::*, trained_pkg::*;
#(
    parameter int COMPONENTS = 1,
    parameter int DEPTH = 8,
    parameter int MAX_WIDTH = 2048,
    parameter int MAX_HEIGHT = 1024,  // Of a field.
    parameter int MAX_BLOCKS = 8192,  // See block_walker.
    parameter int RANGE_X = 256,  // The longest vector over two fields, in their pixels and rows.
    parameter int RANGE_Y = 48,
    parameter bit DETECTS = 1,  // Film, in its first component.
    parameter bit FOLLOWS = 0,  // Instead, it weaves as another core says.
    parameter int MOVED = node(SIGNED, DEPTH + 2, 0, HALF_UP, SATURATE),
    parameter int WEIGHT = fixed(SIGNED, 1, 9),
    parameter int TAP_WEIGHT = node(SIGNED, 4, 9, HALF_UP, SATURATE),
    parameter int OUTPUT = node(UNSIGNED, DEPTH, 0, HALF_UP, SATURATE),
    parameter WEIGHTS0_FILE = "",
    parameter WEIGHTS1_FILE = "",
    parameter WEIGHTS2_FILE = "",
    parameter WEIGHTS3_FILE = "",
    parameter WEIGHTS4_FILE = "",
    parameter WEIGHTS5_FILE = "",
    parameter CORRECTION0_FILE = "",
    parameter CORRECTION1_FILE = "",
    parameter CORRECTION2_FILE = "",
    parameter CORRECTION3_FILE = "",
    parameter CORRECTION4_FILE = "",
    parameter CORRECTION5_FILE = "",
    parameter bit TOP_FID = 0,
    localparam int BUS_W = whole_bytes(COMPONENTS * DEPTH), WORD_W = FIELD_TAPS * width_of(WEIGHT),
    localparam int SHORT_W = CORRECTION_TAPS * width_of(WEIGHT),
    localparam int DATA_W = WORD_PIXELS * cell_width_of(COMPONENTS * DEPTH)
) (
    input  logic                clk,
    input  logic                rst,            // Synchronous, active high.
    input  logic                hold,          // No further picture may start on `ahead`.
    input  logic [  SIZE_W-1:0] width,          // Pixels in a line.
    input  logic [  SIZE_W-1:0] height,         // Lines in a frame.
    input  logic [         1:0] keep_fields,    // Which give a frame: bit 0 top, bit 1 bottom.
    input  logic                bank,           // Of the tables, in use.
    input  logic                weights0_we,    // Each table has a write port.
    input  logic [  ADDR_W-1:0] weights0_addr,  // {bank, row}
    input  logic [  WORD_W-1:0] weights0_data,  // A weight for each tap, the first lowest.
    input  logic                weights1_we,
    input  logic [  ADDR_W-1:0] weights1_addr,
    input  logic [  WORD_W-1:0] weights1_data,
    input  logic                weights2_we,
    input  logic [  ADDR_W-1:0] weights2_addr,
    input  logic [  WORD_W-1:0] weights2_data,
    input  logic                weights3_we,
    input  logic [  ADDR_W-1:0] weights3_addr,
    input  logic [  WORD_W-1:0] weights3_data,
    input  logic                weights4_we,
    input  logic [  ADDR_W-1:0] weights4_addr,
    input  logic [  WORD_W-1:0] weights4_data,
    input  logic                weights5_we,
    input  logic [  ADDR_W-1:0] weights5_addr,
    input  logic [  WORD_W-1:0] weights5_data,
    input  logic                correction0_we,
    input  logic [  ADDR_W-1:0] correction0_addr,
    input  logic [ SHORT_W-1:0] correction0_data,
    input  logic                correction1_we,
    input  logic [  ADDR_W-1:0] correction1_addr,
    input  logic [ SHORT_W-1:0] correction1_data,
    input  logic                correction2_we,
    input  logic [  ADDR_W-1:0] correction2_addr,
    input  logic [ SHORT_W-1:0] correction2_data,
    input  logic                correction3_we,
    input  logic [  ADDR_W-1:0] correction3_addr,
    input  logic [ SHORT_W-1:0] correction3_data,
    input  logic                correction4_we,
    input  logic [  ADDR_W-1:0] correction4_addr,
    input  logic [ SHORT_W-1:0] correction4_data,
    input  logic                correction5_we,
    input  logic [  ADDR_W-1:0] correction5_addr,
    input  logic [ SHORT_W-1:0] correction5_data,

    input  logic [   BUS_W-1:0] s_axis_tdata,  // Pixels, the leftmost lowest.
    input  logic                s_axis_tvalid,
    output logic                s_axis_tready,
    input  logic [         0:0] s_axis_tuser,  // Start of frame.
    input  logic                s_axis_tlast,  // End of line.
    input  logic                s_axis_fid,    // TOP_FID in a top field.

    input  logic [   BUS_W-1:0] s_axis_prev2_tdata,  // The field two before.
    input  logic                s_axis_prev2_tvalid,
    output logic                s_axis_prev2_tready,
    input  logic [         0:0] s_axis_prev2_tuser,
    input  logic                s_axis_prev2_tlast,

    input  logic [   BUS_W-1:0] s_axis_prev1_tdata,  // The field before.
    input  logic                s_axis_prev1_tvalid,
    output logic                s_axis_prev1_tready,
    input  logic [         0:0] s_axis_prev1_tuser,
    input  logic                s_axis_prev1_tlast,

    input  logic [   BUS_W-1:0] s_axis_next1_tdata,  // The field after.
    input  logic                s_axis_next1_tvalid,
    output logic                s_axis_next1_tready,
    input  logic [         0:0] s_axis_next1_tuser,
    input  logic                s_axis_next1_tlast,

    input  logic [   BUS_W-1:0] s_axis_next2_tdata,  // The field two after.
    input  logic                s_axis_next2_tvalid,
    output logic                s_axis_next2_tready,
    input  logic [         0:0] s_axis_next2_tuser,
    input  logic                s_axis_next2_tlast,

    input  logic [   BUS_W-1:0] s_axis_ahead_tdata,  // Each field, once.
    input  logic                s_axis_ahead_tvalid,
    output logic                s_axis_ahead_tready,
    input  logic [         0:0] s_axis_ahead_tuser,
    input  logic                s_axis_ahead_tlast,

    input  logic [  FILM_W-1:0] s_film_data,   // With FOLLOWS.
    input  logic                s_film_valid,
    output logic                s_film_ready,
    output logic [  FILM_W-1:0] m_film_data,   // With DETECTS.
    output logic                m_film_valid,
    input  logic                m_film_ready,  // High, if no core follows.

    output logic [   BUS_W-1:0] m_axis_tdata,  // Pixels, padded with zeros.
    output logic                m_axis_tvalid,
    input  logic                m_axis_tready,
    output logic [         0:0] m_axis_tuser,  // Start of frame.
    output logic                m_axis_tlast,  // End of line.
    output logic                m_axis_fid,    // The field; 0 in a frame.

    input  logic [           31:0] base,          // Its memory's first byte: a multiple of 4096.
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
    input  logic                   m_axi_aresetn,  // The memory's own reset.
    output logic                   memory_error,  // From a response that was not OKAY, until reset.

    output logic [STATUS_W-1:0] status         // Faults and BUSY; see goldpel_pkg.
);

  localparam int PIXEL_W = COMPONENTS * DEPTH, COLUMN_W = FIELD_LINES * DEPTH;
  localparam int MOVED_W = 4 * PIXEL_W + 3;

  logic [SIZE_W-1:0] line_width, lines, pairs, last_x, last_y;
  logic [STATUS_W-1:0] memory_status, shell_status;
  logic [NEWS_W-1:0] news;
  logic [WHERE_W-1:0] where;
  logic [WORD_PIXELS*PIXEL_W-1:0] word;
  logic [MOVED_W-1:0] made, moved;
  logic [3:0] stored, position;
  logic is_flushing, news_valid, news_ready, wants, granted, arrives, has_made, takes_made;
  logic unused_taken;

  assign status = memory_status | shell_status;

  // The memory keeps no more of a top field than a bottom one has.
  always_ff @(posedge clk) begin
    {line_width, lines, pairs} <= {width, field_lines(height, 1'b1), field_lines(height, 1'b0)};
    {last_x, last_y} <= {width - 1'b1, field_lines(height, 1'b1) - 1'b1};
  end

  pyramid_memory #(
      .COMPONENTS(COMPONENTS), .DEPTH(DEPTH), .MAX_WIDTH(MAX_WIDTH), .MAX_HEIGHT(MAX_HEIGHT),
      .MAX_BLOCKS(MAX_BLOCKS), .RANGE_X(RANGE_X), .RANGE_Y(RANGE_Y), .WINDOW(5), .RUNS_ON(1)
  ) memory (
      .clk, .rst, .hold, .is_flushing, .base, .last_x, .last_y,
      .tdata(s_axis_ahead_tdata), .tvalid(s_axis_ahead_tvalid), .tready(s_axis_ahead_tready),
      .tuser(s_axis_ahead_tuser), .tlast(s_axis_ahead_tlast), .status(memory_status), .stored,
      .position, .is_due(1'b1), .moves_on(1'b1), .taken(unused_taken), .phase(9'h80), .news,
      .news_valid, .news_ready, .where, .wants, .granted, .word, .arrives,
      .m_axi_awid, .m_axi_awaddr, .m_axi_awlen, .m_axi_awsize, .m_axi_awburst, .m_axi_awvalid,
      .m_axi_awready, .m_axi_wdata, .m_axi_wstrb, .m_axi_wlast, .m_axi_wvalid, .m_axi_wready,
      .m_axi_bid, .m_axi_bresp, .m_axi_bvalid, .m_axi_bready, .m_axi_arid, .m_axi_araddr,
      .m_axi_arlen, .m_axi_arsize, .m_axi_arburst, .m_axi_arvalid, .m_axi_arready, .m_axi_rid,
      .m_axi_rdata, .m_axi_rresp, .m_axi_rlast, .m_axi_rvalid, .m_axi_rready, .memory_error,
      .m_axi_aresetn
  );
  field_mover #(
      .COMPONENTS(COMPONENTS), .DEPTH(DEPTH), .MAX_WIDTH(MAX_WIDTH), .QUEUED(MAX_BLOCKS / 2),
      .MOVED(MOVED)
  ) mover (
      .clk, .rst(is_flushing), .last_x, .last_y, .news, .news_valid, .news_ready, .stored,
      .position, .pixels(made[0+:4*PIXEL_W]), .phase(made[4*PIXEL_W+:3]), .valid(has_made),
      .ready(takes_made), .where, .wants, .granted, .word, .arrives
  );

  /* verilator lint_off UNUSEDSIGNAL */  // Only the middle row's phase.
  logic [3*MOVED_W-1:0] window;
  /* verilator lint_on UNUSEDSIGNAL */
  logic [10*PIXEL_W+2:0] chosen, beside, column;
  logic [COMPONENTS*COLUMN_W-1:0] samples;
  logic [PIXEL_W-1:0] filtered;
  logic [1:0] unused;
  logic restart, bottom, frame_bank, step, is_woven, takes_next;
  logic has_moved, takes_moved, has_window, has_room, beside_valid, beside_ready;

  picture_tap #(.WIDTH(MOVED_W)) tap (
      .clk, .restart, .is_due(1'b1), .width(line_width), .height(lines), .in_data(made),
      .in_valid(has_made), .in_ready(takes_made), .out_data(moved), .out_valid(has_moved),
      .out_ready(takes_moved)
  );
  line_window #(.WIDTH(MOVED_W), .TAPS(3), .MAX_WIDTH(MAX_WIDTH)) moved_lines (
      .clk, .restart, .line_width, .in_size(lines), .out_size(pairs), .start(6'd2), .step(6'd2),
      .in_data(moved), .in_valid(has_moved), .in_ready(takes_moved), .window,
      .window_valid(has_window), .window_ready(has_room), .advance(unused[0]), .fraction(unused[1])
  );

  // In field_shell's order. The outer fields' two rows are the lower ones of three in a top field.
  for (genvar k = 0; k < 10; k++) begin : line
    localparam int FIELD = k < 2 ? 0 : k < 5 ? 1 : k < 8 ? 2 : 3;
    localparam int AT = (k < 2 ? k : (k - 2) % 3) * MOVED_W + FIELD * PIXEL_W;
    localparam int IF_TOP = FIELD == 0 || FIELD == 3 ? AT + MOVED_W : AT;

    assign chosen[k*PIXEL_W+:PIXEL_W] = bottom ? window[AT+:PIXEL_W] : window[IF_TOP+:PIXEL_W];
  end

  assign chosen[10*PIXEL_W+:3] = window[2*MOVED_W-3+:3];

  skid_buffer #(.WIDTH(10 * PIXEL_W + 3)) slice (
      .clk, .rst(restart), .in_data(chosen), .in_valid(has_window), .in_ready(has_room),
      .out_data(beside), .out_valid(beside_valid), .out_ready(beside_ready)
  );
  trained_shell #(
      .COMPONENTS(COMPONENTS), .DEPTH(DEPTH), .MAX_WIDTH(MAX_WIDTH), .DETECTS(DETECTS),
      .FOLLOWS(FOLLOWS), .TOP_FID(TOP_FID), .IS_PACED(1), .BESIDE_W(10 * PIXEL_W + 3),
      .FILTER_LATENCY(filter_latency(FIELD_TAPS) + filter_latency(CORRECTION_TAPS) + 1)
  ) shell (
      .clk, .rst, .width, .height, .keep_fields, .bank,
      .tdata({s_axis_next2_tdata, s_axis_next1_tdata, s_axis_prev1_tdata, s_axis_prev2_tdata,
              s_axis_tdata}),
      .tvalid({s_axis_next2_tvalid, s_axis_next1_tvalid, s_axis_prev1_tvalid, s_axis_prev2_tvalid,
               s_axis_tvalid}),
      .tready({s_axis_next2_tready, s_axis_next1_tready, s_axis_prev1_tready, s_axis_prev2_tready,
               s_axis_tready}),
      .tuser({s_axis_next2_tuser, s_axis_next1_tuser, s_axis_prev1_tuser, s_axis_prev2_tuser,
              s_axis_tuser}),
      .tlast({s_axis_next2_tlast, s_axis_next1_tlast, s_axis_prev1_tlast, s_axis_prev2_tlast,
              s_axis_tlast}),
      .s_axis_fid, .frame_bank, .step, .samples, .is_woven, .takes_next, .filtered,
      .s_film_data, .s_film_valid, .s_film_ready, .m_film_data, .m_film_valid, .m_film_ready,
      .m_axis_tdata, .m_axis_tvalid, .m_axis_tready, .m_axis_tuser, .m_axis_tlast, .m_axis_fid,
      .restart, .bottom, .beside, .beside_valid, .beside_ready, .column_beside(column),
      .status(shell_status)
  );

  for (genvar c = 0; c < COMPONENTS; c++) begin : component
    logic [COLUMN_W-1:0] along;
    logic [4*MEASURES-1:0] measures;
    logic [DEPTH-1:0] estimate;
    logic is_still;

    assign along[0+:4*DEPTH] = samples[c*COLUMN_W+:4*DEPTH];
    for (genvar k = 0; k < 10; k++) begin : line
      assign along[(4+k)*DEPTH+:DEPTH] = column[k*PIXEL_W+c*DEPTH+:DEPTH];
    end

    field_filter #(
        .DEPTH(DEPTH), .WEIGHT(WEIGHT), .TAP_WEIGHT(TAP_WEIGHT), .OUTPUT(OUTPUT),
        .FILE0(WEIGHTS0_FILE), .FILE1(WEIGHTS1_FILE), .FILE2(WEIGHTS2_FILE),
        .FILE3(WEIGHTS3_FILE), .FILE4(WEIGHTS4_FILE), .FILE5(WEIGHTS5_FILE)
    ) first (
        .write({weights5_we, weights4_we, weights3_we,
                weights2_we, weights1_we, weights0_we}),
        .write_addr({weights5_addr, weights4_addr, weights3_addr,
                     weights2_addr, weights1_addr, weights0_addr}),
        .write_data({weights5_data, weights4_data, weights3_data,
                     weights2_data, weights1_data, weights0_data}),
        .clk, .bank(frame_bank), .step, .samples(samples[c*COLUMN_W+:COLUMN_W]), .is_woven,
        .takes_next, .measures, .is_still, .pixel(estimate)
    );
    moved_filter #(
        .DEPTH(DEPTH), .WEIGHT(WEIGHT), .TAP_WEIGHT(TAP_WEIGHT), .OUTPUT(OUTPUT),
        .FILE0(CORRECTION0_FILE), .FILE1(CORRECTION1_FILE), .FILE2(CORRECTION2_FILE),
        .FILE3(CORRECTION3_FILE), .FILE4(CORRECTION4_FILE), .FILE5(CORRECTION5_FILE)
    ) second (
        .write({correction5_we, correction4_we, correction3_we,
                correction2_we, correction1_we, correction0_we}),
        .write_addr({correction5_addr, correction4_addr, correction3_addr,
                     correction2_addr, correction1_addr, correction0_addr}),
        .write_data({correction5_data, correction4_data, correction3_data,
                     correction2_data, correction1_data, correction0_data}),
        .clk, .bank(frame_bank), .step, .samples(along), .phase(column[10*PIXEL_W+:3]),
        .unmoved(measures), .is_settled(is_still || is_woven), .estimate,
        .pixel(filtered[c*DEPTH+:DEPTH])
    );
  end

endmodule
