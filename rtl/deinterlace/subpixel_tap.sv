// A window, interpolated linearly at a place within it. The window comes column by column, upper
// and left samples lowest. Latency LINE_TAP_LATENCY for one row, otherwise TAP_LATENCY.
module subpixel_tap
  import goldpel_pkg::*;
#(
    parameter int DEPTH = 8,
    parameter int COLUMNS = 5,
    parameter int ROWS = 3,
    parameter int FRAC = 4,  // Of `across` and `down`, in pixels of a frame: rows are 2 apart.
    parameter int OFFSET_W = FRAC + 3,
    localparam int SAMPLE_W = DEPTH + 1 + (ROWS > 1 ? 2 * FRAC + 1 : FRAC)
) (
    input  logic                                 clk,
    input  logic                                 enable,  // The pipeline moves on.
    input  logic        [COLUMNS*ROWS*DEPTH-1:0] window,
    input  logic signed [          OFFSET_W-1:0] across,  // From the window's centre.
    /* verilator lint_off UNUSEDSIGNAL */  // With one row.
    input  logic signed [          OFFSET_W-1:0] down,    // Likewise.
    /* verilator lint_on UNUSEDSIGNAL */
    output logic signed [          SAMPLE_W-1:0] sample   // Exact.
);

  localparam int COLUMN_W = ROWS * DEPTH, LINES = ROWS > 1 ? 2 : 1, LEVEL_W = DEPTH + 1 + FRAC;
  localparam int X_W = $clog2(COLUMNS), Y_W = $clog2(ROWS) + FRAC + 1;
  localparam logic [FRAC:0] PART = (1 << FRAC) - 1;

  // Each column with the next, by its signed distance from the centre. Beyond the last column or
  // row lies a copy, which has no weight.
  logic [2*COLUMN_W-1:0] pairs[1<<X_W];
  logic [X_W-1:0] x;
  logic [COLUMN_W-1:0] left, right;
  logic [2*LINES*DEPTH-1:0] corners;  // {right, left} in each line, the upper lowest.
  logic [FRAC:0] early_share, right_share;
  logic [LINES*LEVEL_W-1:0] levels;

  for (genvar k = 0; k < 1 << X_W; k++) begin : column
    localparam int LAST = COLUMNS - 1, PLACE = (k + COLUMNS / 2) % (1 << X_W);
    localparam int OWN = PLACE < LAST ? PLACE : LAST, NEXT = PLACE < LAST ? PLACE + 1 : LAST;

    assign pairs[k] = {window[NEXT*COLUMN_W+:COLUMN_W], window[OWN*COLUMN_W+:COLUMN_W]};
  end

  assign x = X_W'(across >>> FRAC);

  always_ff @(posedge clk) begin
    if (enable) {right, left, early_share} <= {pairs[x], across[FRAC:0] & PART};
  end

  for (genvar n = 0; n < LINES; n++) begin : line
    linear_mix #(.WIDTH(DEPTH + 1), .FRAC(FRAC)) between_columns (
        .clk, .enable, .first({1'b0, corners[2*n*DEPTH+:DEPTH]}),
        .second({1'b0, corners[(2*n+1)*DEPTH+:DEPTH]}), .share(right_share),
        .mixed(levels[n*LEVEL_W+:LEVEL_W])
    );
  end

  if (ROWS > 1) begin : vertical
    logic [4*DEPTH-1:0] squares[ROWS];
    logic [Y_W-1:0] y;
    logic [FRAC:0] lower_share;

    for (genvar r = 0; r < ROWS; r++) begin : row
      localparam int NEXT = r + 1 < ROWS ? r + 1 : r;

      assign squares[r] = {right[NEXT*DEPTH+:DEPTH], left[NEXT*DEPTH+:DEPTH],
                           right[r*DEPTH+:DEPTH], left[r*DEPTH+:DEPTH]};
    end

    always_ff @(posedge clk) begin
      if (enable) begin
        y <= Y_W'(down) + Y_W'(ROWS - 1 << FRAC);
        {corners, right_share} <= {squares[y[Y_W-1:FRAC+1]], early_share};
      end
    end

    delay_line #(.WIDTH(FRAC + 1), .DEPTH(1 + MIX_LATENCY)) shares (
        .clk, .clear(1'b0), .enable, .value(y[FRAC:0]), .delayed(lower_share)
    );
    linear_mix #(.WIDTH(LEVEL_W), .FRAC(FRAC + 1)) between_rows (
        .clk, .enable, .first(levels[0+:LEVEL_W]), .second(levels[LEVEL_W+:LEVEL_W]),
        .share({1'b0, lower_share}), .mixed(sample)
    );
  end else begin : flat
    assign {corners, right_share, sample} = {right, left, early_share, levels};
  end

endmodule
