// The two surfaces on either side of a missing pixel, each as 5 columns by 3 rows. Combinational.
//
// PLANES are the fields before and after. A cylinder's rows lie in three fields, a line apart, on a
// slope that FALLING or RISING contours cross squarely.
module surface_pair
  import shift_pkg::*;
#(
    parameter int DEPTH = 8
) (
    input  logic [           1:0] surface,
    input  logic                  bottom,     // This is a bottom field.
    input  logic [  15*DEPTH-1:0] previous,   // Centred on the missing line, column by column.
    input  logic [  15*DEPTH-1:0] current,    // Centred on the field's own line of the pair.
    input  logic [  15*DEPTH-1:0] following,  // As `previous`.
    output logic [2*15*DEPTH-1:0] surfaces    // The earlier lowest.
);

  for (genvar x = 0; x < 5; x++) begin : column
    logic [DEPTH-1:0] past[3], future[3], above, below;
    logic [3*DEPTH-1:0] earlier, later;

    assign {past[2], past[1], past[0]} = previous[3*x*DEPTH+:3*DEPTH];
    assign {future[2], future[1], future[0]} = following[3*x*DEPTH+:3*DEPTH];
    assign {below, above} = bottom ? current[3*x*DEPTH+:2*DEPTH] : current[(3*x+1)*DEPTH+:2*DEPTH];
    assign {later, earlier} =
        surface == FALLING ? {past[2], below, future[1], past[1], above, future[0]}
      : surface == RISING  ? {future[1], above, past[0], future[2], below, past[1]}
      : {future[2], future[1], future[0], past[2], past[1], past[0]};
    assign {surfaces[(15+3*x)*DEPTH+:3*DEPTH], surfaces[3*x*DEPTH+:3*DEPTH]} = {later, earlier};
  end

endmodule
