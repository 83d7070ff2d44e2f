// Mixes a frame with the next, by the temporal phase of the output.
//
// Latency: the next frame, and no line.
// Rate: an output pixel a clock.
module retime_blend
  import goldpel_pkg::*, motion_pkg::*;
#(
    parameter int COMPONENTS = 1,
    parameter int DEPTH = 8,
    parameter int MOMENT = node(UNSIGNED, 1, 6, HALF_AWAY, SATURATE),  // The temporal phase.
    parameter int OUTPUT = node(UNSIGNED, DEPTH, 0, HALF_UP, SATURATE),
    parameter bit TOP_FID = 0,
    localparam int PIXEL_W = COMPONENTS * DEPTH, BUS_W = whole_bytes(PIXEL_W)
) (
    input  logic                clk,
    input  logic                rst,          // Synchronous, active high.
    input  logic [  SIZE_W-1:0] width,        // Pixels in a line.
    input  logic [  SIZE_W-1:0] height,       // Lines in a frame.
    input  logic [        19:0] period,       // Input pictures for each output, over `period_unit`.
    input  logic [        19:0] period_unit,  // The denominator of `period`.

    input  logic [   BUS_W-1:0] s_axis_tdata,  // Pixels, the leftmost lowest.
    input  logic                s_axis_tvalid,
    output logic                s_axis_tready,
    input  logic [         0:0] s_axis_tuser,  // Start of frame.
    input  logic                s_axis_tlast,  // End of line.
    input  logic                s_axis_fid,   // TOP_FID in a top field.

    input  logic [   BUS_W-1:0] s_axis_next1_tdata,  // The picture after.
    input  logic                s_axis_next1_tvalid,
    output logic                s_axis_next1_tready,
    input  logic [         0:0] s_axis_next1_tuser,
    input  logic                s_axis_next1_tlast,

    output logic [   BUS_W-1:0] m_axis_tdata,  // Pixels, padded with zeros.
    output logic                m_axis_tvalid,
    input  logic                m_axis_tready,
    output logic [         0:0] m_axis_tuser,  // Start of frame.
    output logic                m_axis_tlast,  // End of line.
    output logic                m_axis_fid,   // The field; 0 in a frame.

    output logic [STATUS_W-1:0] status        // Faults and BUSY; see goldpel_pkg.
);

  localparam int GATE_W = larger(BUS_W, 2 * VECTOR_W), PHASE_FRAC = frac_of(MOMENT);

  /* verilator lint_off UNUSEDSIGNAL */  // Padding, and what only other converters need.
  logic [2*GATE_W-1:0] arrived;
  logic [SIZE_W-1:0] line_width, lines, block_columns, block_rows;
  /* verilator lint_on UNUSEDSIGNAL */
  logic [PHASE_FRAC:0] phase;
  logic [1:0] arrived_valid, arrived_ready;
  logic [PIXEL_W-1:0] pixel;
  logic restart, pixel_valid, pixel_ready;

  retime_shell #(.PIXEL_W(PIXEL_W), .PORTS(2), .PHASE(MOMENT), .TOP_FID(TOP_FID)) shell (
      .clk, .rst, .width, .height, .period, .period_unit,
      .tdata({GATE_W'(s_axis_next1_tdata), GATE_W'(s_axis_tdata)}),
      .tvalid({s_axis_next1_tvalid, s_axis_tvalid}), .tready({s_axis_next1_tready, s_axis_tready}),
      .tuser({s_axis_next1_tuser, s_axis_tuser}), .tlast({s_axis_next1_tlast, s_axis_tlast}),
      .s_axis_fid, .restart, .line_width, .lines, .block_columns, .block_rows, .phase,
      .arrived, .arrived_valid, .arrived_ready, .sides_finished(1'b1),
      .pixel, .pixel_valid, .pixel_ready,
      .m_axis_tdata, .m_axis_tvalid, .m_axis_tready, .m_axis_tuser, .m_axis_tlast, .m_axis_fid,
      .status
  );

  assign arrived_ready = {2{&arrived_valid && pixel_ready}};

  delay_line #(.DEPTH(MIX_LATENCY + 1)) valid (
      .clk, .clear(restart), .enable(pixel_ready), .value(&arrived_valid), .delayed(pixel_valid)
  );

  for (genvar c = 0; c < COMPONENTS; c++) begin : component
    logic [DEPTH-1:0] mixed;

    always_ff @(posedge clk) if (pixel_ready) pixel[c*DEPTH+:DEPTH] <= mixed;

    rounded_mix #(.W(DEPTH + 1), .SHARE_FRAC(PHASE_FRAC), .NODE(OUTPUT), .OUT_W(DEPTH)) mix (
        .clk, .enable(pixel_ready), .share(phase), .result(mixed),
        .from({1'b0, arrived[c*DEPTH+:DEPTH]}), .to({1'b0, arrived[GATE_W+c*DEPTH+:DEPTH]})
    );
  end

endmodule
