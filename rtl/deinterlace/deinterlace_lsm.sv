// The line-shift model: averages along the shift that a least-squares fit finds between two lines.
// See field_shell for the ports that all deinterlacers share.
//
// Latency: 1 field line.
// Rate: an output pixel a clock.
module deinterlace_lsm
  import goldpel_pkg::*, shift_pkg::*;
#(
    parameter int COMPONENTS = 1,
    parameter int DEPTH = 8,
    parameter int MAX_WIDTH = 2048,
    parameter int TERM = node(SIGNED, 9, 2, HALF_UP, SATURATE),
    parameter int SHIFT = node(SIGNED, 3, 4, HALF_AWAY, SATURATE),
    parameter int OUTPUT = node(UNSIGNED, DEPTH, 0, HALF_UP, SATURATE),
    parameter bit TOP_FID = 0,
    localparam int BUS_W = whole_bytes(COMPONENTS * DEPTH)
) (
    input  logic                clk,
    input  logic                rst,           // Synchronous, active high.
    input  logic [  SIZE_W-1:0] width,         // Pixels in a line.
    input  logic [  SIZE_W-1:0] height,        // Lines in a frame.
    input  logic [         1:0] keep_fields,   // Which give a frame: bit 0 top, bit 1 bottom.

    input  logic [   BUS_W-1:0] s_axis_tdata,  // Pixels, the leftmost lowest.
    input  logic                s_axis_tvalid,
    output logic                s_axis_tready,
    input  logic [         0:0] s_axis_tuser,  // Start of frame.
    input  logic                s_axis_tlast,  // End of line.
    input  logic                s_axis_fid,    // TOP_FID in a top field.

    output logic [   BUS_W-1:0] m_axis_tdata,  // Pixels, padded with zeros.
    output logic                m_axis_tvalid,
    input  logic                m_axis_tready,
    output logic [         0:0] m_axis_tuser,  // Start of frame.
    output logic                m_axis_tlast,  // End of line.
    output logic                m_axis_fid,    // The field; 0 in a frame.

    output logic [STATUS_W-1:0] status         // Faults and BUSY; see goldpel_pkg.
);

  localparam int PIXEL_W = COMPONENTS * DEPTH, FRAC = frac_of(SHIFT), SHIFT_W = FRAC + 2;

  logic [SIZE_W-1:0] line_width;
  logic [2*PIXEL_W-1:0] rows, shifts_rows;
  logic [PIXEL_W-1:0] kept, fit_kept, shifts_kept, centre_kept, pair_kept, rounded, missing;
  logic restart, rows_valid, rows_ready, fit_valid, fits, shifts_valid, shifts_ready;
  logic centre_valid, averages, pair_valid, pair_ready;

  field_shell #(.WIDTH(PIXEL_W), .MAX_WIDTH(MAX_WIDTH), .TOP_FID(TOP_FID)) shell (
      .clk, .rst, .width, .height, .keep_fields,
      .tdata(s_axis_tdata), .tvalid(s_axis_tvalid), .tready(s_axis_tready),
      .tuser(s_axis_tuser), .tlast(s_axis_tlast),
      .s_axis_fid, .restart, .line_width, .rows, .kept, .rows_valid, .rows_ready, .missing,
      .pair_kept, .pair_valid, .pair_ready,
      .m_axis_tdata, .m_axis_tvalid, .m_axis_tready, .m_axis_tuser, .m_axis_tlast, .m_axis_fid,
      .status
  );

  // The columns are gathered twice, so that only one of them has to wait for the division.
  logic [5*2*PIXEL_W-1:0] fit_columns, columns;
  logic [COMPONENTS*SHIFT_W-1:0] early_shifts, shifts, centre_shifts;

  centred_columns #(.WIDTH(2 * PIXEL_W), .CARRY_W(PIXEL_W), .RADIUS(2), .LOCKSTEP(1)) for_fit (
      .clk, .restart, .line_width,
      .in_data(rows), .in_carry(kept), .in_valid(rows_valid), .in_ready(rows_ready),
      .columns(fit_columns), .carry(fit_kept), .out_valid(fit_valid), .out_ready(fits)
  );
  pipeline_tail #(
      .CARRY_W(3 * PIXEL_W), .RESULT_W(COMPONENTS * SHIFT_W), .LATENCY(LINE_SHIFT_LATENCY + FRAC)
  ) after_fit (
      .clk, .restart, .enable(fits), .in_carry({fit_kept, fit_columns[2*2*PIXEL_W+:2*PIXEL_W]}),
      .in_valid(fit_valid), .result(early_shifts), .out_carry({shifts_kept, shifts_rows}),
      .out_result(shifts), .out_valid(shifts_valid), .out_ready(shifts_ready)
  );
  centred_columns #(
      .WIDTH(2 * PIXEL_W), .CARRY_W(COMPONENTS * SHIFT_W + PIXEL_W), .RADIUS(2), .LOCKSTEP(1)
  ) for_average (
      .clk, .restart, .line_width, .in_data(shifts_rows), .in_carry({shifts, shifts_kept}),
      .in_valid(shifts_valid), .in_ready(shifts_ready),
      .columns, .carry({centre_shifts, centre_kept}),
      .out_valid(centre_valid), .out_ready(averages)
  );
  pipeline_tail #(
      .CARRY_W(PIXEL_W), .RESULT_W(PIXEL_W), .LATENCY(AVERAGE_LATENCY + 1)
  ) after_average (
      .clk, .restart, .enable(averages), .in_carry(centre_kept), .in_valid(centre_valid),
      .result(rounded), .out_carry(pair_kept), .out_result(missing), .out_valid(pair_valid),
      .out_ready(pair_ready)
  );

  for (genvar c = 0; c < COMPONENTS; c++) begin : component
    logic signed [DEPTH+FRAC+1:0] average;
    logic [DEPTH-1:0] pixel;

    for (genvar r = 0; r < 2; r++) begin : row
      logic [5*DEPTH-1:0] to_fit, to_average;

      window_slice #(.COMPONENTS(COMPONENTS), .DEPTH(DEPTH), .COMPONENT(c), .ROW(r))
          early (.window(fit_columns), .slice(to_fit)),
          late (.window(columns), .slice(to_average));
    end

    line_shift #(.DEPTH(DEPTH), .TERM(TERM), .SHIFT(SHIFT)) by_lines (
        .clk, .enable(fits), .above(row[0].to_fit), .below(row[1].to_fit),
        .shift(early_shifts[c*SHIFT_W+:SHIFT_W])
    );
    shifted_average #(.DEPTH(DEPTH), .REACH(2), .FRAC(FRAC)) follow (
        .clk, .enable(averages), .above(row[0].to_average), .below(row[1].to_average),
        .shift(centre_shifts[c*SHIFT_W+:SHIFT_W]), .average
    );
    requantise #(.IN_W(DEPTH + FRAC + 2), .IN_FRAC(FRAC + 1), .NODE(OUTPUT)) round (
        .value(average), .result(pixel)
    );

    always_ff @(posedge clk) if (averages) rounded[c*DEPTH+:DEPTH] <= pixel;
  end

endmodule
