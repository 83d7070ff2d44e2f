// The concentric circular shift model: fits arcs about a top corner where they suit, else lines.
// See field_shell for the ports that all deinterlacers share.
//
// Latency: 2 field lines.
// Rate: an output pixel a clock.
module deinterlace_ccsm
  import goldpel_pkg::*, shift_pkg::*;
#(
    parameter int COMPONENTS = 1,
    parameter int DEPTH = 8,
    parameter int MAX_WIDTH = 2048,
    parameter int TERM = node(SIGNED, 9, 2, HALF_UP, SATURATE),
    parameter int SHIFT = node(SIGNED, 5, 4, HALF_AWAY, SATURATE),
    parameter int BEARING = node(UNSIGNED, 1, 4, HALF_AWAY, SATURATE),
    parameter int OFFSET = node(UNSIGNED, 1, 3, HALF_UP, SATURATE),
    parameter int ARC = node(UNSIGNED, DEPTH, 1, HALF_UP, SATURATE),
    parameter int OUTPUT = node(UNSIGNED, DEPTH, 0, HALF_UP, SATURATE),
    parameter bit TOP_FID = 0,
    parameter bit PUBLISHED = 0,  // Averages on the arcs, and does not follow out to the lines.
    localparam int BUS_W = whole_bytes(COMPONENTS * DEPTH)
) (
    input  logic                clk,
    input  logic                rst,           // Synchronous, active high.
    input  logic [  SIZE_W-1:0] width,         // Pixels in a line.
    input  logic [  SIZE_W-1:0] height,        // Lines in a frame.
    input  logic [         1:0] keep_fields,   // Which give a frame: bit 0 top, bit 1 bottom.
    input  logic [         4:0] arc_distance,  // In pixels, as U1.4, up to 1.5.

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

  localparam int PIXEL_W = COMPONENTS * DEPTH, FRAC = frac_of(SHIFT);
  localparam int STEP_W = frac_of(OFFSET) + 3, FIT_W = 2 * signed_width_of(TERM) + 4;

  // The arcs give a shift and the nearest whole one or, as published, the pixel itself.
  localparam int STRAIGHT_W = FRAC + 2, CURVED_W = PUBLISHED ? DEPTH : FRAC + 4 + 4;
  localparam int FOUND_W = 1 + CURVED_W + STRAIGHT_W, COLUMNS = PUBLISHED ? 5 : 25;
  localparam int SOLVE_LATENCY = (PUBLISHED ? ARC_AVERAGE_LATENCY : CONTOUR_LATENCY) + FRAC;
  localparam int FIND_LATENCY = ARC_FIT_LATENCY + SOLVE_LATENCY;

  logic [SIZE_W-1:0] line_width;
  logic [4*PIXEL_W-1:0] rows;
  logic [PIXEL_W-1:0] kept, fit_kept, found_kept, centre_kept, pair_kept, chosen, missing;
  logic restart, rows_valid, rows_ready, fit_valid, fit_ready, arcs_valid, found_valid, found_ready;
  logic fits, chooses, centre_valid, pair_valid, pair_ready;

  field_shell #(.WIDTH(PIXEL_W), .MAX_WIDTH(MAX_WIDTH), .TOP_FID(TOP_FID), .ROWS(4)) shell (
      .clk, .rst, .width, .height, .keep_fields,
      .tdata(s_axis_tdata), .tvalid(s_axis_tvalid), .tready(s_axis_tready),
      .tuser(s_axis_tuser), .tlast(s_axis_tlast),
      .s_axis_fid, .restart, .line_width, .rows, .kept, .rows_valid, .rows_ready, .missing,
      .pair_kept, .pair_valid, .pair_ready,
      .m_axis_tdata, .m_axis_tvalid, .m_axis_tready, .m_axis_tuser, .m_axis_tlast, .m_axis_fid,
      .status
  );

  logic [4:0] distance;
  logic bottom;

  always_ff @(posedge clk) if (restart) {distance, bottom} <= {arc_distance, s_axis_fid != TOP_FID};

  // The columns are gathered twice, so that only one of them has to wait for the division.
  logic [8*STEP_W-1:0] arcs;
  logic [7*4*PIXEL_W-1:0] fit_columns;
  logic [2*PIXEL_W-1:0] found_rows;
  logic [COLUMNS*2*PIXEL_W-1:0] columns;
  logic [COMPONENTS*FOUND_W-1:0] early_found, found, centre_found;

  assign rows_ready = fit_ready && arcs_valid;

  arc_geometry #(.BEARING(BEARING), .OFFSET(OFFSET)) geometry (
      .clk, .restart, .line_width, .bottom, .distance,
      .arcs, .arcs_valid, .arcs_ready(fits && fit_valid)
  );
  centred_columns #(.WIDTH(4 * PIXEL_W), .CARRY_W(PIXEL_W), .RADIUS(3), .LOCKSTEP(1)) for_fit (
      .clk, .restart, .line_width,
      .in_data(rows), .in_carry(kept), .in_valid(rows_valid && arcs_valid), .in_ready(fit_ready),
      .columns(fit_columns), .carry(fit_kept), .out_valid(fit_valid), .out_ready(fits)
  );
  pipeline_tail #(
      .CARRY_W(3 * PIXEL_W), .RESULT_W(COMPONENTS * FOUND_W), .LATENCY(FIND_LATENCY)
  ) after_fit (
      .clk, .restart, .enable(fits), .in_carry({fit_kept, fit_columns[(3*4+1)*PIXEL_W+:2*PIXEL_W]}),
      .in_valid(fit_valid), .result(early_found), .out_carry({found_kept, found_rows}),
      .out_result(found), .out_valid(found_valid), .out_ready(found_ready)
  );
  centred_columns #(
      .WIDTH(2 * PIXEL_W), .CARRY_W(COMPONENTS * FOUND_W + PIXEL_W), .RADIUS(COLUMNS / 2),
      .LOCKSTEP(1)
  ) for_choice (
      .clk, .restart, .line_width, .in_data(found_rows), .in_carry({found, found_kept}),
      .in_valid(found_valid), .in_ready(found_ready),
      .columns, .carry({centre_found, centre_kept}), .out_valid(centre_valid), .out_ready(chooses)
  );
  pipeline_tail #(
      .CARRY_W(PIXEL_W), .RESULT_W(PIXEL_W),
      .LATENCY(PUBLISHED ? AVERAGE_LATENCY + 1 : CHOICE_LATENCY)
  ) after_choice (
      .clk, .restart, .enable(chooses), .in_carry(centre_kept), .in_valid(centre_valid),
      .result(chosen), .out_carry(pair_kept), .out_result(missing), .out_valid(pair_valid),
      .out_ready(pair_ready)
  );

  for (genvar c = 0; c < COMPONENTS; c++) begin : component
    logic [7*4*DEPTH-1:0] window;
    /* verilator lint_off UNUSEDSIGNAL */  // Each form reads one of these.
    logic [4*STEP_W-1:0] steps;
    logic [6*signed_width_of(ARC)-1:0] points;
    /* verilator lint_on UNUSEDSIGNAL */
    logic signed [FIT_W-1:0] along, mixed;
    logic [STRAIGHT_W-1:0] early_shift, line_shifted;
    logic signed [STRAIGHT_W-1:0] straight_shift;
    logic [CURVED_W-1:0] solved, from_arcs;
    logic suits, late_suits, curved;

    window_slice #(
        .COMPONENTS(COMPONENTS), .DEPTH(DEPTH), .IN_COLUMNS(7), .IN_ROWS(4), .COMPONENT(c), .ROWS(4)
    ) own (.window(fit_columns), .slice(window));

    for (genvar r = 0; r < 2; r++) begin : row
      logic [5*DEPTH-1:0] to_fit;
      logic [COLUMNS*DEPTH-1:0] to_choose;

      window_slice #(.DEPTH(DEPTH), .IN_COLUMNS(7), .IN_ROWS(4), .COLUMNS(5), .ROW(r + 1)) early (
          .window, .slice(to_fit)
      );
      window_slice #(
          .COMPONENTS(COMPONENTS), .DEPTH(DEPTH), .IN_COLUMNS(COLUMNS), .COMPONENT(c), .ROW(r)
      ) late (.window(columns), .slice(to_choose));
    end

    line_shift #(.DEPTH(DEPTH), .TERM(TERM), .SHIFT(SHIFT)) by_lines (
        .clk, .enable(fits), .above(row[0].to_fit), .below(row[1].to_fit), .shift(early_shift)
    );
    delay_line #(.WIDTH(STRAIGHT_W), .DEPTH(FIND_LATENCY - LINE_SHIFT_LATENCY - FRAC)) beside_arcs (
        .clk, .clear(1'b0), .enable(fits), .value(early_shift), .delayed(line_shifted)
    );
    arc_fit #(.DEPTH(DEPTH), .STEP_FRAC(frac_of(OFFSET)), .ARC(ARC), .TERM(TERM)) by_arcs (
        .clk, .enable(fits), .window, .arcs, .curved(suits), .steps, .points, .along, .mixed
    );
    delay_line #(.DEPTH(SOLVE_LATENCY)) beside_solution (
        .clk, .clear(1'b0), .enable(fits), .value(suits), .delayed(late_suits)
    );

    assign early_found[c*FOUND_W+:FOUND_W] = {late_suits, solved, line_shifted};
    assign {curved, from_arcs, straight_shift} = centre_found[c*FOUND_W+:FOUND_W];

    if (PUBLISHED) begin : on_arcs
      logic signed [DEPTH+FRAC+1:0] average;
      logic [DEPTH-1:0] by_lines_alone, by_arcs_alone;
      logic is_curved;

      arc_average #(.FIT_W(FIT_W), .ARC(ARC), .SHIFT(SHIFT), .OUTPUT(OUTPUT)) solution (
          .clk, .enable(fits), .points, .along, .mixed, .pixel(solved)
      );
      shifted_average #(.DEPTH(DEPTH), .REACH(2), .FRAC(FRAC)) follow (
          .clk, .enable(chooses), .above(row[0].to_choose), .below(row[1].to_choose),
          .shift(straight_shift), .average
      );
      requantise #(.IN_W(DEPTH + FRAC + 2), .IN_FRAC(FRAC + 1), .NODE(OUTPUT)) round (
          .value(average), .result(by_lines_alone)
      );
      delay_line #(.WIDTH(1 + DEPTH), .DEPTH(AVERAGE_LATENCY)) beside_average (
          .clk, .clear(1'b0), .enable(chooses), .value({curved, from_arcs}),
          .delayed({is_curved, by_arcs_alone})
      );

      always_ff @(posedge clk) begin
        if (chooses) chosen[c*DEPTH+:DEPTH] <= is_curved ? by_arcs_alone : by_lines_alone;
      end
    end else begin : on_lines
      arc_contour #(.STEP_W(STEP_W), .FIT_W(FIT_W), .SHIFT(SHIFT)) solution (
          .clk, .enable(fits), .steps, .along, .mixed, .shift(solved[4+:FRAC+4]),
          .nearest(solved[3:0])
      );
      shift_choice #(.DEPTH(DEPTH), .FRAC(FRAC), .OUTPUT(OUTPUT)) choice (
          .clk, .enable(chooses), .above(row[0].to_choose), .below(row[1].to_choose),
          .straight_shift, .curved_shift(from_arcs[4+:FRAC+4]), .nearest(from_arcs[3:0]), .curved,
          .pixel(chosen[c*DEPTH+:DEPTH])
      );
    end
  end

endmodule
