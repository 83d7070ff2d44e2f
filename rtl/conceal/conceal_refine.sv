// conceal=gir and, with EDGES, conceal=erir.
module conceal_refine
  import goldpel_pkg::*, refine_pkg::*;
#(
    parameter int COMPONENTS = 1,
    parameter int DEPTH = 8,
    parameter int MAX_WIDTH = 2048,
    parameter int BLOCK = 16,
    parameter int MARGIN = 8,
    parameter int START = START_MEAN,
    parameter bit EDGES = 1,
    parameter int ESTIMATE = node(UNSIGNED, DEPTH, 6, HALF_UP, SATURATE),
    parameter int OUTPUT = node(UNSIGNED, DEPTH, 0, HALF_UP, SATURATE),
    parameter bit TOP_FID = 0,
    localparam int PIXEL_W = COMPONENTS * DEPTH, BUS_W = whole_bytes(PIXEL_W)
) (
    input  logic                   clk,
    input  logic                   rst,
    input  logic [     SIZE_W-1:0] width,
    input  logic [     SIZE_W-1:0] height,
    input  logic                   interlaced,
    input  logic [   SWEEPS_W-1:0] sweeps,
    input  logic [   SWEEPS_W-1:0] edge_sweeps,
    input  logic [THRESHOLD_W-1:0] threshold,
    input  logic [      BUS_W-1:0] s_axis_tdata,
    input  logic                   s_axis_tvalid,
    output logic                   s_axis_tready,
    input  logic [            0:0] s_axis_tuser,
    input  logic                   s_axis_tlast,
    input  logic                   s_axis_fid,
    input  logic [            7:0] s_axis_mask_tdata,
    input  logic                   s_axis_mask_tvalid,
    output logic                   s_axis_mask_tready,
    input  logic [            0:0] s_axis_mask_tuser,
    input  logic                   s_axis_mask_tlast,
    output logic [      BUS_W-1:0] m_axis_tdata,
    output logic                   m_axis_tvalid,
    input  logic                   m_axis_tready,
    output logic [            0:0] m_axis_tuser,
    output logic                   m_axis_tlast,
    output logic                   m_axis_fid,
    output logic [   STATUS_W-1:0] status
);

  logic [SIZE_W-1:0] line_width, lines;
  logic [PIXEL_W-1:0] damaged, pixel;
  logic restart, lost, damaged_valid, damaged_ready, pixel_valid, pixel_ready;

  conceal_shell #(.PIXEL_W(PIXEL_W), .TOP_FID(TOP_FID)) shell (.*);
  refine_engine #(
      .COMPONENTS(COMPONENTS), .DEPTH(DEPTH), .MAX_WIDTH(MAX_WIDTH), .BLOCK(BLOCK), .MARGIN(MARGIN),
      .START(START), .EDGES(EDGES), .ESTIMATE(ESTIMATE), .OUTPUT(OUTPUT)
  ) engine (.*);

endmodule
