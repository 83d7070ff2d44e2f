// Takes two blocks' guesses at a cell, one after the other, and gives their mix. The nearer block
// and the less doubtful one count for more. A cell comes in groups of four pixels, in raster order.
module guess_merger
  import goldpel_pkg::*;
#(
    parameter int COMPONENTS = 1,
    parameter int COLUMNS = 16,  // Of a cell.
    parameter int ROWS = 8,
    parameter bit ACROSS = 1,  // The second block is to the right of the first, and not below.
    parameter int ESTIMATE = node(SIGNED, 10, 1, HALF_UP, SATURATE),
    localparam int W = signed_width_of(ESTIMATE), GUESS_W = 4 * COMPONENTS * W
) (
    input  logic               clk,
    input  logic               rst,
    input  logic [GUESS_W-1:0] in_guess,
    input  logic [        4:0] in_doubt,
    input  logic               in_valid,
    output logic [GUESS_W-1:0] out_guess,
    output logic [        4:0] out_doubt,
    output logic               out_valid
);

  localparam int GROUP_BITS = $clog2(COLUMNS / 4), PLACE_BITS = GROUP_BITS + $clog2(ROWS);
  localparam int SHARE_FRAC = 6;

  logic [GUESS_W+4:0] read, first, second;
  logic [2*GUESS_W-1:0] both;
  logic [PLACE_BITS-1:0] place, late_place;
  logic [4:0] least;
  logic signed [5:0] lead;
  logic is_second;

  simple_ram #(.WIDTH(GUESS_W + 5), .DEPTH(1 << PLACE_BITS)) waiting (
      .clk, .write(in_valid && !is_second), .write_addr(place), .write_data({in_guess, in_doubt}),
      .read(1'b1), .read_addr(place), .read_data(read)
  );
  delay_line #(.WIDTH(GUESS_W + 5), .DEPTH(2)) beside_read (
      .clk, .clear(1'b0), .enable(1'b1), .value({in_guess, in_doubt}), .delayed(second)
  );
  delay_line #(.WIDTH(PLACE_BITS), .DEPTH(3)) beside_lead (
      .clk, .clear(1'b0), .enable(1'b1), .value(place), .delayed(late_place)
  );
  delay_line #(.WIDTH(2 * GUESS_W), .DEPTH(3)) beside_shares (
      .clk, .clear(1'b0), .enable(1'b1), .value({second[5+:GUESS_W], first[5+:GUESS_W]}),
      .delayed(both)
  );
  delay_line #(.WIDTH(5), .DEPTH(MIX_LATENCY + 3)) beside_mix (
      .clk, .clear(1'b0), .enable(1'b1), .value(least), .delayed(out_doubt)
  );
  delay_line #(.DEPTH(MIX_LATENCY + 6)) valid (
      .clk, .clear(rst), .enable(1'b1), .value(in_valid && is_second), .delayed(out_valid)
  );

  always_ff @(posedge clk) begin
    if (in_valid) {is_second, place} <= {is_second, place} + 1'b1;
    if (rst) {is_second, place} <= '0;
    first <= read;
    lead <= 6'(first[4:0]) - 6'(second[4:0]);
    least <= first[4:0] < second[4:0] ? first[4:0] : second[4:0];
  end

  for (genvar k = 0; k < 4; k++) begin : lane
    localparam int SIDE = ACROSS ? COLUMNS : ROWS;

    logic [3:0] along;
    logic signed [7:0] exact;
    logic [SHARE_FRAC:0] share;

    assign along = ACROSS ? 4'({late_place[GROUP_BITS-1:0], 2'(k)}) : 4'(late_place >> GROUP_BITS);

    // By nearness alone, the share runs from a quarter to three quarters over the cell.
    always_ff @(posedge clk) begin
      exact <= 8'd16 + (8'({along, 1'b1}) << 4 - $clog2(SIDE)) + {lead[5], lead, 1'b0};
      share <= exact < 0 ? '0 : exact[SHARE_FRAC] ? 7'(1 << SHARE_FRAC) : exact[SHARE_FRAC:0];
    end

    for (genvar c = 0; c < COMPONENTS; c++) begin : component
      localparam int AT = (k * COMPONENTS + c) * W;

      logic [W-1:0] mixed, held;

      assign out_guess[AT+:W] = held;
      always_ff @(posedge clk) held <= mixed;

      rounded_mix #(
          .W(W), .IN_FRAC(frac_of(ESTIMATE)), .SHARE_FRAC(SHARE_FRAC), .NODE(ESTIMATE)
      ) mix (
          .clk, .enable(1'b1), .from(both[AT+:W]), .to(both[GUESS_W+AT+:W]), .share, .result(mixed)
      );
    end
  end

endmodule
