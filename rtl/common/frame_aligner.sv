// One input port of frame_gate: passes exactly width x height pixels, whatever the stream does.
//   early tlast: the line is completed with its last pixel, and the next line follows
//   late tlast:  pixels are dropped until it comes
//   early tuser: reported as `broken`; that beat waits to start the next frame. With COMPLETES
//                it first stands in for all the missing pixels, and the frame is not broken
//   late tuser:  pixels are dropped until it comes; with RUNS_ON that is not reported
module frame_aligner
  import goldpel_pkg::*;
#(
    parameter int WIDTH = 8,
    parameter bit COMPLETES = 0,
    parameter bit RUNS_ON = 0,
    parameter bit LOCKSTEP = 0,  // `pixel_ready` is a flip-flop near enough to serve the port too.
    parameter bit FIXED = 0  // The sizes are constants; see counter_bits.
) (
    input  logic              clk,
    input  logic              rst,

    input  logic [ WIDTH-1:0] tdata,
    input  logic              tvalid,
    output logic              tready,
    input  logic              tuser,    // Start of frame.
    input  logic              tlast,    // End of line.

    input  logic [SIZE_W-1:0] width,    // In beats.
    input  logic [SIZE_W-1:0] height,   // In lines.
    input  logic              restart,  // The reset between pictures.
    input  logic              start,    // Let the waiting frame in.
    input  logic              abandon,  // Drop the rest of this frame.
    output logic              waiting,  // A frame's first beat is on the port.
    output logic              active,   // A frame is passing.
    output logic              broken,   // Another has started before it was whole.
    output logic [  BUSY-1:0] faults,   // The low bits of `status`.
    output logic [ WIDTH-1:0] pixel,
    output logic              pixel_valid,
    input  logic              pixel_ready
);

  logic fresh;  // The beat on the port is this frame's first.
  logic surplus;  // The line is complete, but its tlast has not come.
  logic dropping;  // The core wants no more of this frame.
  logic next_frame, moves, offered, room, line_ends, frame_ends;

  assign next_frame = tvalid && tuser && !fresh;
  assign waiting = next_frame && !active;
  assign broken = next_frame && active && !COMPLETES;
  assign offered = active && tvalid && (next_frame ? COMPLETES : !surplus);
  assign moves = offered && room;
  // A beat with an early tlast stays on the port, and so repeats, until the line is complete.
  assign tready = !rst && !next_frame && (!active || surplus || (room && (line_ends || !tlast)));

  raster_counter #(.FIXED(FIXED)) counter (
      .clk, .restart, .width, .height, .next(moves), .line_ends, .frame_ends
  );

  always_ff @(posedge clk) begin
    if (tvalid && tready) begin
      fresh   <= 1'b0;
      surplus <= (surplus || (active && line_ends)) && !tlast;
    end
    if (moves && frame_ends) active <= 1'b0;
    if (start) {active, fresh, surplus, dropping} <= 4'b1100;
    if (abandon) {active, dropping} <= 2'b01;

    faults[EARLY_EOL] <= moves && !next_frame && tlast && !line_ends;
    faults[LATE_EOL] <= moves && !next_frame && !tlast && line_ends;
    faults[EARLY_SOF] <= next_frame && active;
    faults[LATE_SOF] <= tvalid && !next_frame && !(active || surplus || dropping || RUNS_ON);
    if (rst) {active, fresh, surplus, dropping, faults} <= '0;
  end

  if (LOCKSTEP) begin : in_step
    assign room = pixel_ready;

    sideband_delay #(.WIDTH(WIDTH)) stage (
        .clk, .restart, .enable(room), .in_data(tdata), .in_valid(offered), .out_data(pixel),
        .out_valid(pixel_valid)
    );
  end else begin : buffered
    skid_buffer #(.WIDTH(WIDTH)) slice (
        .clk, .rst(restart),
        .in_data(tdata), .in_valid(offered), .in_ready(room),
        .out_data(pixel), .out_valid(pixel_valid), .out_ready(pixel_ready)
    );
  end

endmodule
