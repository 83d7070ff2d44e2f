// Fills each missing pixel with the median of those above, below and in the previous field.
// See field_shell for the ports that all deinterlacers share.
module deinterlace_median
  import goldpel_pkg::*;
#(
    parameter int COMPONENTS = 1,
    parameter int PIXELS = 1,
    parameter int DEPTH = 8,
    parameter int MAX_WIDTH = 2048,
    parameter int OUTPUT = node(UNSIGNED, DEPTH, 0, HALF_UP, SATURATE),
    parameter bit TOP_FID = 0,
    localparam int BUS_W = whole_bytes(PIXELS * COMPONENTS * DEPTH)
) (
    input  logic                clk,
    input  logic                rst,
    input  logic [  SIZE_W-1:0] width,
    input  logic [  SIZE_W-1:0] height,
    input  logic [         1:0] keep_fields,
    input  logic [   BUS_W-1:0] s_axis_tdata,
    input  logic                s_axis_tvalid,
    output logic                s_axis_tready,
    input  logic [         0:0] s_axis_tuser,
    input  logic                s_axis_tlast,
    input  logic                s_axis_fid,
    input  logic [   BUS_W-1:0] s_axis_prev1_tdata,
    input  logic                s_axis_prev1_tvalid,
    output logic                s_axis_prev1_tready,
    input  logic [         0:0] s_axis_prev1_tuser,
    input  logic                s_axis_prev1_tlast,
    output logic [   BUS_W-1:0] m_axis_tdata,
    output logic                m_axis_tvalid,
    input  logic                m_axis_tready,
    output logic [         0:0] m_axis_tuser,
    output logic                m_axis_tlast,
    output logic                m_axis_fid,
    output logic [STATUS_W-1:0] status
);

  localparam int SAMPLES = PIXELS * COMPONENTS, BEAT_W = SAMPLES * DEPTH;

  logic [BEAT_W-1:0] above, below, previous, kept, missing;
  logic rows_valid, pair_ready, unused_restart;
  logic [SIZE_W-1:0] unused_width;

  field_shell #(
      .WIDTH(BEAT_W), .PIXELS(PIXELS), .MAX_WIDTH(MAX_WIDTH), .TOP_FID(TOP_FID),
      .PORTS(2), .ROWS(8'h12)
  ) shell (
      .*,
      .tdata({s_axis_prev1_tdata, s_axis_tdata}),
      .tvalid({s_axis_prev1_tvalid, s_axis_tvalid}),
      .tready({s_axis_prev1_tready, s_axis_tready}),
      .tuser({s_axis_prev1_tuser, s_axis_tuser}),
      .tlast({s_axis_prev1_tlast, s_axis_tlast}),
      .rows({previous, below, above}),
      .pair_kept(kept), .pair_valid(rows_valid), .rows_ready(pair_ready),
      .restart(unused_restart), .line_width(unused_width)
  );

  for (genvar c = 0; c < SAMPLES; c++) begin : sample
    logic [DEPTH-1:0] a, b, p, low, high, middle;

    assign a = above[c*DEPTH+:DEPTH];
    assign b = below[c*DEPTH+:DEPTH];
    assign p = previous[c*DEPTH+:DEPTH];
    assign {low, high} = a < b ? {a, b} : {b, a};
    assign middle = p < low ? low : p > high ? high : p;

    requantise #(.IN_W(DEPTH + 1), .IN_FRAC(0), .NODE(OUTPUT)) round (
        .value({1'b0, middle}),
        .result(missing[c*DEPTH+:DEPTH])
    );
  end

endmodule
