// Frequency selective extrapolation. In each tile, fse_order picks a block. The window's weights
// are transformed, and then for each component: its samples are, fse_pursuit takes waves from that
// spectrum, and fse_synthesis adds them up and stores the lost pixels.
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
    localparam int PIXEL_W = COMPONENTS * DEPTH, BUS_W = whole_bytes(PIXEL_W),
    localparam int SIDE = BLOCK + 2 * SUPPORT, WEIGHT_ADDR_W = $clog2(SIDE * SIDE),
    localparam int TURN_W = $clog2(SIZE), BIN_W = 2 * TURN_W,
    localparam int WEIGHT_W = width_of(WEIGHT), TWIDDLE_W = width_of(TWIDDLE),
    localparam int PREFERENCE_W = width_of(PREFERENCE)
) (
    input  logic                    clk,
    input  logic                    rst,
    input  logic [      SIZE_W-1:0] width,
    input  logic [      SIZE_W-1:0] height,
    input  logic                    interlaced,
    input  logic [ITERATIONS_W-1:0] iterations,
    input  logic [   FACTOR_FRAC:0] factor,
    input  logic [    REUSE_FRAC:0] reuse,
    input  logic                    bank,
    input  logic                    weight_we,
    input  logic [ WEIGHT_ADDR_W:0] weight_addr,
    input  logic [    WEIGHT_W-1:0] weight_data,
    input  logic                    twiddle_we,
    input  logic [        TURN_W:0] twiddle_addr,
    input  logic [ 2*TWIDDLE_W-1:0] twiddle_data,
    input  logic                    preference_we,
    input  logic [         BIN_W:0] preference_addr,
    input  logic [PREFERENCE_W-1:0] preference_data,
    input  logic [       BUS_W-1:0] s_axis_tdata,
    input  logic                    s_axis_tvalid,
    output logic                    s_axis_tready,
    input  logic [             0:0] s_axis_tuser,
    input  logic                    s_axis_tlast,
    input  logic                    s_axis_fid,
    input  logic [             7:0] s_axis_mask_tdata,
    input  logic                    s_axis_mask_tvalid,
    output logic                    s_axis_mask_tready,
    input  logic [             0:0] s_axis_mask_tuser,
    input  logic                    s_axis_mask_tlast,
    output logic [       BUS_W-1:0] m_axis_tdata,
    output logic                    m_axis_tvalid,
    input  logic                    m_axis_tready,
    output logic [             0:0] m_axis_tuser,
    output logic                    m_axis_tlast,
    output logic                    m_axis_fid,
    output logic [    STATUS_W-1:0] status
);

  localparam int SHARE_W = frac_of(WEIGHT) + REUSE_FRAC + $clog2(SIDE * SIDE + 1);
  localparam int SAMPLE_W = signed_width_of(SAMPLE), SPECTRUM_W = signed_width_of(SPECTRUM);
  localparam int COEFFICIENT_W = signed_width_of(COEFFICIENT);

  localparam logic [2:0] IDLE = 0, ORDER = 1, SCALE = 2, WEIGHTS = 3;
  localparam logic [2:0] SAMPLES = 4, PURSUE = 5, STORE = 6;

  logic [SIZE_W-1:0] line_width, lines;
  logic [PIXEL_W-1:0] damaged, pixel;
  logic restart, lost, damaged_valid, damaged_ready, pixel_valid, pixel_ready;

  conceal_shell #(.PIXEL_W(PIXEL_W), .TOP_FID(TOP_FID)) shell (.*);

  logic [2:0] state;
  logic [ITERATIONS_W-1:0] frame_iterations;
  logic [FACTOR_FRAC:0] frame_factor;
  logic [REUSE_FRAC:0] frame_reuse;
  logic [SIZE_W-1:0] top, left, block_x, block_y;
  logic [2*INDEX_W-1:0] order_place, transform_place, store_place;
  logic [INDEX_W-1:0] row, column;
  logic [PIXEL_W-1:0] stored, concealed;
  logic [SHARE_W-1:0] weight, total, support;
  logic [$clog2(SHARE_W)-1:0] shift;
  logic [1:0] component, unused_flags;
  logic frame_bank, start, done, was_lost, is_lost, is_inside, storing, is_last, begins;

  assign {row, column} =
      state == ORDER ? order_place : state == STORE ? store_place : transform_place;
  assign is_last = component == 2'(COMPONENTS - 1);

  band_store #(.WIDTH(PIXEL_W + 2), .BAND(TILE), .REACH(SUPPORT), .MAX_WIDTH(MAX_WIDTH)) band (
      .*, .in_data({lost, lost, damaged}), .in_valid(damaged_valid), .in_ready(damaged_ready),
      .x(PLACE_W'(block_x) + PLACE_W'(column) - PLACE_W'(SUPPORT)),
      .y(PLACE_W'(block_y) + PLACE_W'(row) - PLACE_W'(SUPPORT)),
      .word({was_lost, is_lost, stored}), .write(storing && is_lost),
      .new_word({1'b1, !is_last, concealed}),
      .out_data({unused_flags, pixel}), .out_valid(pixel_valid), .out_ready(pixel_ready)
  );

  logic [WEIGHT_W-1:0] nearness;
  logic [2*TWIDDLE_W-1:0] twiddle;
  logic [PREFERENCE_W-1:0] preference;
  logic [TURN_W-1:0] transform_turn, synthesis_turn;
  logic [BIN_W-1:0] preferred_bin;

  table_ram #(.WIDTH(WEIGHT_W), .ROWS(SIDE * SIDE), .FILE(WEIGHT_FILE)) weights (
      .clk, .write(weight_we), .write_addr(weight_addr), .write_data(weight_data), .enable(1'b1),
      .read_addr((WEIGHT_ADDR_W + 1)'((32'(frame_bank) << WEIGHT_ADDR_W) + row * SIDE + 32'(column))),
      .read_data(nearness)
  );
  table_ram #(.WIDTH(2 * TWIDDLE_W), .ROWS(SIZE), .FILE(TWIDDLE_FILE)) twiddles (
      .clk, .write(twiddle_we), .write_addr(twiddle_addr), .write_data(twiddle_data), .enable(1'b1),
      .read_addr({frame_bank, state == PURSUE ? synthesis_turn : transform_turn}),
      .read_data(twiddle)
  );
  table_ram #(.WIDTH(PREFERENCE_W), .ROWS(bins_of(SIZE)), .FILE(PREFERENCE_FILE)) preferences (
      .clk, .write(preference_we), .write_addr(preference_addr), .write_data(preference_data),
      .enable(1'b1), .read_addr({frame_bank, preferred_bin}), .read_data(preference)
  );

  logic signed [SAMPLE_W-1:0] sample;
  logic [2*SPECTRUM_W-1:0] frequency;
  logic [2*COEFFICIENT_W-1:0] coefficient;
  logic [BIN_W-1:0] bin, wave;
  logic ordered, is_found, has_frequency, transformed, has_wave, is_first_wave, added, pursued;
  logic block_ends;

  fse_sample #(.DEPTH(DEPTH), .WEIGHT_W(WEIGHT_W), .SHARE_W(SHARE_W), .SAMPLE(SAMPLE)) sampler (
      .*, .sample(sample), .reuse(frame_reuse), .counts(is_inside && !is_lost),
      .level(state == WEIGHTS ? {1'b1, DEPTH'(0)} : {1'b0, stored[component*DEPTH+:DEPTH]})
  );
  fse_order #(.BLOCK(BLOCK), .SUPPORT(SUPPORT), .TILE(TILE), .SHARE_W(SHARE_W)) order (
      .*, .start(begins && state == ORDER), .place(order_place), .done(ordered)
  );
  fse_transform #(
      .DEPTH(DEPTH), .SIDE(SIDE), .SIZE(SIZE), .TWIDDLE(TWIDDLE), .SAMPLE(SAMPLE),
      .PARTIAL(PARTIAL), .SPECTRUM(SPECTRUM)
  ) transform (
      .*, .start(begins && (state == WEIGHTS || state == SAMPLES)), .place(transform_place),
      .turn(transform_turn), .done(transformed)
  );
  fse_pursuit #(
      .DEPTH(DEPTH), .SIZE(SIZE), .FULL(FULL), .SHARE_W(SHARE_W), .PREFERENCE_W(PREFERENCE_W),
      .SPECTRUM(SPECTRUM), .MAGNITUDE(MAGNITUDE), .GAIN(GAIN), .COEFFICIENT(COEFFICIENT)
  ) pursuit (
      .*, .iterations(frame_iterations), .factor(frame_factor), .is_weights(state == WEIGHTS),
      .done(pursued)
  );

  logic [DEPTH-1:0] value;

  fse_synthesis #(
      .BLOCK(BLOCK), .SUPPORT(SUPPORT), .SIZE(SIZE), .TWIDDLE(TWIDDLE), .COEFFICIENT(COEFFICIENT),
      .OUTPUT(OUTPUT)
  ) synthesis (
      .*, .store(begins && state == STORE), .turn(synthesis_turn), .place(store_place),
      .stored(block_ends)
  );

  // A block with no support at all becomes mid-grey.
  for (genvar c = 0; c < COMPONENTS; c++) begin : merge
    localparam logic [1:0] OWN = c;

    assign concealed[c*DEPTH+:DEPTH] = component != OWN ? stored[c*DEPTH+:DEPTH]
                                     : total == 0 ? {1'b1, {DEPTH - 1{1'b0}}} : value;
  end

  assign support = total << shift;
  assign done = ordered && !is_found && left + SIZE_W'(TILE) >= line_width;

  always_ff @(posedge clk) begin
    begins <= 1'b1;  // Unless the state stays, or becomes one that needs no start.
    if (start || (block_ends && is_last)) state <= ORDER;
    else if (ordered && !is_found) left <= left + SIZE_W'(TILE);
    else if (ordered) state <= SCALE;
    else if (total == 0 && (state == SCALE || block_ends)) state <= STORE;
    else if (state == SCALE && support[SHARE_W-1]) state <= WEIGHTS;
    else if (block_ends || (transformed && state == WEIGHTS)) state <= SAMPLES;
    else if (transformed) state <= PURSUE;
    else if (pursued) state <= STORE;
    else begins <= 1'b0;

    if (state == SCALE && !support[SHARE_W-1]) shift <= shift + 1'b1;
    if (block_ends) component <= component + 1'b1;
    if (state == ORDER) {shift, component} <= '0;
    if (done || restart) begin
      left  <= '0;
      state <= IDLE;
    end
    if (restart) begin
      {frame_iterations, frame_factor, frame_reuse, frame_bank} <=
          {iterations, factor, reuse, bank};
    end
  end

endmodule
