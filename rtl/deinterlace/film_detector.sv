// Says which lines of each field are film, and with which neighbour they weave. It serves any
// deinterlacer that sees next1 and next2, at a missing pixel for each `next`.
//
// With DETECTS it measures the next field, and needs 15 clocks from the last `next` to `restart`.
// As each picture starts, it offers its verdict on m_film. With FOLLOWS it takes one from s_film
// instead, so both have to see the same pictures. With neither, nothing is film.
module film_detector
  import goldpel_pkg::*, film_pkg::*;
#(
    parameter int MAX_WIDTH = 2048,
    parameter bit DETECTS = 1,
    parameter bit FOLLOWS = 0
) (
    /* verilator lint_off UNUSEDSIGNAL */  // Each role has its own.
    input  logic              clk,
    input  logic              rst,
    input  logic              restart,     // The reset between pictures.
    input  logic [SIZE_W-1:0] line_width,
    input  logic [SIZE_W-1:0] height,      // Of a frame.
    input  logic              bottom,      // The current field.
    output logic              is_settled,  // The picture may start.
    // Three rows of next1, two of the current field, and two of next2; the uppermost lowest.
    input  logic [   7*8-1:0] levels,
    input  logic              next,
    output logic              is_woven,    // This line, from two clocks after the last one's end.
    output logic              takes_next,  // Its partner is next1, and not prev1.

    input  logic [FILM_W-1:0] s_film_data,
    input  logic              s_film_valid,
    output logic              s_film_ready,
    output logic [FILM_W-1:0] m_film_data,
    output logic              m_film_valid,
    input  logic              m_film_ready
    /* verilator lint_on UNUSEDSIGNAL */
);

  parameter_check #(
      .HOLDS(!(DETECTS && FOLLOWS)), .MESSAGE("A core cannot both detect film and follow")
  ) check_role ();

  logic [BANDS-1:0] woven_bands;
  logic [BAND_W-1:0] band;
  logic [3:0] unused_line_bits;
  logic is_waiting, agrees, line_ends, line_over, unused_frame_ends;

  assign {m_film_valid, s_film_ready} = {DETECTS && is_waiting, FOLLOWS && is_waiting};
  assign agrees = is_waiting && (FOLLOWS ? s_film_valid : !DETECTS || m_film_ready);

  raster_counter counter (
      .clk, .restart, .width(line_width), .height, .next, .line_ends, .frame_ends(unused_frame_ends)
  );
  film_band bands (.clk, .restart, .height, .next(line_over), .band, .line_bits(unused_line_bits));

  always_ff @(posedge clk) begin
    if (is_waiting) {takes_next, woven_bands} <= FOLLOWS ? s_film_data : m_film_data;
    {is_waiting, is_settled} <= restart ? '0 : {!(is_settled || agrees), is_settled || agrees};
    {line_over, is_woven} <= {next && line_ends, woven_bands[band]};
  end

  if (DETECTS) begin : detector
    localparam int COUNT_W = $clog2(MAX_WIDTH) + SIZE_W - 1;

    logic [COUNT_W-1:0] samples, moved, usual_teeth;
    logic [COUNT_W+7:0] change;
    logic [2*COUNT_W-1:0] teeth;
    logic [BANDS-1:0] moving_bands, overlay;
    logic [2*BANDS-1:0] combed_bands;
    logic done;

    film_evidence #(.COUNT_W(COUNT_W)) evidence (
        .clk, .restart, .line_width, .height, .bottom, .levels, .next, .usual_teeth, .overlay,
        .samples, .change, .moved, .moving_bands, .teeth, .combed_bands, .done
    );
    film_tracker #(.COUNT_W(COUNT_W)) tracker (
        .clk, .rst, .restart, .samples, .change, .moved, .moving_bands, .teeth, .combed_bands,
        .done, .usual_teeth, .overlay, .verdict(m_film_data)
    );
  end else begin : no_detector
    assign m_film_data = '0;
  end

endmodule
