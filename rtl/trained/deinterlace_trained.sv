// deinterlace=trained: a class filter over five fields, and film detection. See field_shell for the
// ports that all deinterlacers share, and film_detector for those between luma's core and chroma's.
//
// Latency: the next two fields, and 2 field lines.
// Rate: an output pixel a clock, in lines of 24 pixels or more.
module deinterlace_trained
  import goldpel_pkg::*, film_pkg::*, trained_pkg::*;
#(
    parameter int COMPONENTS = 1,
    parameter int DEPTH = 8,
    parameter int MAX_WIDTH = 2048,
    parameter bit DETECTS = 1,  // Film, in its first component.
    parameter bit FOLLOWS = 0,  // Instead, it weaves as another core says.
    parameter int WEIGHT = fixed(SIGNED, 1, 9),
    parameter int TAP_WEIGHT = node(SIGNED, 4, 9, HALF_UP, SATURATE),
    parameter int OUTPUT = node(UNSIGNED, DEPTH, 0, HALF_UP, SATURATE),
    parameter WEIGHTS0_FILE = "",
    parameter WEIGHTS1_FILE = "",
    parameter WEIGHTS2_FILE = "",
    parameter WEIGHTS3_FILE = "",
    parameter WEIGHTS4_FILE = "",
    parameter WEIGHTS5_FILE = "",
    parameter bit TOP_FID = 0,
    localparam int BUS_W = whole_bytes(COMPONENTS * DEPTH), WORD_W = FIELD_TAPS * width_of(WEIGHT)
) (
    input  logic                clk,
    input  logic                rst,            // Synchronous, active high.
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

    output logic [STATUS_W-1:0] status         // Faults and BUSY; see goldpel_pkg.
);

  localparam int COLUMN_W = FIELD_LINES * DEPTH;

  logic [COMPONENTS*COLUMN_W-1:0] samples;
  logic [COMPONENTS*DEPTH-1:0] filtered;
  logic [3:0] unused;
  logic frame_bank, step, is_woven, takes_next;

  trained_shell #(
      .COMPONENTS(COMPONENTS), .DEPTH(DEPTH), .MAX_WIDTH(MAX_WIDTH), .DETECTS(DETECTS),
      .FOLLOWS(FOLLOWS), .TOP_FID(TOP_FID), .FILTER_LATENCY(filter_latency(FIELD_TAPS))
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
      .restart(unused[0]), .bottom(unused[1]), .beside(1'b0), .beside_valid(1'b1),
      .beside_ready(unused[2]), .column_beside(unused[3]), .status
  );

  for (genvar c = 0; c < COMPONENTS; c++) begin : component
    logic [4*MEASURES-1:0] unused_measures;
    logic unused_is_still;

    field_filter #(
        .DEPTH(DEPTH), .WEIGHT(WEIGHT), .TAP_WEIGHT(TAP_WEIGHT), .OUTPUT(OUTPUT),
        .FILE0(WEIGHTS0_FILE), .FILE1(WEIGHTS1_FILE), .FILE2(WEIGHTS2_FILE),
        .FILE3(WEIGHTS3_FILE), .FILE4(WEIGHTS4_FILE), .FILE5(WEIGHTS5_FILE)
    ) filter (
        .write({weights5_we, weights4_we, weights3_we,
                weights2_we, weights1_we, weights0_we}),
        .write_addr({weights5_addr, weights4_addr, weights3_addr,
                     weights2_addr, weights1_addr, weights0_addr}),
        .write_data({weights5_data, weights4_data, weights3_data,
                     weights2_data, weights1_data, weights0_data}),
        .clk, .bank(frame_bank), .step, .samples(samples[c*COLUMN_W+:COLUMN_W]), .is_woven,
        .takes_next, .measures(unused_measures), .is_still(unused_is_still),
        .pixel(filtered[c*DEPTH+:DEPTH])
    );
  end

endmodule
