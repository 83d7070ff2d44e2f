// Mirrors a wavelet's window about the end samples of the finer layer. With an odd number of taps
// the axis is halved, and with an even number doubled. Combinational from `window` to `mirrored`.
module mirror_taps
  import goldpel_pkg::*;
#(
    parameter int WIDTH = 8,
    parameter int TAPS = 9
) (
    input  logic                  clk,
    input  logic                  restart,   // The reset between pictures.
    input  logic [    SIZE_W-1:0] repeats,   // Windows for each position along the axis.
    input  logic [    SIZE_W-1:0] in_size,   // Of the input, along this axis.
    input  logic [    SIZE_W-1:0] out_size,  // Of the output, along this axis.
    input  logic                  next,      // A window is taken.
    input  logic [TAPS*WIDTH-1:0] window,
    output logic [TAPS*WIDTH-1:0] mirrored
);

  localparam int CENTRE = (TAPS - 1) / 2, DOUBLES = 1 - TAPS % 2;

  // The inputs before the window's centre and after it, and the same held to at most 15.
  logic [SIZE_W-1:0] earlier, later, last_input, outputs_left;
  logic [3:0] before_centre, after_centre;
  logic is_odd, is_last, is_single, moves, line_ends, unused_frame_ends;

  // Each tap's source is worked out a position ahead, so the count moves once as `restart` ends.
  logic is_primed;

  raster_counter counter (
      .clk, .restart, .width(repeats), .height(out_size), .next, .line_ends,
      .frame_ends(unused_frame_ends)
  );

  assign moves = !is_primed || (next && line_ends);
  assign before_centre = earlier >> 4 != 0 ? '1 : earlier[3:0];
  assign after_centre = later >> 4 != 0 ? '1 : later[3:0];

  always_ff @(posedge clk) begin
    {is_primed, last_input, is_single} <= {!restart, in_size - 1'b1, out_size == 1};
    if (restart || (moves && is_last)) begin
      {earlier, later, is_odd} <= {SIZE_W'(0), last_input, 1'b0};
      {outputs_left, is_last} <= {out_size, is_single};
    end else if (moves) begin
      earlier <= earlier + SIZE_W'(DOUBLES == 1 ? 2'(is_odd) : 2'd2);
      later <= later - SIZE_W'(DOUBLES == 1 ? 2'(is_odd) : 2'd2);
      {is_odd, outputs_left, is_last} <= {!is_odd, outputs_left - 1'b1, outputs_left == 2};
    end
  end

  for (genvar k = 0; k < TAPS; k++) begin : tap
    localparam int DISTANCE = k < CENTRE ? CENTRE - k : k - CENTRE;

    if (k == CENTRE) begin : centre
      assign mirrored[k*WIDTH+:WIDTH] = window[k*WIDTH+:WIDTH];
    end else begin : side
      // Choice n is for a centre that lies n inputs from the end, and the last for any further.
      localparam int CHOICE_W = $clog2(DISTANCE + 1);

      logic [WIDTH-1:0] choices[DISTANCE+1];
      logic [CHOICE_W-1:0] choice;
      logic [3:0] room;

      for (genvar n = 0; n <= DISTANCE; n++) begin : source
        localparam int FROM = n == DISTANCE ? k
                            : k < CENTRE ? CENTRE + DISTANCE - 2 * n
                            : CENTRE - DISTANCE + DOUBLES + 2 * n;

        assign choices[n] = window[FROM*WIDTH+:WIDTH];
      end

      assign room = k < CENTRE ? before_centre : after_centre;
      always_ff @(posedge clk) begin
        if (moves) choice <= room < 4'(DISTANCE) ? CHOICE_W'(room) : CHOICE_W'(DISTANCE);
      end
      assign mirrored[k*WIDTH+:WIDTH] = choices[choice];
    end
  end

endmodule
