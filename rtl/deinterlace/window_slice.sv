// One component of some rows and columns of a window of pixels, each column by column. Only wiring.
module window_slice #(
    parameter int COMPONENTS = 1,
    parameter int DEPTH = 8,
    parameter int IN_COLUMNS = 5,
    parameter int IN_ROWS = 2,
    parameter int COMPONENT = 0,
    parameter int COLUMNS = IN_COLUMNS,  // The middle ones.
    parameter int ROW = 0,  // The first.
    parameter int ROWS = 1,
    localparam int IN_W = IN_COLUMNS * IN_ROWS * COMPONENTS * DEPTH,
    localparam int OUT_W = COLUMNS * ROWS * DEPTH
) (
    input  logic [ IN_W-1:0] window,
    output logic [OUT_W-1:0] slice
);

  localparam int PIXEL_W = COMPONENTS * DEPTH, COLUMN_W = IN_ROWS * PIXEL_W;
  localparam int FIRST = (IN_COLUMNS - COLUMNS) / 2 * COLUMN_W + ROW * PIXEL_W + COMPONENT * DEPTH;

  // A function, because event-driven simulators are slow on a vector that is driven in pieces.
  function automatic logic [OUT_W-1:0] gathered(input logic [IN_W-1:0] pixels);
    for (int x = 0; x < COLUMNS; x++) begin
      for (int y = 0; y < ROWS; y++) begin
        gathered[(x*ROWS+y)*DEPTH+:DEPTH] = pixels[FIRST+x*COLUMN_W+y*PIXEL_W+:DEPTH];
      end
    end
  endfunction

  always_comb slice = gathered(window);

endmodule
