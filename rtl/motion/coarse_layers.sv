// All of a layered search but its last step: it halves two frames HALVINGS times, searches the
// coarsest layer, and interpolates the vectors up to the first half. Each layer's lines wait in a
// queue for the vectors from below, and the frames' own come out as `waited`.
module coarse_layers
  import goldpel_pkg::*, motion_pkg::*, layer_pkg::*;
#(
    parameter int PIXEL_W = 8,
    parameter int DEPTH = 8,
    parameter int HALVINGS = 2,
    /* verilator lint_off UNUSEDPARAM */  // One halving leaves nothing to interpolate here.
    parameter logic [6*32-1:0] NODES = USUAL_LAYER_NODES,
    parameter logic [3:0] ALLOWED = 4'b1111,  // A bit for each mode.
    /* verilator lint_on UNUSEDPARAM */
    parameter int LATER = 0,
    parameter int RANGE_X = 16,
    parameter int RANGE_Y = 4,
    parameter int MAX_WIDTH = 512
) (
    input  logic                  clk,
    input  logic                  restart,     // The reset between pictures.
    input  logic [    SIZE_W-1:0] line_width,  // Of this picture, in pixels.
    input  logic [    SIZE_W-1:0] lines,       // In this frame.
    input  logic [ 2*PIXEL_W-1:0] pixels,      // One of each frame, the earlier lowest.
    input  logic [           1:0] pixels_valid,
    output logic [           1:0] pixels_ready,
    output logic [ 2*PIXEL_W-1:0] waited,      // The same.
    output logic [           1:0] waited_valid,
    input  logic [           1:0] waited_ready,
    output logic [2*VECTOR_W-1:0] hints,       // The first half's vectors.
    output logic                  hints_valid,
    input  logic                  hints_ready
);

  function automatic int halved(input int size, input int times);
    return size + (1 << times) - 1 >> times;
  endfunction

  // How far beyond a block's first line layer k is read before that block has its hints. The
  // coarsest reads a block, the range and a line; each step up adds a block, doubles, and adds the
  // halving filter's reach.
  function automatic int lead_of(input int k);
    return (halved(RANGE_Y, HALVINGS) + 16 << HALVINGS - k) - 11;
  endfunction

  localparam logic [9*12-1:0] TAPS = HALVING_TAPS;  // Icarus takes no package name at a port.

  for (genvar k = 0; k <= HALVINGS; k++) begin : layer
    localparam int W = k == 0 ? PIXEL_W : GUIDE_W;

    logic [SIZE_W-1:0] width, height;
    logic [2*W-1:0] given, held;
    logic [1:0] given_valid, given_ready, held_valid, held_ready;

    assign width = line_width + SIZE_W'((1 << k) - 1) >> k;
    assign height = lines + SIZE_W'((1 << k) - 1) >> k;
  end

  assign {layer[0].given, layer[0].given_valid} = {pixels, pixels_valid};
  assign {waited, waited_valid} = {layer[0].held, layer[0].held_valid};
  assign {pixels_ready, layer[0].held_ready} = {layer[0].given_ready, waited_ready};

  assign layer[HALVINGS].held = layer[HALVINGS].given;
  assign layer[HALVINGS].held_valid = layer[HALVINGS].given_valid;
  assign layer[HALVINGS].given_ready = layer[HALVINGS].held_ready;

  for (genvar n = 0; n < 2 * HALVINGS; n++) begin : step
    localparam int K = n / 2, P = n % 2;
    localparam int W = K == 0 ? PIXEL_W : GUIDE_W, TOP = K == 0 ? DEPTH : GUIDE_W;

    logic [GUIDE_W-1:0] guide;
    logic guide_valid, guide_ready;

    // The search's own ring holds two blocks' lines of the lead.
    waiting_fork #(
        .WIDTH(W), .FILTERED_W(GUIDE_W), .DEPTH((lead_of(K) - 2 * BLOCK_ROWS) * MAX_WIDTH >> K)
    ) split (
        .clk, .restart, .in_data(layer[K].given[P*W+:W]),
        .in_filtered(layer[K].given[P*W+TOP-1-:GUIDE_W]), .in_valid(layer[K].given_valid[P]),
        .in_ready(layer[K].given_ready[P]), .early(guide), .early_valid(guide_valid),
        .early_ready(guide_ready), .waited(layer[K].held[P*W+:W]),
        .waited_valid(layer[K].held_valid[P]), .waited_ready(layer[K].held_ready[P])
    );
    wavelet_passes #(.MAX_WIDTH(MAX_WIDTH >> K)) halving (
        .clk, .restart, .in_width(layer[K].width), .in_lines(layer[K].height),
        .out_width(layer[K+1].width), .out_lines(layer[K+1].height), .bank(1'b0),
        .coeff_we(restart), .coeff_addr(2'd0), .coeff_data(TAPS),
        .in_data(guide), .in_valid(guide_valid), .in_ready(guide_ready),
        .out_data(layer[K+1].given[P*GUIDE_W+:GUIDE_W]), .out_valid(layer[K+1].given_valid[P]),
        .out_ready(layer[K+1].given_ready[P])
    );
  end

  for (genvar k = 1; k <= HALVINGS; k++) begin : search
    localparam int ACROSS = halved(RANGE_X, k), DOWN = halved(RANGE_Y, k);

    logic [SIZE_W-1:0] block_columns, block_rows;
    logic [2*VECTOR_W-1:0] found;
    logic found_valid, found_ready;

    assign block_columns = layer[k].width + SIZE_W'(BLOCK_WIDTH - 1) >> $clog2(BLOCK_WIDTH);
    assign block_rows = layer[k].height + SIZE_W'(BLOCK_ROWS - 1) >> $clog2(BLOCK_ROWS);

    if (k == HALVINGS) begin : coarsest
      coarsest_search #(
          .LATER(LATER), .RANGE_X(ACROSS), .RANGE_Y(DOWN), .MAX_WIDTH(MAX_WIDTH >> k)
      ) engine (
          .clk, .restart, .line_width(layer[k].width), .lines(layer[k].height), .block_columns,
          .block_rows, .guides(layer[k].held), .guides_valid(layer[k].held_valid),
          .guides_ready(layer[k].held_ready), .found, .found_valid, .found_ready
      );
    end else begin : finer
      logic [1:0] unused_mode;

      layered_search #(
          .NODES(NODES), .ALLOWED(ALLOWED), .LATER(LATER), .RANGE_X(ACROSS), .RANGE_Y(DOWN),
          .MAX_WIDTH(MAX_WIDTH >> k)
      ) engine (
          .clk, .restart, .line_width(layer[k].width), .lines(layer[k].height), .block_columns,
          .block_rows, .guides(layer[k].held), .guides_valid(layer[k].held_valid),
          .guides_ready(layer[k].held_ready), .hints(search[k+1].found),
          .hints_valid(search[k+1].found_valid), .hints_ready(search[k+1].found_ready), .found,
          .found_mode(unused_mode), .found_valid, .found_ready
      );
    end
  end

  assign {hints, hints_valid} = {search[1].found, search[1].found_valid};
  assign search[1].found_ready = hints_ready;

endmodule
