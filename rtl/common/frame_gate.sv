// A core's way in. When every port shows a start of frame, it latches the settings and lets one
// well-formed frame through on each. Between frames it holds `restart`, the reset of everything
// inside the core, so no frame can leave anything behind for the next. `latched` stands for
// the last SETTLE clocks of `restart`, so what follows from it may pass through registers.
module frame_gate
  import goldpel_pkg::*;
#(
    parameter int PORTS = 1,
    parameter int WIDTH = 8,
    parameter int SETTINGS_W = 1,
    parameter int WIDTHS = 1,  // Or PORTS, if their lines differ in length.
    parameter bit COMPLETES = 0,  // See frame_aligner.
    parameter int RUNS_ON = 0,  // A bit for each port on which surplus lines are no fault.
    parameter bit LOCKSTEP = 0,  // See frame_aligner.
    parameter bit FIXED = 0  // The sizes are constants; see counter_bits.
) (
    input  logic                                clk,
    input  logic                                rst,

    /* verilator lint_off UNUSEDSIGNAL */  // The bits that pad tdata.
    input  logic [PORTS*whole_bytes(WIDTH)-1:0] tdata,     // A beat of each port, port 0 lowest.
    /* verilator lint_on UNUSEDSIGNAL */
    input  logic [                   PORTS-1:0] tvalid,
    output logic [                   PORTS-1:0] tready,
    input  logic [                   PORTS-1:0] tuser,     // Start of frame.
    input  logic [                   PORTS-1:0] tlast,     // End of line.

    input  logic [              SETTINGS_W-1:0] settings,  // The core's own struct.
    output logic [              SETTINGS_W-1:0] latched,   // As at the start of this frame.
    // The core derives these three from `latched`.
    input  logic [           WIDTHS*SIZE_W-1:0] width,     // Beats in a line.
    input  logic [            PORTS*SIZE_W-1:0] heights,   // Lines on each port.
    input  logic                                discard,   // Drop this frame unread.
    input  logic                                finished,  // Its last pixel has left the core.
    output logic                                restart,   // Resets the core between frames.
    output logic [                STATUS_W-1:0] status,    // Faults and BUSY; see goldpel_pkg.
    output logic [             PORTS*WIDTH-1:0] pixels,    // A beat of each port.
    output logic [                   PORTS-1:0] pixels_valid,
    input  logic [                   PORTS-1:0] pixels_ready
);

  parameter_check #(
      .HOLDS(WIDTH >= 1), .MESSAGE("COMPONENTS, DEPTH and PIXELS must each be at least 1")
  ) check_width ();

  localparam int BUS_W = whole_bytes(WIDTH), SETTLE = 6;

  logic [PORTS-1:0] waiting, active, broken;
  logic [PORTS*BUSY-1:0] faults;
  logic [SETTLE-1:0] settling;
  logic is_open, opens, start, abandon;

  assign opens = is_open && &waiting;
  assign start = settling[SETTLE-1];
  assign abandon = start ? discard : |broken;

  always_ff @(posedge clk) begin
    if (is_open) latched <= settings;
    settling <= {settling[SETTLE-2:0], opens};
    if (opens) is_open <= 1'b0;
    if (start) restart <= 1'b0;
    if (abandon || (!restart && finished && active == 0)) {restart, is_open} <= '1;
    if (rst) {restart, is_open, settling} <= {2'b11, SETTLE'(0)};
  end

  assign status = {!is_open, port[PORTS-1].so_far};

  for (genvar p = 0; p < PORTS; p++) begin : port
    logic [BUSY-1:0] so_far;

    if (p == 0) begin : first
      assign so_far = faults[0+:BUSY];
    end else begin : further
      assign so_far = faults[p*BUSY+:BUSY] | port[p-1].so_far;
    end

    frame_aligner #(
        .WIDTH(WIDTH), .COMPLETES(COMPLETES), .RUNS_ON(RUNS_ON[p]), .LOCKSTEP(LOCKSTEP),
        .FIXED(FIXED)
    ) aligner (
        .clk, .rst, .restart, .start, .abandon,
        .width(width[p%WIDTHS*SIZE_W+:SIZE_W]), .height(heights[p*SIZE_W+:SIZE_W]),
        .tdata(tdata[p*BUS_W+:WIDTH]), .tvalid(tvalid[p]), .tready(tready[p]),
        .tuser(tuser[p]), .tlast(tlast[p]),
        .waiting(waiting[p]), .active(active[p]), .broken(broken[p]), .faults(faults[p*BUSY+:BUSY]),
        .pixel(pixels[p*WIDTH+:WIDTH]), .pixel_valid(pixels_valid[p]), .pixel_ready(pixels_ready[p])
    );
  end

endmodule
