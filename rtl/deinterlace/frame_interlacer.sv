// Takes a field of any height from each frame. The fields alternate, counting from reset.
module frame_interlacer
  import goldpel_pkg::*;
#(
    parameter int COMPONENTS = 1,
    parameter int DEPTH = 8,
    parameter int MAX_WIDTH = 2048,
    parameter int TAPS = 6,
    parameter int PHASES = 64,
    parameter int STEP_FRAC = 28,
    parameter int COEFF = fixed(SIGNED, 1, 12),
    parameter int OUTPUT = node(UNSIGNED, DEPTH, 0, HALF_UP, SATURATE),
    parameter COEFF_FILE = "",
    parameter bit TOP_FID = 0,
    localparam int BUS_W = whole_bytes(COMPONENTS * DEPTH),
    localparam int POSITION_W = WHOLE_W + STEP_FRAC
) (
    input  logic                            clk,
    input  logic                            rst,
    input  logic [              SIZE_W-1:0] width,
    input  logic [              SIZE_W-1:0] in_height,
    input  logic [              SIZE_W-1:0] out_height,  // Of two fields.
    input  logic                            bottom_first,
    input  logic [          POSITION_W-1:0] step,        // See window_walker.
    input  logic [          POSITION_W-1:0] start_top,
    input  logic [          POSITION_W-1:0] start_bottom,
    input  logic                            bank,
    input  logic                            coeff_we,
    input  logic [        $clog2(PHASES):0] coeff_addr,
    input  logic [TAPS*width_of(COEFF)-1:0] coeff_data,
    input  logic [               BUS_W-1:0] s_axis_tdata,
    input  logic                            s_axis_tvalid,
    output logic                            s_axis_tready,
    input  logic [                     0:0] s_axis_tuser,
    input  logic                            s_axis_tlast,
    /* verilator lint_off UNUSEDSIGNAL */  // Frames have none.
    input  logic                            s_axis_fid,
    /* verilator lint_on UNUSEDSIGNAL */
    output logic [               BUS_W-1:0] m_axis_tdata,
    output logic                            m_axis_tvalid,
    input  logic                            m_axis_tready,
    output logic [                     0:0] m_axis_tuser,
    output logic                            m_axis_tlast,
    output logic                            m_axis_fid,
    output logic [            STATUS_W-1:0] status
);

  localparam int PIXEL_W = COMPONENTS * DEPTH;

  logic is_second, is_bottom;

  assign is_bottom = is_second != bottom_first;

  always_ff @(posedge clk) begin
    if (s_axis_tvalid && s_axis_tready && s_axis_tuser[0]) is_second <= !is_second;
    if (rst) is_second <= 1'b0;
  end

  // This frame's settings.
  logic [SIZE_W-1:0] line_width, in_size, out_size;
  logic [POSITION_W-1:0] frame_step, start;
  logic frame_bank, bottom;

  logic [PIXEL_W-1:0] in_data, pixel;
  logic restart, finished, in_valid, in_ready, pixel_valid, pixel_ready;

  frame_gate #(.WIDTH(PIXEL_W), .SETTINGS_W(3 * SIZE_W + 2 * POSITION_W + 2)) gate (
      .clk, .rst, .restart, .status, .finished,
      .tdata(s_axis_tdata), .tvalid(s_axis_tvalid), .tready(s_axis_tready),
      .tuser(s_axis_tuser), .tlast(s_axis_tlast),
      .settings({width, in_height, field_lines(out_height, is_bottom), bank, is_bottom,
                 step, is_bottom ? start_bottom : start_top}),
      .latched({line_width, in_size, out_size, frame_bank, bottom, frame_step, start}),
      .width(line_width), .heights(in_size), .discard(1'b0),
      .pixels(in_data), .pixels_valid(in_valid), .pixels_ready(in_ready)
  );

  scale_pass #(
      .VERTICAL(1), .COMPONENTS(COMPONENTS), .MAX_WIDTH(MAX_WIDTH), .TAPS(TAPS), .PHASES(PHASES),
      .STEP_FRAC(STEP_FRAC), .COEFF_FILE(COEFF_FILE),
      .INPUT(fixed(UNSIGNED, DEPTH, 0)), .COEFF(COEFF), .OUTPUT(OUTPUT)
  ) down (
      .*, .step(frame_step), .bank(frame_bank),
      .out_data(pixel), .out_valid(pixel_valid), .out_ready(pixel_ready)
  );

  frame_emitter #(.WIDTH(PIXEL_W)) emitter (
      .*, .width(line_width), .height(out_size), .fid(bottom != TOP_FID)
  );

endmodule
