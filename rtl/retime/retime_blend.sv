// Mixes a frame with the next, by the moment of the output.
module retime_blend
  import goldpel_pkg::*, motion_pkg::*;
#(
    parameter int COMPONENTS = 1,
    parameter int DEPTH = 8,
    parameter int MOMENT = node(UNSIGNED, 1, 6, HALF_AWAY, SATURATE),
    parameter int OUTPUT = node(UNSIGNED, DEPTH, 0, HALF_UP, SATURATE),
    parameter bit TOP_FID = 0,
    localparam int PIXEL_W = COMPONENTS * DEPTH, BUS_W = whole_bytes(PIXEL_W)
) (
    input  logic                clk,
    input  logic                rst,
    input  logic [  SIZE_W-1:0] width,
    input  logic [  SIZE_W-1:0] height,
    input  logic [        19:0] period,
    input  logic [        19:0] period_unit,
    input  logic [   BUS_W-1:0] s_axis_tdata,
    input  logic                s_axis_tvalid,
    output logic                s_axis_tready,
    input  logic [         0:0] s_axis_tuser,
    input  logic                s_axis_tlast,
    input  logic                s_axis_fid,
    input  logic [   BUS_W-1:0] s_axis_next1_tdata,
    input  logic                s_axis_next1_tvalid,
    output logic                s_axis_next1_tready,
    input  logic [         0:0] s_axis_next1_tuser,
    input  logic                s_axis_next1_tlast,
    output logic [   BUS_W-1:0] m_axis_tdata,
    output logic                m_axis_tvalid,
    input  logic                m_axis_tready,
    output logic [         0:0] m_axis_tuser,
    output logic                m_axis_tlast,
    output logic                m_axis_fid,
    output logic [STATUS_W-1:0] status
);

  localparam int GATE_W = larger(BUS_W, 2 * VECTOR_W), MOMENT_FRAC = frac_of(MOMENT);

  /* verilator lint_off UNUSEDSIGNAL */  // Padding, and what only other converters need.
  logic [2*GATE_W-1:0] arrived;
  logic [SIZE_W-1:0] line_width, lines, block_columns, block_rows;
  /* verilator lint_on UNUSEDSIGNAL */
  logic [MOMENT_FRAC:0] moment;
  logic [1:0] arrived_valid, arrived_ready;
  logic [PIXEL_W-1:0] pixel;
  logic restart, pixel_valid, pixel_ready;

  retime_shell #(.PIXEL_W(PIXEL_W), .PORTS(2), .MOMENT(MOMENT), .TOP_FID(TOP_FID)) shell (
      .*, .sides_finished(1'b1),
      .tdata({GATE_W'(s_axis_next1_tdata), GATE_W'(s_axis_tdata)}),
      .tvalid({s_axis_next1_tvalid, s_axis_tvalid}),
      .tready({s_axis_next1_tready, s_axis_tready}),
      .tuser({s_axis_next1_tuser, s_axis_tuser}),
      .tlast({s_axis_next1_tlast, s_axis_tlast})
  );

  assign arrived_ready = {2{&arrived_valid && pixel_ready}};

  delay_line #(.DEPTH(2)) valid (
      .clk, .clear(restart), .enable(pixel_ready), .value(&arrived_valid), .delayed(pixel_valid)
  );

  for (genvar c = 0; c < COMPONENTS; c++) begin : component
    rounded_mix #(.W(DEPTH + 1), .SHARE_FRAC(MOMENT_FRAC), .NODE(OUTPUT), .OUT_W(DEPTH)) mix (
        .clk, .enable(pixel_ready), .share(moment), .result(pixel[c*DEPTH+:DEPTH]),
        .from({1'b0, arrived[c*DEPTH+:DEPTH]}), .to({1'b0, arrived[GATE_W+c*DEPTH+:DEPTH]})
    );
  end

endmodule
