// Chooses planes or cylinders by the edge factor, which sums the differences straight across a pair
// of surfaces. Ties go to the planes, and then to FALLING. Latency SURFACE_LATENCY.
module surface_choice
  import shift_pkg::*;
#(
    parameter int DEPTH = 8
) (
    input  logic               clk,
    input  logic               enable,     // The pipeline moves on.
    input  logic [5*DEPTH-1:0] previous,   // Five columns of the missing line, in the field before.
    input  logic [5*DEPTH-1:0] above,      // Of the lines beside it, in this field.
    input  logic [5*DEPTH-1:0] below,
    input  logic [5*DEPTH-1:0] following,  // Of the missing line, in the field after.
    output logic [        1:0] surface
);

  logic [DEPTH+2:0] early_planar, planar;
  logic [DEPTH+3:0] falling, rising, flat;

  assign flat = {1'b0, planar};

  gap_total #(.COUNT(5), .WIDTH(DEPTH)) across_planes (
      .clk, .enable, .a(previous), .b(following), .sum(early_planar)
  );
  gap_total #(.COUNT(10), .WIDTH(DEPTH)) across_falling (
      .clk, .enable, .a({previous, above}), .b({below, following}), .sum(falling)
  );
  gap_total #(.COUNT(10), .WIDTH(DEPTH)) across_rising (
      .clk, .enable, .a({previous, below}), .b({above, following}), .sum(rising)
  );

  always_ff @(posedge clk) begin
    if (enable) begin
      planar <= early_planar;
      surface <= rising < falling ? (rising < flat ? RISING : PLANES)
                                  : (falling < flat ? FALLING : PLANES);
    end
  end

endmodule
