// Holds both parts of a complex value within +-2 ** WHOLE, and puts them through NODE.
// Latency ROUND_LATENCY.
module bounded_round
  import goldpel_pkg::*;
#(
    parameter int IN_W = 24,
    parameter int IN_FRAC = 12,
    parameter int WHOLE = 8,
    parameter int NODE = node(SIGNED, 10, 4, HALF_UP, SATURATE),
    localparam int OUT_W = signed_width_of(NODE)
) (
    input  logic               clk,
    input  logic [ 2*IN_W-1:0] value,  // {imaginary, real}, with IN_FRAC fraction bits.
    output logic [2*OUT_W-1:0] result  // Each part as NODE.
);

  localparam int HELD_W = WHOLE + IN_FRAC + 2, W = larger(IN_W, HELD_W);
  localparam logic signed [W-1:0] ONE = 1, LIMIT = ONE <<< WHOLE + IN_FRAC;

  for (genvar k = 0; k < 2; k++) begin : part
    logic signed [W-1:0] wide;
    logic signed [HELD_W-1:0] held;
    logic [OUT_W-1:0] rounded;

    assign wide = W'($signed(value[k*IN_W+:IN_W]));

    requantise #(.IN_W(HELD_W), .IN_FRAC(IN_FRAC), .NODE(NODE), .OUT_W(OUT_W)) round (
        .value(held), .result(rounded)
    );

    // A value lies within the limits if the bits from the limit's own up are all alike.
    always_ff @(posedge clk) begin
      held <= HELD_W'((wide & -LIMIT) == 0 || (wide & -LIMIT) == -LIMIT ? wide
                      : wide < 0 ? -LIMIT : LIMIT);
      result[k*OUT_W+:OUT_W] <= rounded;
    end
  end

endmodule
