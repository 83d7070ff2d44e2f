// Where firmware gives each field its global motion; goldpel_motion.h has the registers. It tells
// where the field that waits on the video port, which only passes through, lies in the store.
module motion_mailbox
  import goldpel_pkg::*;
#(
    parameter int VIDEO_W = 8,
    parameter int DEPTH = 8,
    parameter int SLOT_BITS = 21,  // As the store has it.
    // For the first field, the second and all others: how much later its partner is.
    parameter logic [11:0] OFFSETS = 12'he22,
    parameter bit TOP_FID = 0,
    localparam int BUS_W = whole_bytes(VIDEO_W)
) (
    input  logic                clk,
    input  logic                rst,
    input  logic [  SIZE_W-1:0] width,   // Pixels in a line.
    input  logic [  SIZE_W-1:0] height,  // Lines in a frame.

    input  logic [        11:0] s_axi_awaddr,  // In bytes.
    input  logic                s_axi_awvalid,
    output logic                s_axi_awready,
    input  logic [        31:0] s_axi_wdata,
    input  logic [         3:0] s_axi_wstrb,
    input  logic                s_axi_wvalid,
    output logic                s_axi_wready,
    output logic [         1:0] s_axi_bresp,
    output logic                s_axi_bvalid,
    input  logic                s_axi_bready,
    input  logic [        11:0] s_axi_araddr,  // In bytes.
    input  logic                s_axi_arvalid,
    output logic                s_axi_arready,
    output logic [        31:0] s_axi_rdata,
    output logic [         1:0] s_axi_rresp,
    output logic                s_axi_rvalid,
    input  logic                s_axi_rready,
    input  logic                s_axi_aresetn,  // The bus's own reset, which a commit leaves alone.

    input  logic [   BUS_W-1:0] s_axis_tdata,
    input  logic                s_axis_tvalid,
    output logic                s_axis_tready,
    input  logic [         0:0] s_axis_tuser,
    input  logic                s_axis_tlast,
    input  logic                s_axis_fid,

    output logic [   BUS_W-1:0] m_axis_tdata,
    output logic                m_axis_tvalid,
    input  logic                m_axis_tready,
    output logic [         0:0] m_axis_tuser,
    output logic                m_axis_tlast,
    output logic                m_axis_fid,

    output logic [        31:0] m_axis_side_tdata,  // The model: two lines of three.
    output logic                m_axis_side_tvalid,
    input  logic                m_axis_side_tready,
    output logic [         0:0] m_axis_side_tuser,
    output logic                m_axis_side_tlast,
    output logic                m_axis_side_fid,

    output logic [STATUS_W-1:0] status   // Only BUSY.
);

  localparam int MODEL = 5, WORDS = MODEL + 6;
  localparam logic [31:0] CELL = DEPTH << 16 | 1 << $clog2(BUS_W / 8);

  /* verilator lint_off UNUSEDSIGNAL */  // The words that tell of the field cannot be written.
  logic [WORDS-1:0] written;
  /* verilator lint_on UNUSEDSIGNAL */
  logic [32*WORDS-1:0] values;
  logic [32*6-1:0] model;
  logic [31:0] data, strobes;
  logic [SIZE_W-1:0] lines;
  logic [2:0] slot, partner;
  logic [1:0] row;
  logic waits, is_served, restart, has_room, finished;

  assign {m_axis_tdata, m_axis_tvalid} = {s_axis_tdata, s_axis_tvalid};
  assign s_axis_tready = m_axis_tready;
  assign {m_axis_tuser, m_axis_tlast, m_axis_fid} = {s_axis_tuser, s_axis_tlast, s_axis_fid};
  assign values = {model, CELL, 16'(lines), 16'(width), 32'(partner) << SLOT_BITS,
                   32'(slot) << SLOT_BITS, 32'(waits)};
  assign status = STATUS_W'(!restart) << BUSY;

  axi_lite_port #(.WORDS(WORDS)) bus (
      .clk, .rst(!s_axi_aresetn), .s_axi_awaddr, .s_axi_awvalid, .s_axi_awready,
      .s_axi_wdata, .s_axi_wstrb, .s_axi_wvalid, .s_axi_wready,
      .s_axi_bresp, .s_axi_bvalid, .s_axi_bready, .s_axi_araddr, .s_axi_arvalid, .s_axi_arready,
      .s_axi_rdata, .s_axi_rresp, .s_axi_rvalid, .s_axi_rready, .values, .written, .data, .strobes
  );

  always_ff @(posedge clk) begin
    if (!restart && has_room) model <= model >> 32;
    for (int k = 0; k < 6; k = k + 1) begin
      if (written[MODEL+k]) model[32*k+:32] <= data & strobes | model[32*k+:32] & ~strobes;
    end
    {partner, lines} <= {slot + OFFSETS[4*row+:3], field_lines(height, s_axis_fid != TOP_FID)};

    waits <= s_axis_tvalid && s_axis_tuser[0] && !is_served && restart;
    if (finished && !restart) restart <= 1'b1;
    if (waits && written[0] && data[0] && strobes[0]) {waits, is_served, restart} <= 3'b010;
    if (s_axis_tvalid && s_axis_tready && s_axis_tuser[0]) begin
      {slot, row, is_served} <= {slot + 1'b1, row + 2'(!row[1]), 1'b0};
    end
    if (rst) {slot, row, waits, is_served, restart} <= 1;
  end

  frame_emitter #(.WIDTH(32)) emitter (
      .clk, .rst, .restart, .width(SIZE_W'(3)), .height(SIZE_W'(2)), .fid(1'b0),
      .pixel(model[31:0]), .pixel_valid(1'b1), .pixel_ready(has_room), .finished,
      .m_axis_tdata(m_axis_side_tdata), .m_axis_tvalid(m_axis_side_tvalid),
      .m_axis_tready(m_axis_side_tready), .m_axis_tuser(m_axis_side_tuser),
      .m_axis_tlast(m_axis_side_tlast), .m_axis_fid(m_axis_side_fid)
  );

endmodule
