// The orientation that scores most, with 3/4 of the votes on either side of it, and whether any of
// the other five has over a fifth of the most votes. Latency WINNER_LATENCY.
module edge_winner #(
    parameter int WIDTH = 13
) (
    input  logic               clk,
    input  logic               enable,       // The pipeline moves on.
    input  logic [8*WIDTH-1:0] totals,       // Of the votes for each orientation.
    output logic [        2:0] orientation,  // See refine_pkg.
    output logic               is_dominant   // It has no rival.
);

  localparam int SCORE_W = WIDTH + 4;

  logic [8*(SCORE_W+3)-1:0] scores;
  logic [8*(WIDTH+1)-1:0] counts;
  logic [8*WIDTH-1:0] late_totals;
  logic [SCORE_W-1:0] highest;
  logic [WIDTH-1:0] most;
  logic [7:0] early_strong, is_strong, is_rival;
  logic [2:0] best, late_best;
  logic unused_tag, has_votes;

  for (genvar k = 0; k < 8; k++) begin : way
    logic [SCORE_W-1:0] own, beside, score, fivefold, late;
    logic [2:0] apart;

    assign late = SCORE_W'(late_totals[k*WIDTH+:WIDTH]);
    assign apart = 3'(k + 1) - best;
    assign scores[k*(SCORE_W+3)+:SCORE_W+3] = {score, 3'(k)};
    assign counts[k*(WIDTH+1)+:WIDTH+1] = {totals[k*WIDTH+:WIDTH], 1'b0};

    always_ff @(posedge clk) begin
      if (enable) begin
        own <= SCORE_W'(totals[k*WIDTH+:WIDTH]);
        beside <= SCORE_W'(totals[(k+7)%8*WIDTH+:WIDTH]) + SCORE_W'(totals[(k+1)%8*WIDTH+:WIDTH]);
        score <= (own << 2) + (beside << 1) + beside;
        fivefold <= (late << 2) + late;
        early_strong[k] <= fivefold > SCORE_W'(most);
        is_rival[k] <= apart > 2 && is_strong[k];
      end
    end
  end

  delay_line #(.WIDTH(8 * WIDTH), .DEPTH(2)) beside_most (
      .clk, .clear(1'b0), .enable, .value(totals), .delayed(late_totals)
  );
  tournament #(.COUNT(8), .KEY_W(WIDTH), .TAG_W(1), .GREATEST(1)) by_votes (
      .clk, .enable, .entries(counts), .winner({most, unused_tag})
  );
  tournament #(.COUNT(8), .KEY_W(SCORE_W), .TAG_W(3), .GREATEST(1)) by_score (
      .clk, .enable, .entries(scores), .winner({highest, best})
  );

  always_ff @(posedge clk) begin
    if (enable) begin
      is_strong <= early_strong;
      {late_best, has_votes} <= {best, highest != 0};
      {orientation, is_dominant} <= {late_best, has_votes && is_rival == 0};
    end
  end

endmodule
