// A core's way in. When every port shows a start of frame, it latches the settings and lets one
// well-formed frame through on each. Between frames it holds `restart`, the reset of everything
// inside the core, so no frame can leave anything behind for the next.
module frame_gate
  import goldpel_pkg::*;
#(
    parameter int PORTS = 1,
    parameter int WIDTH = 8,
    parameter int SETTINGS_W = 1,
    parameter int WIDTHS = 1  // Or PORTS, if their lines differ in length.
) (
    input  logic                                clk,
    input  logic                                rst,
    /* verilator lint_off UNUSEDSIGNAL */  // The bits that pad tdata.
    input  logic [PORTS*whole_bytes(WIDTH)-1:0] tdata,
    /* verilator lint_on UNUSEDSIGNAL */
    input  logic [                   PORTS-1:0] tvalid,
    output logic [                   PORTS-1:0] tready,
    input  logic [                   PORTS-1:0] tuser,
    input  logic [                   PORTS-1:0] tlast,
    input  logic [              SETTINGS_W-1:0] settings,
    output logic [              SETTINGS_W-1:0] latched,
    // The core derives these three from `latched`.
    input  logic [           WIDTHS*SIZE_W-1:0] width,
    input  logic [            PORTS*SIZE_W-1:0] heights,
    input  logic                                discard,   // Drop this frame unread.
    input  logic                                finished,  // Its last pixel has left the core.
    output logic                                restart,
    output logic [             PORTS*WIDTH-1:0] pixels,
    output logic [                   PORTS-1:0] pixels_valid,
    input  logic [                   PORTS-1:0] pixels_ready
);

  localparam int BUS_W = whole_bytes(WIDTH);

  logic [PORTS-1:0] waiting, active, broken;
  logic start, abandon;

  assign abandon = start ? discard : |broken;

  always_ff @(posedge clk) begin
    if (restart && !start) latched <= settings;
    start <= restart && !start && &waiting;
    if (start) restart <= 1'b0;
    if (abandon || (!restart && finished && active == 0)) restart <= 1'b1;
    if (rst) {restart, start} <= 2'b10;
  end

  for (genvar p = 0; p < PORTS; p++) begin : port
    frame_aligner #(.WIDTH(WIDTH)) aligner (
        .clk, .rst, .restart, .start, .abandon,
        .width(width[p%WIDTHS*SIZE_W+:SIZE_W]), .height(heights[p*SIZE_W+:SIZE_W]),
        .tdata(tdata[p*BUS_W+:WIDTH]), .tvalid(tvalid[p]), .tready(tready[p]),
        .tuser(tuser[p]), .tlast(tlast[p]),
        .waiting(waiting[p]), .active(active[p]), .broken(broken[p]),
        .pixel(pixels[p*WIDTH+:WIDTH]), .pixel_valid(pixels_valid[p]), .pixel_ready(pixels_ready[p])
    );
  end

endmodule
