// Repeats each line's first beat LEAD more times, and its last TRAIL more times. Behind it, a
// window along the line is a plain shift register that moves at each `step`, and has no edges.
module line_extender
  import goldpel_pkg::*;
#(
    parameter int WIDTH = 8,
    parameter int LEAD = 2,
    parameter int TRAIL = 2
) (
    input  logic              clk,
    input  logic              restart,     // The reset between pictures.
    input  logic [SIZE_W-1:0] line_width,  // In beats.
    input  logic [ WIDTH-1:0] in_data,
    input  logic              in_valid,
    output logic              in_ready,    // A line's last beat is taken after its repeats.
    input  logic              has_room,    // For a result.
    output logic              reserve,     // The next step completes one.
    output logic [ WIDTH-1:0] out_data,
    output logic              step,
    output logic              completed    // The last step left a beat TRAIL places behind.
);

  logic [LEAD+TRAIL-1:0] begun;  // This and the next fill with ones, a step at a time.
  logic [TRAIL-1:0] ended;
  logic next, is_last, completes, unused_frame_ends;

  assign next = in_valid && has_room;
  assign in_ready = has_room && (is_last ? ended[TRAIL-1] : begun[LEAD-1]);
  assign reserve = next && begun[LEAD+TRAIL-1];

  raster_counter counter (
      .clk, .restart, .width(line_width), .height(SIZE_W'(0)), .next(in_valid && in_ready),
      .line_ends(is_last), .frame_ends(unused_frame_ends)
  );

  always_ff @(posedge clk) begin
    {out_data, step, completes, completed} <= {in_data, next, reserve, completes};
    if (next) begin
      begun <= (LEAD + TRAIL)'({begun, 1'b1});
      ended <= TRAIL'({ended, is_last && begun[LEAD-1]});
    end
    if (restart || (next && ended[TRAIL-1])) {begun, ended} <= '0;
    if (restart) {completes, completed} <= '0;
  end

endmodule
