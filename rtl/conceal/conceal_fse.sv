// Frequency selective extrapolation. In each tile, fse_order picks a block. The window's weights
// are transformed, and then for each component: its samples are, fse_pursuit takes waves from that
// spectrum, and fse_synthesis adds them up and stores the lost pixels.
//
// Latency: TILE + SUPPORT lines.
// Rate: a pixel a clock with no loss. A lost block costs SIZE ** 2 / 2 / LANES clocks for each
// iteration and component, twice that with FULL, and two transforms.
module conceal_fse
  import goldpel_pkg::*, fse_pkg::*;
#(
    parameter int COMPONENTS = 1,
    parameter int DEPTH = 8,
    parameter int MAX_WIDTH = 2048,
    parameter int BLOCK = 2,
    parameter int SUPPORT = 15,
    parameter int TILE = 32,
    parameter int SIZE = 32,
    parameter bit FULL = 1,
    parameter int WEIGHT = fixed(UNSIGNED, 0, 14),
    parameter int TWIDDLE = fixed(SIGNED, 2, 14),
    parameter int PREFERENCE = fixed(UNSIGNED, 1, 8),
    parameter int SAMPLE = node(UNSIGNED, 9, 12, HALF_UP, SATURATE),
    parameter int PARTIAL = node(SIGNED, 10, 10, HALF_UP, SATURATE),
    parameter int SPECTRUM = node(SIGNED, 10, 10, HALF_UP, SATURATE),
    parameter int MAGNITUDE = node(UNSIGNED, 9, 6, HALF_UP, SATURATE),
    parameter int GAIN = node(UNSIGNED, 2, 12, HALF_AWAY, SATURATE),
    parameter int COEFFICIENT = node(SIGNED, 11, 7, HALF_UP, SATURATE),
    parameter int OUTPUT = node(UNSIGNED, DEPTH, 0, HALF_UP, SATURATE),
    parameter WEIGHT_FILE = "",
    parameter TWIDDLE_FILE = "",
    parameter PREFERENCE_FILE = "",
    parameter bit TOP_FID = 0,
    parameter int LANES = 1,  // Bins a clock.
    localparam int PIXEL_W = COMPONENTS * DEPTH, BUS_W = whole_bytes(PIXEL_W),
    localparam int SIDE = BLOCK + 2 * SUPPORT, WEIGHT_ADDR_W = $clog2(SIDE * SIDE),
    localparam int TURN_W = $clog2(SIZE), BIN_W = 2 * TURN_W,
    localparam int WEIGHT_W = width_of(WEIGHT), TWIDDLE_W = width_of(TWIDDLE),
    localparam int PREFERENCE_W = width_of(PREFERENCE)
) (
    input  logic                    clk,
    input  logic                    rst,                // Synchronous, active high.
    input  logic [      SIZE_W-1:0] width,              // Pixels in a line.
    input  logic [      SIZE_W-1:0] height,             // Lines in a frame.
    input  logic                    interlaced,         // Frames come as two fields.
    input  logic [ITERATIONS_W-1:0] iterations,         // Pairs of waves for a block.
    input  logic [   FACTOR_FRAC:0] factor,             // The compensation, in 256ths.
    input  logic [    REUSE_FRAC:0] reuse,              // A concealed pixel's weight, in 16ths.
    input  logic                    bank,               // Of the tables, in use.
    input  logic                    weight_we,
    input  logic [ WEIGHT_ADDR_W:0] weight_addr,        // {bank, row}
    input  logic [    WEIGHT_W-1:0] weight_data,        // Of a place in the window.
    input  logic                    twiddle_we,
    input  logic [        TURN_W:0] twiddle_addr,       // {bank, row}
    input  logic [ 2*TWIDDLE_W-1:0] twiddle_data,       // {sine, cosine} of a turn.
    input  logic                    preference_we,
    input  logic [         BIN_W:0] preference_addr,    // {bank, row}
    input  logic [PREFERENCE_W-1:0] preference_data,    // Of a bin.

    input  logic [       BUS_W-1:0] s_axis_tdata,       // Pixels, the leftmost lowest.
    input  logic                    s_axis_tvalid,
    output logic                    s_axis_tready,
    input  logic [             0:0] s_axis_tuser,       // Start of frame.
    input  logic                    s_axis_tlast,       // End of line.
    input  logic                    s_axis_fid,         // TOP_FID in a top field.

    input  logic [             7:0] s_axis_mask_tdata,  // Bit 0: this pixel is lost.
    input  logic                    s_axis_mask_tvalid,
    output logic                    s_axis_mask_tready,
    input  logic [             0:0] s_axis_mask_tuser,
    input  logic                    s_axis_mask_tlast,

    output logic [       BUS_W-1:0] m_axis_tdata,       // Pixels, padded with zeros.
    output logic                    m_axis_tvalid,
    input  logic                    m_axis_tready,
    output logic [             0:0] m_axis_tuser,       // Start of frame.
    output logic                    m_axis_tlast,       // End of line.
    output logic                    m_axis_fid,         // The field; 0 in a frame.

    output logic [    STATUS_W-1:0] status              // Faults and BUSY; see goldpel_pkg.
);

  parameter_check #(
      .HOLDS(is_power_of_two(SIZE) && SIZE >= SIDE),
      .MESSAGE("SIZE must be a power of two, and at least BLOCK + 2 * SUPPORT")
  ) check_size ();
  parameter_check #(
      .HOLDS(TILE % BLOCK == 0), .MESSAGE("TILE must be a multiple of BLOCK")
  ) check_tile ();
  parameter_check #(
      .HOLDS(is_power_of_two(LANES) && LANES <= SIZE),
      .MESSAGE("LANES must be a power of two, and at most SIZE")
  ) check_lanes ();

  localparam int ROWS = rows_at_once(LANES, SIZE, SIDE);
  localparam int SHARE_W = frac_of(WEIGHT) + REUSE_FRAC + $clog2(SIDE * SIDE + 1);
  localparam int SAMPLE_W = signed_width_of(SAMPLE), SPECTRUM_W = signed_width_of(SPECTRUM);
  localparam int COEFFICIENT_W = signed_width_of(COEFFICIENT);

  typedef enum logic [2:0] {IDLE, ORDER, SCALE, WEIGHTS, SAMPLES, PURSUE, STORE} state_t;

  typedef struct packed {
    logic [ITERATIONS_W-1:0] iterations;
    logic [   FACTOR_FRAC:0] factor;
    logic [    REUSE_FRAC:0] reuse;
    logic                    bank;
  } settings_t;

  logic [SIZE_W-1:0] line_width, lines;
  logic [PIXEL_W-1:0] damaged, pixel;
  logic restart, lost, damaged_valid, damaged_ready, pixel_valid, pixel_ready;

  conceal_shell #(.PIXEL_W(PIXEL_W), .TOP_FID(TOP_FID)) shell (
      .clk, .rst, .width, .height, .interlaced,
      .s_axis_tdata, .s_axis_tvalid, .s_axis_tready, .s_axis_tuser, .s_axis_tlast, .s_axis_fid,
      .s_axis_mask_tdata, .s_axis_mask_tvalid, .s_axis_mask_tready, .s_axis_mask_tuser,
      .s_axis_mask_tlast,
      .restart, .line_width, .lines, .damaged, .lost, .damaged_valid, .damaged_ready,
      .pixel, .pixel_valid, .pixel_ready,
      .m_axis_tdata, .m_axis_tvalid, .m_axis_tready, .m_axis_tuser, .m_axis_tlast, .m_axis_fid,
      .status
  );

  state_t state;
  settings_t latched;
  logic [SIZE_W-1:0] top, left, block_x, block_y;
  logic [2*INDEX_W-1:0] order_place, transform_place, store_place;
  logic [INDEX_W-1:0] row, column;
  logic [PLACE_W-1:0] corner_x, corner_y, x, y;
  logic [PIXEL_W-1:0] stored, concealed;
  logic [SHARE_W-1:0] weight, total, support;
  logic [$clog2(SHARE_W)-1:0] shift;
  logic [1:0] component, unused_flags;
  logic start, found, is_new, done, was_lost, is_lost, is_inside, storing, is_last, begins;
  logic ordered, is_found, is_unsupported, in_order, in_weights, in_samples, in_pursuit, in_store;

  assign {in_order, in_weights, in_samples} = {state == ORDER, state == WEIGHTS, state == SAMPLES};
  assign {in_pursuit, in_store} = {state == PURSUE, state == STORE};
  assign {row, column} = in_order ? order_place : in_store ? store_place : transform_place;
  assign is_last = component == 2'(COMPONENTS - 1);

  band_store #(.WIDTH(PIXEL_W + 2), .BAND(TILE), .REACH(SUPPORT), .MAX_WIDTH(MAX_WIDTH)) band (
      .clk, .restart, .line_width, .lines,
      .in_data({lost, lost, damaged}), .in_valid(damaged_valid), .in_ready(damaged_ready), .top,
      .start, .done, .x(x), .y(y), .word({was_lost, is_lost, stored}),
      .is_inside, .write(storing && is_lost), .new_word({1'b1, !is_last, concealed}),
      .out_data({unused_flags, pixel}), .out_valid(pixel_valid), .out_ready(pixel_ready)
  );
  loss_finder #(.SIDE(TILE), .REACH(SUPPORT), .MAX_WIDTH(MAX_WIDTH)) finder (
      .clk, .restart, .line_width, .taken(damaged_valid && damaged_ready), .lost, .start, .found,
      .resume(ordered && !is_found), .done, .left
  );

  logic [INDEX_W-1:0] late_row, late_column;
  logic [WEIGHT_ADDR_W:0] weight_row;
  logic [WEIGHT_W-1:0] nearness;
  logic [ROWS*2*TWIDDLE_W-1:0] twiddles;
  logic [ROWS*TURN_W-1:0] transform_turns;
  logic [TURN_W-1:0] synthesis_turn;
  logic [LANES*PREFERENCE_W-1:0] preferences;
  logic [LANES*BIN_W-1:0] preferred_bins;

  always_ff @(posedge clk) begin
    corner_x <= {1'b0, block_x} - PLACE_W'(SUPPORT);
    corner_y <= {1'b0, block_y} - PLACE_W'(SUPPORT);
    {x, y} <= {corner_x + PLACE_W'(column), corner_y + PLACE_W'(row)};
    weight_row <= (WEIGHT_ADDR_W + 1)'(
        (32'(latched.bank) << WEIGHT_ADDR_W) + late_row * SIDE + 32'(late_column));
  end

  delay_line #(.WIDTH(2 * INDEX_W), .DEPTH(WORD_LATENCY - TABLE_LATENCY - 1)) to_weights (
      .clk, .clear(1'b0), .enable(1'b1), .value({row, column}), .delayed({late_row, late_column})
  );
  table_ram #(.WIDTH(WEIGHT_W), .ROWS(SIDE * SIDE), .FILE(WEIGHT_FILE)) weights (
      .clk, .write(weight_we), .write_addr(weight_addr), .write_data(weight_data), .enable(1'b1),
      .read_addr(weight_row), .read_data(nearness)
  );

  // The synthesis borrows the first row's twiddles.
  for (genvar k = 0; k < ROWS; k++) begin : twiddle_copy
    logic [TURN_W-1:0] turn;

    assign turn = k == 0 && in_pursuit ? synthesis_turn : transform_turns[k*TURN_W+:TURN_W];

    table_ram #(.WIDTH(2 * TWIDDLE_W), .ROWS(SIZE), .FILE(TWIDDLE_FILE)) circle (
        .clk, .write(twiddle_we), .write_addr(twiddle_addr), .write_data(twiddle_data),
        .enable(1'b1), .read_addr({latched.bank, turn}),
        .read_data(twiddles[k*2*TWIDDLE_W+:2*TWIDDLE_W])
    );
  end
  for (genvar l = 0; l < LANES; l++) begin : preference_copy
    table_ram #(.WIDTH(PREFERENCE_W), .ROWS(bins_of(SIZE)), .FILE(PREFERENCE_FILE)) by_bin (
        .clk, .write(preference_we), .write_addr(preference_addr), .write_data(preference_data),
        .enable(1'b1), .read_addr({latched.bank, preferred_bins[l*BIN_W+:BIN_W]}),
        .read_data(preferences[l*PREFERENCE_W+:PREFERENCE_W])
    );
  end

  logic signed [SAMPLE_W-1:0] sample;
  logic [2*SPECTRUM_W-1:0] frequency;
  logic [2*COEFFICIENT_W-1:0] coefficient;
  logic [BIN_W-1:0] bin, wave;
  logic has_frequency, transformed, has_wave, is_first_wave, is_adding, pursued, block_ends;

  fse_sample #(.DEPTH(DEPTH), .WEIGHT_W(WEIGHT_W), .SHARE_W(SHARE_W), .SAMPLE(SAMPLE)) sampler (
      .clk, .reuse(latched.reuse), .shift, .nearness, .counts(is_inside && !is_lost), .was_lost,
      .level(in_weights ? {1'b1, DEPTH'(0)} : {1'b0, stored[component*DEPTH+:DEPTH]}),
      .weight, .sample(sample)
  );
  fse_order #(.BLOCK(BLOCK), .SUPPORT(SUPPORT), .TILE(TILE), .SHARE_W(SHARE_W)) order (
      .clk, .restart, .line_width, .lines, .top, .left, .start(begins && in_order), .is_new,
      .block_x, .block_y, .place(order_place), .is_lost, .was_lost, .weight, .done(ordered),
      .is_found, .total
  );
  fse_transform #(
      .DEPTH(DEPTH), .SIDE(SIDE), .SIZE(SIZE), .ROWS(ROWS), .TWIDDLE(TWIDDLE), .SAMPLE(SAMPLE),
      .PARTIAL(PARTIAL), .SPECTRUM(SPECTRUM)
  ) transform (
      .clk, .restart, .start(begins && (in_weights || in_samples)),
      .place(transform_place), .sample, .turns(transform_turns), .twiddles, .bin, .frequency,
      .has_frequency, .done(transformed)
  );
  fse_pursuit #(
      .DEPTH(DEPTH), .SIZE(SIZE), .LANES(LANES), .FULL(FULL), .SHARE_W(SHARE_W),
      .PREFERENCE_W(PREFERENCE_W), .SPECTRUM(SPECTRUM), .MAGNITUDE(MAGNITUDE), .GAIN(GAIN),
      .COEFFICIENT(COEFFICIENT)
  ) pursuit (
      .clk, .restart, .iterations(latched.iterations), .factor(latched.factor), .support, .bin,
      .frequency, .has_frequency, .is_final(transformed), .is_weights(in_weights), .preferred_bins,
      .preferences, .wave, .coefficient, .has_wave, .is_first_wave, .is_adding, .done(pursued)
  );

  logic [DEPTH-1:0] value;

  fse_synthesis #(
      .BLOCK(BLOCK), .SUPPORT(SUPPORT), .SIZE(SIZE), .TWIDDLE(TWIDDLE), .COEFFICIENT(COEFFICIENT),
      .OUTPUT(OUTPUT)
  ) synthesis (
      .clk, .restart, .wave, .coefficient, .has_wave, .is_first_wave, .turn(synthesis_turn),
      .twiddle(twiddles[2*TWIDDLE_W-1:0]), .is_adding, .store(begins && in_store),
      .place(store_place), .value, .storing, .stored(block_ends)
  );

  // A block with no support at all becomes mid-grey.
  for (genvar c = 0; c < COMPONENTS; c++) begin : merge
    localparam logic [1:0] OWN = c;

    assign concealed[c*DEPTH+:DEPTH] = component != OWN ? stored[c*DEPTH+:DEPTH]
                                     : is_unsupported ? {1'b1, {DEPTH - 1{1'b0}}} : value;
  end

  always_ff @(posedge clk) begin
    begins <= 1'b1;  // Unless the state stays, or becomes one that needs no start.
    if (found || (block_ends && is_last)) state <= ORDER;
    else if (ordered && !is_found) state <= IDLE;
    else if (ordered) state <= SCALE;
    else if (is_unsupported && (state == SCALE || block_ends)) state <= STORE;
    else if (state == SCALE && support[SHARE_W-1]) state <= WEIGHTS;
    else if (block_ends || (transformed && in_weights)) state <= SAMPLES;
    else if (transformed) state <= PURSUE;
    else if (pursued) state <= STORE;
    else begins <= 1'b0;

    if (found || ordered) is_new <= found;
    if (state == SCALE && !support[SHARE_W-1]) {support, shift} <= {support << 1, shift + 1'b1};
    if (block_ends) component <= component + 1'b1;
    if (in_order) {shift, component} <= '0;
    if (in_order) {support, is_unsupported} <= {total, total == 0};
    if (restart) begin
      latched <= {iterations, factor, reuse, bank};
      state <= IDLE;
    end
  end

endmodule
