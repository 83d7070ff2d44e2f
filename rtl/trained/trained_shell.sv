// Everything in a trained deinterlacer but its filters: field_shell, the film detector, and the
// columns in step with them. `beside` is further data for each missing pixel.
module trained_shell
  import goldpel_pkg::*, film_pkg::*, trained_pkg::*;
#(
    parameter int COMPONENTS = 1,
    parameter int DEPTH = 8,
    parameter int MAX_WIDTH = 2048,
    parameter bit DETECTS = 1,  // These two: see film_detector.
    parameter bit FOLLOWS = 0,
    parameter bit TOP_FID = 0,
    parameter bit IS_PACED = 0,  // Every field comes through whole, to keep step with `beside`.
    parameter int BESIDE_W = 1,
    parameter int FILTER_LATENCY = 17,
    localparam int PIXEL_W = COMPONENTS * DEPTH, BUS_W = whole_bytes(PIXEL_W),
    localparam int ROWS_W = FIELD_LINES * PIXEL_W
) (
    input  logic                clk,
    input  logic                rst,
    input  logic [  SIZE_W-1:0] width,         // These and the ports: see field_shell.
    input  logic [  SIZE_W-1:0] height,
    input  logic [         1:0] keep_fields,
    input  logic                bank,          // Of the tables, in use.
    input  logic [ 5*BUS_W-1:0] tdata,
    input  logic [         4:0] tvalid,
    output logic [         4:0] tready,
    input  logic [         4:0] tuser,
    input  logic [         4:0] tlast,
    input  logic                s_axis_fid,

    output logic                restart,       // The reset between pictures.
    output logic                bottom,        // This and the next stand for the whole field.
    output logic                frame_bank,
    input  logic [BESIDE_W-1:0] beside,
    input  logic                beside_valid,
    output logic                beside_ready,

    output logic                step,
    output logic [  ROWS_W-1:0] samples,       // By component, and then in field_shell's order.
    output logic [BESIDE_W-1:0] column_beside,
    output logic                is_woven,
    output logic                takes_next,
    input  logic [ PIXEL_W-1:0] filtered,      // FILTER_LATENCY after a column's last step.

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

  parameter_check #(.HOLDS(DEPTH >= 8), .MESSAGE("DEPTH must be at least 8")) check_depth ();

  logic [SIZE_W-1:0] line_width, frame_height;
  logic [ROWS_W-1:0] rows, column;
  logic [PIXEL_W-1:0] kept, column_kept, classified_kept, filtered_kept, pair_kept, missing;
  logic rows_valid, rows_ready, has_both, takes_both, pair_valid, pair_ready;
  logic is_settled, has_room, reserve, classified, has_pixel;

  assign has_both = rows_valid && beside_valid;
  assign {rows_ready, beside_ready} = {takes_both && beside_valid, takes_both && rows_valid};

  field_shell #(
      .WIDTH(PIXEL_W), .MAX_WIDTH(MAX_WIDTH), .TOP_FID(TOP_FID), .PORTS(5), .ROWS(20'h23324),
      .SEES_DROPPED(DETECTS || FOLLOWS || IS_PACED), .COMPLETES(IS_PACED), .IS_SPREAD(IS_PACED)
  ) shell (
      .clk, .rst, .width, .height, .keep_fields, .tdata, .tvalid, .tready, .tuser, .tlast,
      .s_axis_fid, .restart, .line_width, .rows, .kept, .rows_valid, .rows_ready, .missing,
      .pair_kept, .pair_valid, .pair_ready,
      .m_axis_tdata, .m_axis_tvalid, .m_axis_tready, .m_axis_tuser, .m_axis_tlast, .m_axis_fid,
      .status
  );

  // As the shell latches its own settings.
  always_ff @(posedge clk) begin
    if (!status[BUSY]) {frame_height, frame_bank, bottom} <= {height, bank, s_axis_fid != TOP_FID};
  end

  logic [7*8-1:0] measured;

  // Rows 9 to 11 are next1's, 1 and 2 the current field's nearest, and 12 and 13 next2's.
  for (genvar k = 0; k < 7; k++) begin : measured_row
    assign measured[8*k+:8] = rows[(k<3?k+9 : k<5?k-2 : k+7)*PIXEL_W+DEPTH-8+:8];
  end

  film_detector #(.MAX_WIDTH(MAX_WIDTH), .DETECTS(DETECTS), .FOLLOWS(FOLLOWS)) film (
      .clk, .rst, .restart, .line_width, .height(frame_height), .bottom, .is_settled,
      .levels(measured), .next(rows_valid && rows_ready), .is_woven, .takes_next,
      .s_film_data, .s_film_valid, .s_film_ready, .m_film_data, .m_film_valid, .m_film_ready
  );
  line_extender #(
      .WIDTH(BESIDE_W + PIXEL_W + ROWS_W), .LEAD(FIELD_REACH), .TRAIL(FIELD_LATENCY)
  ) extender (
      .clk, .restart, .line_width, .in_data({beside, kept, rows}), .in_valid(has_both),
      .in_ready(takes_both), .has_room(has_room && is_settled), .reserve,
      .out_data({column_beside, column_kept, column}), .step, .completed(classified)
  );

  for (genvar k = 0; k < COMPONENTS * FIELD_LINES; k++) begin : sample
    assign samples[k*DEPTH+:DEPTH] = column[k%FIELD_LINES*PIXEL_W+k/FIELD_LINES*DEPTH+:DEPTH];
  end

  delay_line #(.WIDTH(PIXEL_W), .DEPTH(FIELD_LATENCY + 1)) beside_classifier (
      .clk, .clear(1'b0), .enable(step), .value(column_kept), .delayed(classified_kept)
  );
  sideband_delay #(.WIDTH(PIXEL_W), .DEPTH(FILTER_LATENCY)) beside_filter (
      .clk, .restart, .enable(1'b1), .in_data(classified_kept), .in_valid(classified),
      .out_data(filtered_kept), .out_valid(has_pixel)
  );
  credit_queue #(.WIDTH(2 * PIXEL_W), .DEPTH(QUEUE_DEPTH)) queue (
      .clk, .rst(restart), .has_room, .reserve, .in_data({filtered_kept, filtered}),
      .in_valid(has_pixel), .out_data({pair_kept, missing}), .out_valid(pair_valid),
      .out_ready(pair_ready)
  );

endmodule
