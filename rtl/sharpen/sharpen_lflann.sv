// A Legendre functional-link network: one neuron over four polynomials of each of 3x3 pixels.
// See sharpen_shell for the ports that all sharpening cores share.
//
// Latency: 1 line.
// Rate: a pixel a clock.
module sharpen_lflann
  import goldpel_pkg::*;
#(
    parameter int COMPONENTS = 1,
    parameter bit RGB = 0,
    parameter int MAX_WIDTH = 2048,
    parameter int INPUT = fixed(UNSIGNED, 8, 0),
    parameter int DEPTH = 8,  // Of the video whose LSB is the unit of INPUT.
    parameter int STIMULUS = node(SIGNED, 2, 9, HALF_UP, SATURATE),
    parameter int SQUARE = node(UNSIGNED, 1, 12, HALF_UP, SATURATE),
    parameter int LEGENDRE = node(SIGNED, 2, 12, HALF_UP, SATURATE),
    parameter int ACTIVATION = node(SIGNED, 2, 12, HALF_UP, SATURATE),
    parameter int SYNAPSE = fixed(SIGNED, 2, 14),
    parameter int TANH = fixed(SIGNED, 1, 14),
    parameter SYNAPSE_FILE = "",
    parameter TANH_FILE = "",
    parameter int OUTPUT = node(UNSIGNED, 8, 0, HALF_UP, SATURATE),
    parameter bit TOP_FID = 0,
    localparam int IN_BUS_W = whole_bytes(COMPONENTS * width_of(INPUT)),
    localparam int OUT_BUS_W = whole_bytes(COMPONENTS * width_of(OUTPUT))
) (
    input  logic                            clk,
    input  logic                            rst,           // Synchronous, active high.
    input  logic [              SIZE_W-1:0] width,         // Pixels in a line.
    input  logic [              SIZE_W-1:0] height,        // Lines in a frame.
    input  logic                            interlaced,    // Frames come as two fields.
    input  logic                            bank,          // Of the tables, in use.
    input  logic                            synapse_we,
    input  logic                            synapse_addr,  // The bank; there is one row.
    input  logic [37*width_of(SYNAPSE)-1:0] synapse_data,  // The bias lowest.
    input  logic                            tanh_we,
    input  logic [                     7:0] tanh_addr,     // {bank, row}
    // At both ends of a segment, the left lowest.
    input  logic [    2*width_of(TANH)-1:0] tanh_data,

    input  logic [            IN_BUS_W-1:0] s_axis_tdata,  // Pixels, the leftmost lowest.
    input  logic                            s_axis_tvalid,
    output logic                            s_axis_tready,
    input  logic [                     0:0] s_axis_tuser,  // Start of frame.
    input  logic                            s_axis_tlast,  // End of line.
    input  logic                            s_axis_fid,    // TOP_FID in a top field.

    output logic [           OUT_BUS_W-1:0] m_axis_tdata,  // Pixels, padded.
    output logic                            m_axis_tvalid,
    input  logic                            m_axis_tready,
    output logic [                     0:0] m_axis_tuser,  // Start of frame.
    output logic                            m_axis_tlast,  // End of line.
    output logic                            m_axis_fid,    // The field; 0 in a frame.

    output logic [            STATUS_W-1:0] status         // Faults and BUSY; see goldpel_pkg.
);

  localparam int PIXEL_W = COMPONENTS * width_of(INPUT), LUMA = finer(INPUT, 2 * RGB);
  localparam int IN_W = width_of(LUMA), LUMA_W = signed_width_of(LUMA);
  localparam int TERMS_W = 4 * width_of(LEGENDRE);
  localparam int RESPONSE_W = width_of(TANH) + frac_of(ACTIVATION) - 3;
  // The prediction is mid-grey plus the response times 2 ** DEPTH.
  localparam int PREDICTED_FRAC = frac_of(TANH) + frac_of(ACTIVATION) - 5 - DEPTH;
  localparam int CORRECTION_FRAC = larger(PREDICTED_FRAC, frac_of(LUMA));
  localparam int RESPONSE_PAD = CORRECTION_FRAC - PREDICTED_FRAC;
  localparam int LUMA_PAD = CORRECTION_FRAC - frac_of(LUMA);
  localparam int CORRECTION_W = larger(LUMA_W + LUMA_PAD, DEPTH + 2 + CORRECTION_FRAC) + 1;
  localparam int TERMS_LATENCY = 16, NEURON_LATENCY = 19;

  logic [SIZE_W-1:0] line_width, lines;
  logic [PIXEL_W-1:0] pixel, centre;
  logic [width_of(LUMA)-1:0] luma;
  logic [CORRECTION_W-1:0] correction;
  logic restart, pixel_valid, pixel_ready, centre_valid, centre_ready;

  sharpen_shell #(
      .COMPONENTS(COMPONENTS), .RGB(RGB), .INPUT(INPUT), .OUTPUT(OUTPUT), .TOP_FID(TOP_FID),
      .CORRECTION_W(CORRECTION_W), .CORRECTION_FRAC(CORRECTION_FRAC)
  ) shell (
      .clk, .rst, .width, .height, .interlaced,
      .s_axis_tdata, .s_axis_tvalid, .s_axis_tready, .s_axis_tuser, .s_axis_tlast, .s_axis_fid,
      .restart, .line_width, .lines, .pixel, .luma, .pixel_valid, .pixel_ready, .centre,
      .correction, .centre_valid, .centre_ready,
      .m_axis_tdata, .m_axis_tvalid, .m_axis_tready, .m_axis_tuser, .m_axis_tlast, .m_axis_fid,
      .status
  );

  logic [3*IN_W-1:0] rows;
  logic [3*TERMS_W-1:0] expanded, column;
  logic [9*TERMS_W-1:0] columns, terms;
  logic [37*width_of(SYNAPSE)-1:0] synapses;
  logic signed [RESPONSE_W-1:0] response;
  logic [PIXEL_W-1:0] rows_pixel, column_pixel, columns_pixel, waited;
  logic [IN_W-1:0] centre_luma;
  logic signed [LUMA_W-1:0] original;
  logic rows_valid, rows_ready, column_valid, column_ready, columns_valid, waited_valid, frame_bank;

  always_ff @(posedge clk) if (restart) frame_bank <= bank;

  centred_lines #(
      .WIDTH(IN_W), .CARRY_W(PIXEL_W), .CARRY_IS_DATA(COMPONENTS == 1), .LOCKSTEP(1),
      .MAX_WIDTH(MAX_WIDTH)
  ) vertical (
      .clk, .restart, .line_width, .lines,
      .in_data(luma), .in_carry(pixel), .in_valid(pixel_valid), .in_ready(pixel_ready), .rows,
      .carry(rows_pixel), .out_valid(rows_valid), .out_ready(rows_ready)
  );

  for (genvar y = 0; y < 3; y++) begin : row
    legendre_terms #(
        .DEPTH(DEPTH), .LUMA(LUMA), .STIMULUS(STIMULUS), .SQUARE(SQUARE), .LEGENDRE(LEGENDRE)
    ) expansion (
        .clk, .enable(rows_ready), .luma(rows[y*IN_W+:IN_W]), .terms(expanded[y*TERMS_W+:TERMS_W])
    );
    for (genvar x = 0; x < 3; x++) begin : raster_order
      assign terms[(3*y+x)*TERMS_W+:TERMS_W] = columns[(3*x+y)*TERMS_W+:TERMS_W];
    end
  end

  pipeline_tail #(
      .CARRY_W(PIXEL_W), .RESULT_W(3 * TERMS_W), .LATENCY(TERMS_LATENCY)
  ) after_terms (
      .clk, .restart, .enable(rows_ready), .in_carry(rows_pixel), .in_valid(rows_valid),
      .result(expanded), .out_carry(column_pixel), .out_result(column), .out_valid(column_valid),
      .out_ready(column_ready)
  );
  centred_columns #(.WIDTH(3 * TERMS_W), .CARRY_W(PIXEL_W), .LOCKSTEP(1)) horizontal (
      .clk, .restart, .line_width,
      .in_data(column), .in_carry(column_pixel), .in_valid(column_valid), .in_ready(column_ready),
      .columns, .carry(columns_pixel), .out_valid(columns_valid), .out_ready(centre_ready)
  );

  table_ram #(.WIDTH(37 * width_of(SYNAPSE)), .ROWS(1), .FILE(SYNAPSE_FILE)) weights (
      .clk, .write(synapse_we), .write_addr(synapse_addr), .write_data(synapse_data),
      .enable(1'b1), .read_addr(frame_bank), .read_data(synapses)
  );
  tanh_neuron #(
      .TERM(LEGENDRE), .SYNAPSE(SYNAPSE), .ACTIVATION(ACTIVATION), .TANH(TANH),
      .TANH_FILE(TANH_FILE)
  ) neuron (
      .clk, .enable(centre_ready), .bank(frame_bank), .tanh_we, .tanh_addr, .tanh_data, .terms,
      .synapses, .response
  );
  sideband_delay #(.WIDTH(PIXEL_W), .DEPTH(NEURON_LATENCY)) beside_neuron (
      .clk, .restart, .enable(centre_ready), .in_data(columns_pixel), .in_valid(columns_valid),
      .out_data(waited), .out_valid(waited_valid)
  );
  sideband_delay #(.WIDTH(PIXEL_W)) beside_correction (
      .clk, .restart, .enable(centre_ready), .in_data(waited), .in_valid(waited_valid),
      .out_data(centre), .out_valid(centre_valid)
  );

  sharpen_luma #(.COMPONENTS(COMPONENTS), .RGB(RGB), .INPUT(INPUT)) brightness (
      .pixel(waited), .luma(centre_luma)
  );
  assign original = LUMA_W'(centre_luma);

  always_ff @(posedge clk) begin
    if (centre_ready) begin
      correction <= (CORRECTION_W'(response) << RESPONSE_PAD)
                  - (CORRECTION_W'(original) << LUMA_PAD)
                  + (CORRECTION_W'(1) << DEPTH - 1 + CORRECTION_FRAC);
    end
  end

endmodule
