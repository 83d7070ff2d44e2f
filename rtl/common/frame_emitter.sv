// A core's way out: frames a stream of pixels as AXI4-Stream Video, from registers. Lanes
// beyond the end of a line are zero.
module frame_emitter
  import goldpel_pkg::*;
#(
    parameter int WIDTH = 8,  // Of all the beat's pixels.
    parameter int PIXELS = 1
) (
    input  logic                          clk,
    input  logic                          rst,
    input  logic                          restart,
    input  logic [            SIZE_W-1:0] width,
    input  logic [            SIZE_W-1:0] height,
    input  logic                          fid,
    input  logic [             WIDTH-1:0] pixel,
    input  logic                          pixel_valid,
    output logic                          pixel_ready,
    output logic                          finished,  // Further pixels are dropped.
    output logic [whole_bytes(WIDTH)-1:0] m_axis_tdata,
    output logic                          m_axis_tvalid,
    input  logic                          m_axis_tready,
    output logic [                   0:0] m_axis_tuser,
    output logic                          m_axis_tlast,
    output logic                          m_axis_fid
);

  localparam int PIXEL_W = WIDTH / PIXELS;

  logic first, offered, next, line_ends, frame_ends;
  logic [WIDTH-1:0] trimmed;
  logic [PIXELS-1:0] used_last;

  assign offered = pixel_valid && !finished && !restart;
  assign next = offered && pixel_ready;

  raster_counter counter (.*, .width(beats_of(width, PIXELS)));

  for (genvar p = 0; p < PIXELS; p++) begin : lane
    assign trimmed[p*PIXEL_W+:PIXEL_W] =
        used_last[p] || !line_ends ? pixel[p*PIXEL_W+:PIXEL_W] : '0;
  end

  always_ff @(posedge clk) begin
    used_last <= PIXELS'(last_lanes(width, PIXELS));
    if (restart) {first, finished} <= 2'b10;
    else if (next) {first, finished} <= {1'b0, frame_ends};
  end

  // Only `rst` clears this: a beat that has been offered must not be withdrawn.
  beat_slice #(.WIDTH(WIDTH)) slice (
      .*, .data(trimmed), .sidebands({fid, line_ends, first}), .valid(offered), .ready(pixel_ready)
  );

endmodule
