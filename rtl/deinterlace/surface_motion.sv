// Chooses the surfaces around a missing pixel, and finds where its trajectory meets them.
// Latency: that of plane_velocity and plane_offsets, and with CYLINDERS SURFACE_LATENCY + 1 more.
module surface_motion
  import goldpel_pkg::*, shift_pkg::*;
#(
    parameter int DEPTH = 8,
    parameter bit CYLINDERS = 1,
    parameter int PHASE_FRAC = 6,
    parameter int TERM = node(SIGNED, 9, 2, HALF_UP, SATURATE),
    parameter int TENSOR = node(SIGNED, 18, 0, HALF_UP, SATURATE),
    parameter int VELOCITY = node(SIGNED, 2, 4, HALF_AWAY, SATURATE),
    parameter int DRIFT = node(SIGNED, 2, 4, HALF_UP, SATURATE),
    localparam int OFFSETS_W = 6 * (larger(frac_of(VELOCITY), frac_of(DRIFT)) + 3)
) (
    input  logic                  clk,
    input  logic                  enable,   // The pipeline moves on.
    /* verilator lint_off UNUSEDSIGNAL */  // Planes have nothing of the current field.
    input  logic                  bottom,   // This is a bottom field.
    input  logic [3*15*DEPTH-1:0] windows,  // 5 columns by 3 rows of each field; see surface_pair.
    /* verilator lint_on UNUSEDSIGNAL */
    input  logic [  PHASE_FRAC:0] phase,    // Temporal: 0 at this picture, 1 at the next.
    output logic [           1:0] surface,
    output logic [ OFFSETS_W-1:0] offsets   // See plane_offsets.
);

  localparam int WINDOW_W = 15 * DEPTH;

  logic [WINDOW_W-1:0] earlier, later;
  logic [2*(frac_of(VELOCITY)+2)-1:0] velocity;
  logic [1:0] fitted;
  logic on_cylinders;

  assign on_cylinders = fitted != PLANES;

  if (CYLINDERS) begin : any_surface
    logic [3*WINDOW_W-1:0] late_windows;
    logic [2*WINDOW_W-1:0] surfaces;
    logic [1:0] chosen;

    // The missing line in the fields before and after, and the current field's three rows.
    for (genvar n = 0; n < 5; n++) begin : line
      localparam int FIELD = n < 2 ? 2 * n : 1;

      logic [5*DEPTH-1:0] row;

      window_slice #(.DEPTH(DEPTH), .IN_ROWS(3), .ROW(n < 2 ? 1 : n - 2)) own (
          .window(windows[FIELD*WINDOW_W+:WINDOW_W]), .slice(row)
      );
    end

    surface_choice #(.DEPTH(DEPTH)) choice (
        .clk, .enable, .previous(line[0].row), .following(line[1].row),
        .above(bottom ? line[2].row : line[3].row), .below(bottom ? line[3].row : line[4].row),
        .surface(chosen)
    );
    delay_line #(.WIDTH(3 * WINDOW_W), .DEPTH(SURFACE_LATENCY)) beside_choice (
        .clk, .clear(1'b0), .enable, .value(windows), .delayed(late_windows)
    );
    surface_pair #(.DEPTH(DEPTH)) pair (
        .surface(chosen), .bottom, .previous(late_windows[0+:WINDOW_W]),
        .current(late_windows[WINDOW_W+:WINDOW_W]), .following(late_windows[2*WINDOW_W+:WINDOW_W]),
        .surfaces
    );
    delay_line #(.WIDTH(2), .DEPTH(1 + VELOCITY_LATENCY + frac_of(VELOCITY))) beside_velocity (
        .clk, .clear(1'b0), .enable, .value(chosen), .delayed(fitted)
    );
    delay_line #(.WIDTH(2), .DEPTH(OFFSETS_LATENCY)) beside_offsets (
        .clk, .clear(1'b0), .enable, .value(fitted), .delayed(surface)
    );

    always_ff @(posedge clk) if (enable) {later, earlier} <= surfaces;
  end else begin : planes_alone
    assign {later, earlier} = {windows[2*WINDOW_W+:WINDOW_W], windows[0+:WINDOW_W]};
    assign {fitted, surface} = {2{PLANES}};
  end

  plane_velocity #(.DEPTH(DEPTH), .TERM(TERM), .TENSOR(TENSOR), .VELOCITY(VELOCITY)) motion (
      .clk, .enable, .previous(earlier), .following(later), .velocity
  );
  plane_offsets #(
      .PHASE_FRAC(PHASE_FRAC), .VELOCITY_FRAC(frac_of(VELOCITY)), .DRIFT(DRIFT)
  ) trajectory (.clk, .enable, .phase, .on_cylinders, .velocity, .offsets);

endmodule
