// The planar shift model: a frame at any phase from one field to the next, along local motion.
// See field_shell for the ports that all deinterlacers share.
//
// Latency: the next field, and 2 field lines.
// Rate: an output pixel a clock.
module deinterlace_vertico_temporal
  import goldpel_pkg::*, shift_pkg::*;
#(
    parameter int COMPONENTS = 1,
    parameter int DEPTH = 8,
    parameter int MAX_WIDTH = 2048,
    parameter int MOMENT = node(UNSIGNED, 1, 6, HALF_AWAY, SATURATE),  // The temporal phase.
    parameter int TERM = node(SIGNED, 9, 2, HALF_UP, SATURATE),
    parameter int TENSOR = node(SIGNED, 18, 0, HALF_UP, SATURATE),
    parameter int VELOCITY = node(SIGNED, 2, 4, HALF_AWAY, SATURATE),
    parameter int DRIFT = node(SIGNED, 2, 4, HALF_UP, SATURATE),
    parameter int ESTIMATE = node(UNSIGNED, DEPTH, 2, HALF_UP, SATURATE),
    parameter int BLEND = node(UNSIGNED, 1, 6, HALF_UP, SATURATE),
    parameter int OUTPUT = node(UNSIGNED, DEPTH, 0, HALF_UP, SATURATE),
    parameter bit TOP_FID = 0,
    parameter bit CYLINDERS = 0,  // Fits those instead of planes where they suit.
    localparam int BUS_W = whole_bytes(COMPONENTS * DEPTH)
) (
    input  logic                clk,
    input  logic                rst,                 // Synchronous, active high.
    input  logic [  SIZE_W-1:0] width,               // Pixels in a line.
    input  logic [  SIZE_W-1:0] height,              // Lines in a frame.
    input  logic [         1:0] keep_fields,         // Which give a frame: bit 0 top, bit 1 bottom.
    input  logic [        19:0] period,              // See rate_follower.
    input  logic [        19:0] period_unit,         // The denominator of `period`.

    input  logic [   BUS_W-1:0] s_axis_tdata,        // Pixels, the leftmost lowest.
    input  logic                s_axis_tvalid,
    output logic                s_axis_tready,
    input  logic [         0:0] s_axis_tuser,        // Start of frame.
    input  logic                s_axis_tlast,        // End of line.
    input  logic                s_axis_fid,          // TOP_FID in a top field.

    input  logic [   BUS_W-1:0] s_axis_prev1_tdata,  // The field before.
    input  logic                s_axis_prev1_tvalid,
    output logic                s_axis_prev1_tready,
    input  logic [         0:0] s_axis_prev1_tuser,
    input  logic                s_axis_prev1_tlast,

    input  logic [   BUS_W-1:0] s_axis_next1_tdata,  // The picture after.
    input  logic                s_axis_next1_tvalid,
    output logic                s_axis_next1_tready,
    input  logic [         0:0] s_axis_next1_tuser,
    input  logic                s_axis_next1_tlast,

    output logic [   BUS_W-1:0] m_axis_tdata,        // Pixels, padded with zeros.
    output logic                m_axis_tvalid,
    input  logic                m_axis_tready,
    output logic [         0:0] m_axis_tuser,        // Start of frame.
    output logic                m_axis_tlast,        // End of line.
    output logic                m_axis_fid,          // The field; 0 in a frame.

    output logic [STATUS_W-1:0] status               // Faults and BUSY; see goldpel_pkg.
);

  localparam int PIXEL_W = COMPONENTS * DEPTH, COLUMN_W = 9 * PIXEL_W;
  localparam int PHASE_FRAC = frac_of(MOMENT), LEVEL_W = signed_width_of(ESTIMATE);
  localparam int FRAC = larger(frac_of(VELOCITY), frac_of(DRIFT)), MOTION_W = 2 + 6 * (FRAC + 3);
  localparam int MOTION_LATENCY = (CYLINDERS ? SURFACE_LATENCY + 1 : 0) + VELOCITY_LATENCY
                                + frac_of(VELOCITY) + OFFSETS_LATENCY;

  logic [SIZE_W-1:0] line_width;
  logic [4*PIXEL_W-1:0] current;
  logic [3*PIXEL_W-1:0] previous, following;
  logic [PIXEL_W-1:0] unused_kept, pair_kept, missing;
  logic restart, bottom, is_due, rows_valid, rows_ready, pair_valid, pair_ready;

  field_shell #(
      .WIDTH(PIXEL_W), .MAX_WIDTH(MAX_WIDTH), .TOP_FID(TOP_FID), .PORTS(3), .ROWS(12'h334)
  ) shell (
      .clk, .rst, .width, .height, .keep_fields(is_due ? keep_fields : 2'b00),
      .tdata({s_axis_next1_tdata, s_axis_prev1_tdata, s_axis_tdata}),
      .tvalid({s_axis_next1_tvalid, s_axis_prev1_tvalid, s_axis_tvalid}),
      .tready({s_axis_next1_tready, s_axis_prev1_tready, s_axis_tready}),
      .tuser({s_axis_next1_tuser, s_axis_prev1_tuser, s_axis_tuser}),
      .tlast({s_axis_next1_tlast, s_axis_prev1_tlast, s_axis_tlast}),
      .s_axis_fid, .restart, .line_width, .rows({following, previous, current}), .kept(unused_kept),
      .rows_valid, .rows_ready, .missing, .pair_kept, .pair_valid, .pair_ready,
      .m_axis_tdata, .m_axis_tvalid, .m_axis_tready, .m_axis_tuser, .m_axis_tlast, .m_axis_fid,
      .status
  );

  // The phase settles while a frame's first velocity is still being found.
  logic signed [signed_width_of(MOMENT)-1:0] rounded_phase;
  logic [PHASE_FRAC:0] clamped_phase, phase;

  logic unused_moves_on;

  rate_follower #(.PHASE(MOMENT)) follower (
      .clk, .rst, .restart, .period, .period_unit,
      .taken(s_axis_tvalid && s_axis_tready && s_axis_tuser[0]), .is_due,
      .moves_on(unused_moves_on), .phase(rounded_phase)
  );
  range_clamp #(
      .IN_W(signed_width_of(MOMENT)), .OUT_W(PHASE_FRAC + 1), .HIGH(1 << PHASE_FRAC), .LOW(0)
  ) in_time (.value(rounded_phase), .result(clamped_phase));

  always_ff @(posedge clk) begin
    if (restart) bottom <= s_axis_fid != TOP_FID;
    phase <= clamped_phase;
  end

  // A column is three rows of each field. Columns are gathered for the fit, again for the samples
  // along the motion, and a third time to smooth the gap between those.
  logic [3*PIXEL_W-1:0] around_kept;
  logic [COLUMN_W-1:0] column;
  logic [5*COLUMN_W-1:0] fit_columns, columns;
  logic [COMPONENTS*MOTION_W-1:0] early_motion, motion, centre_motion;
  logic [COMPONENTS*LEVEL_W-1:0] early_gap, gap;
  logic [3*COMPONENTS*LEVEL_W-1:0] gaps;
  logic [COMPONENTS*4*LEVEL_W-1:0] early_estimates, estimates, centre_estimates;
  logic [PIXEL_W-1:0] early_missing, early_kept;
  logic [1:0] unused_carry;
  logic fit_valid, motion_valid, motion_ready, columns_valid, gap_valid, gap_ready, gaps_valid;
  logic fits, samples, blends, unused_own;

  assign around_kept = bottom ? current[PIXEL_W+:3*PIXEL_W] : current[0+:3*PIXEL_W];

  centred_columns #(.WIDTH(COLUMN_W), .CARRY_W(1), .RADIUS(2), .LOCKSTEP(1)) for_fit (
      .clk, .restart, .line_width, .in_data({following, around_kept, previous}), .in_carry(1'b0),
      .in_valid(rows_valid), .in_ready(rows_ready),
      .columns(fit_columns), .carry(unused_own), .out_valid(fit_valid), .out_ready(fits)
  );
  pipeline_tail #(
      .CARRY_W(COLUMN_W), .RESULT_W(COMPONENTS * MOTION_W), .LATENCY(MOTION_LATENCY)
  ) after_fit (
      .clk, .restart, .enable(fits), .in_carry(fit_columns[2*COLUMN_W+:COLUMN_W]),
      .in_valid(fit_valid), .result(early_motion), .out_carry(column), .out_result(motion),
      .out_valid(motion_valid), .out_ready(motion_ready)
  );
  centred_columns #(
      .WIDTH(COLUMN_W), .CARRY_W(COMPONENTS * MOTION_W), .RADIUS(2), .LOCKSTEP(1)
  ) for_samples (
      .clk, .restart, .line_width,
      .in_data(column), .in_carry(motion), .in_valid(motion_valid), .in_ready(motion_ready),
      .columns, .carry(centre_motion), .out_valid(columns_valid), .out_ready(samples)
  );
  pipeline_tail #(
      .CARRY_W(1), .RESULT_W(COMPONENTS * 5 * LEVEL_W), .LATENCY(ESTIMATES_LATENCY)
  ) after_samples (
      .clk, .restart, .enable(samples), .in_carry(1'b0), .in_valid(columns_valid),
      .result({early_gap, early_estimates}), .out_carry(unused_carry[0]),
      .out_result({gap, estimates}), .out_valid(gap_valid), .out_ready(gap_ready)
  );
  centred_columns #(
      .WIDTH(COMPONENTS * LEVEL_W), .CARRY_W(COMPONENTS * 4 * LEVEL_W), .LOCKSTEP(1)
  ) for_blend (
      .clk, .restart, .line_width,
      .in_data(gap), .in_carry(estimates), .in_valid(gap_valid), .in_ready(gap_ready),
      .columns(gaps), .carry(centre_estimates), .out_valid(gaps_valid), .out_ready(blends)
  );
  pipeline_tail #(.CARRY_W(1), .RESULT_W(2 * PIXEL_W), .LATENCY(BLEND_LATENCY)) after_blend (
      .clk, .restart, .enable(blends), .in_carry(1'b0), .in_valid(gaps_valid),
      .result({early_missing, early_kept}), .out_carry(unused_carry[1]),
      .out_result({missing, pair_kept}), .out_valid(pair_valid), .out_ready(pair_ready)
  );

  for (genvar c = 0; c < COMPONENTS; c++) begin : component
    logic [3*15*DEPTH-1:0] to_fit, to_sample;  // Each field's, the previous lowest.
    logic [2*15*DEPTH-1:0] sampled;
    logic [6*(FRAC+3)-1:0] offsets;
    logic [3*LEVEL_W-1:0] own_gaps;
    logic [1:0] chosen, surface;
    logic on_cylinders;

    for (genvar n = 0; n < 3; n++) begin : field
      window_slice #(
          .COMPONENTS(COMPONENTS), .DEPTH(DEPTH), .IN_ROWS(9), .COMPONENT(c), .ROW(3 * n), .ROWS(3)
      ) early (.window(fit_columns), .slice(to_fit[n*15*DEPTH+:15*DEPTH])),
        late (.window(columns), .slice(to_sample[n*15*DEPTH+:15*DEPTH]));
    end
    window_slice #(
        .COMPONENTS(COMPONENTS), .DEPTH(LEVEL_W), .IN_COLUMNS(3), .IN_ROWS(1), .COMPONENT(c)
    ) own (.window(gaps), .slice(own_gaps));

    assign {chosen, offsets} = centre_motion[c*MOTION_W+:MOTION_W];
    assign surface = CYLINDERS ? chosen : PLANES;
    assign on_cylinders = surface != PLANES;

    surface_motion #(
        .DEPTH(DEPTH), .CYLINDERS(CYLINDERS), .PHASE_FRAC(PHASE_FRAC), .TERM(TERM), .TENSOR(TENSOR),
        .VELOCITY(VELOCITY), .DRIFT(DRIFT)
    ) fit (
        .clk, .enable(fits), .bottom, .phase, .windows(to_fit),
        .surface(early_motion[(c+1)*MOTION_W-1-:2]), .offsets(early_motion[c*MOTION_W+:MOTION_W-2])
    );
    surface_pair #(.DEPTH(DEPTH)) pair (
        .surface, .bottom, .previous(to_sample[0+:15*DEPTH]),
        .current(to_sample[15*DEPTH+:15*DEPTH]), .following(to_sample[30*DEPTH+:15*DEPTH]),
        .surfaces(sampled)
    );
    plane_estimates #(
        .DEPTH(DEPTH), .PHASE_FRAC(PHASE_FRAC), .FRAC(FRAC), .ESTIMATE(ESTIMATE)
    ) estimator (
        .clk, .enable(samples), .bottom, .phase, .windows(to_sample[15*DEPTH+:30*DEPTH]),
        .surfaces(sampled), .on_cylinders, .offsets,
        .gap(early_gap[c*LEVEL_W+:LEVEL_W]), .moved(early_estimates[4*c*LEVEL_W+:2*LEVEL_W]),
        .unmoved(early_estimates[(4*c+2)*LEVEL_W+:2*LEVEL_W])
    );
    plane_blend #(.DEPTH(DEPTH), .ESTIMATE(ESTIMATE), .BLEND(BLEND), .OUTPUT(OUTPUT)) fade (
        .clk, .enable(blends), .gaps(own_gaps), .moved(centre_estimates[4*c*LEVEL_W+:2*LEVEL_W]),
        .unmoved(centre_estimates[(4*c+2)*LEVEL_W+:2*LEVEL_W]),
        .pixels({early_missing[c*DEPTH+:DEPTH], early_kept[c*DEPTH+:DEPTH]})
    );
  end

endmodule
