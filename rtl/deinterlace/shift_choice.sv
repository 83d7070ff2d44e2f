// The missing pixel: along the arcs' shift where the field's own lines bear it out, and otherwise
// along the lines' shift. Latency CHOICE_LATENCY.
module shift_choice
  import goldpel_pkg::*, shift_pkg::*;
#(
    parameter int DEPTH = 8,
    parameter int FRAC = 4,
    parameter int OUTPUT = node(UNSIGNED, 8, 0, HALF_UP, SATURATE),
    localparam int COLUMNS = 25
) (
    input  logic                            clk,
    input  logic                            enable,          // The pipeline moves on.
    input  logic        [COLUMNS*DEPTH-1:0] above,           // On the line above the missing one.
    input  logic        [COLUMNS*DEPTH-1:0] below,           // On the line below it.
    input  logic signed [         FRAC+1:0] straight_shift,  // In pixels, with FRAC fraction bits.
    input  logic signed [         FRAC+3:0] curved_shift,    // Likewise.
    input  logic        [              3:0] nearest,         // See arc_contour.
    input  logic                            curved,          // The arcs suit better than the lines.
    output logic        [        DEPTH-1:0] pixel
);

  localparam int CENTRE = COLUMNS / 2, REACH = 6, PROBES = 5, SPACING = 3;
  localparam int AVERAGE_W = DEPTH + FRAC + 2, MISMATCH_W = DEPTH + $clog2(PROBES);

  logic signed [AVERAGE_W-1:0] straight, followed;

  shifted_average #(.DEPTH(DEPTH), .REACH(2), .FRAC(FRAC)) by_lines (
      .clk, .enable, .above(above[(CENTRE-2)*DEPTH+:5*DEPTH]),
      .below(below[(CENTRE-2)*DEPTH+:5*DEPTH]), .shift(straight_shift), .average(straight)
  );
  shifted_average #(.DEPTH(DEPTH), .REACH(REACH), .FRAC(FRAC)) by_arcs (
      .clk, .enable, .above(above[(CENTRE-REACH)*DEPTH+:(2*REACH+1)*DEPTH]),
      .below(below[(CENTRE-REACH)*DEPTH+:(2*REACH+1)*DEPTH]), .shift(curved_shift),
      .average(followed)
  );

  logic [PROBES*DEPTH-1:0] shifted_above, shifted_below, plain_above, plain_below;
  logic [MISMATCH_W-1:0] shifted_mismatch, plain_mismatch;

  for (genvar w = 0; w < PROBES; w++) begin : probe
    localparam int AT = CENTRE + SPACING * (w - PROBES / 2);

    logic [DEPTH-1:0] uppers[2*REACH+1], lowers[2*REACH+1];
    logic [4*DEPTH-1:0] seen;

    for (genvar k = 0; k <= 2 * REACH; k++) begin : candidate
      assign uppers[k] = above[(AT+REACH-k)*DEPTH+:DEPTH];
      assign lowers[k] = below[(AT-REACH+k)*DEPTH+:DEPTH];
    end

    always_ff @(posedge clk) begin
      if (enable) seen <= {uppers[nearest], lowers[nearest], uppers[REACH], lowers[REACH]};
    end
    assign {shifted_above[w*DEPTH+:DEPTH], shifted_below[w*DEPTH+:DEPTH],
            plain_above[w*DEPTH+:DEPTH], plain_below[w*DEPTH+:DEPTH]} = seen;
  end

  gap_total #(.COUNT(PROBES), .WIDTH(DEPTH)) shifted (
      .clk, .enable, .a(shifted_above), .b(shifted_below), .sum(shifted_mismatch)
  );
  gap_total #(.COUNT(PROBES), .WIDTH(DEPTH)) plain (
      .clk, .enable, .a(plain_above), .b(plain_below), .sum(plain_mismatch)
  );

  logic [DEPTH-1:0] upper, lower, darker, lighter, rounded;
  logic signed [AVERAGE_W-1:0] least, most, late_straight, late_followed, chosen;
  logic is_curved, follows;

  delay_line #(.WIDTH(2 * DEPTH + 1), .DEPTH(AVERAGE_LATENCY)) beside_averages (
      .clk, .clear(1'b0), .enable,
      .value({curved, above[CENTRE*DEPTH+:DEPTH], below[CENTRE*DEPTH+:DEPTH]}),
      .delayed({is_curved, upper, lower})
  );

  assign least = AVERAGE_W'(darker) << FRAC + 1;
  assign most = AVERAGE_W'(lighter) << FRAC + 1;

  always_ff @(posedge clk) begin
    if (enable) begin
      follows <= is_curved && {shifted_mismatch, 1'b0} < {1'b0, plain_mismatch};
      {darker, lighter} <= upper < lower ? {upper, lower} : {lower, upper};
      {late_straight, late_followed} <= {straight, followed};
      chosen <= !follows ? late_straight
              : late_followed < least ? least : late_followed > most ? most : late_followed;
      pixel <= rounded;
    end
  end

  requantise #(.IN_W(AVERAGE_W), .IN_FRAC(FRAC + 1), .NODE(OUTPUT)) round (
      .value(chosen), .result(rounded)
  );

endmodule
