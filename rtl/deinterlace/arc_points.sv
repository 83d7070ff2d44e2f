// Three points on each of two arcs, the inner arc's lowest, and the edge factor between the arcs.
// Latency POINTS_LATENCY.
module arc_points
  import goldpel_pkg::*;
#(
    parameter int DEPTH = 8,
    parameter int FRAC = 3,  // Of the steps.
    parameter int ARC = node(UNSIGNED, 8, 1, HALF_UP, SATURATE),
    localparam int STEP_W = FRAC + 3,
    localparam int ARC_W = signed_width_of(ARC)
) (
    input  logic                 clk,
    input  logic                 enable,      // The pipeline moves on.
    input  logic [7*4*DEPTH-1:0] window,      // 7 columns of 4 rows, a clock after `steps`.
    input  logic [ 4*STEP_W-1:0] steps,       // See arc_geometry.
    output logic [  6*ARC_W-1:0] points,      // As the node ARC.
    output logic [    ARC_W+1:0] edge_factor  // The sum of the arcs' differences.
);

  localparam int EXACT_W = DEPTH + 2 * FRAC + 2;

  logic [STEP_W-1:0] radial_x, radial_y, tangent_x, tangent_y;
  logic [6*ARC_W-1:0] sampled;

  assign {radial_x, radial_y, tangent_x, tangent_y} = steps;

  for (genvar k = 0; k < 6; k++) begin : point
    logic [STEP_W-1:0] across, down;
    logic signed [EXACT_W-1:0] sample;
    logic signed [ARC_W-1:0] rounded, level;

    always_ff @(posedge clk) begin
      if (enable) begin
        across <= (k < 3 ? -radial_x : radial_x)
                + (k % 3 == 0 ? -tangent_x : k % 3 == 2 ? tangent_x : '0);
        down <= (k < 3 ? -radial_y : radial_y)
              + (k % 3 == 0 ? -tangent_y : k % 3 == 2 ? tangent_y : '0);
        level <= rounded;
      end
    end

    subpixel_tap #(.DEPTH(DEPTH), .COLUMNS(7), .ROWS(4), .FRAC(FRAC)) tap (
        .clk, .enable, .window, .across($signed(across)), .down($signed(down)), .sample
    );
    requantise #(.IN_W(EXACT_W), .IN_FRAC(2 * FRAC + 1), .NODE(ARC), .OUT_W(ARC_W)) round (
        .value(sample), .result(rounded)
    );

    assign sampled[k*ARC_W+:ARC_W] = level;
  end

  gap_total #(.COUNT(3), .WIDTH(ARC_W), .IS_SIGNED(1)) factor (
      .clk, .enable, .a(sampled[0+:3*ARC_W]), .b(sampled[3*ARC_W+:3*ARC_W]), .sum(edge_factor)
  );
  delay_line #(.WIDTH(6 * ARC_W), .DEPTH(3)) beside_factor (
      .clk, .clear(1'b0), .enable, .value(sampled), .delayed(points)
  );

endmodule
