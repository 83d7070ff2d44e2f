// Li's Markov random field: takes a whole frame, and chooses its missing edge pixels again.
//
// With FIELDS, the lines of the parity that `s_axis_fid` names are known, and the others hold a
// motion-compensated candidate. Without, the even pixels of the even lines are known.
module mrf_search
  import goldpel_pkg::*;
#(
    parameter int COMPONENTS = 1,
    parameter int DEPTH = 8,
    parameter int MAX_WIDTH = 2048,
    parameter bit FIELDS = 1,
    parameter bit ANNEALS = 1,
    parameter bit SAME_PICTURE = 0,
    parameter int VARIATION = node(UNSIGNED, 8, 1, HALF_UP, SATURATE),
    parameter int MANTISSA = node(UNSIGNED, 1, 6, HALF_UP, SATURATE),
    parameter int LOGARITHM = fixed(UNSIGNED, 1, 8),
    parameter LOGARITHM_FILE = "",
    parameter int GAP = node(UNSIGNED, 5, 4, HALF_UP, SATURATE),
    parameter int WEIGHT = fixed(UNSIGNED, 1, 8),
    parameter WEIGHT_FILE = "",
    parameter int INVERSE = node(UNSIGNED, 1, 16, FLOOR, SATURATE),
    parameter int LEVEL = node(UNSIGNED, 8, 7, HALF_UP, SATURATE),
    parameter int CONTRAST = node(UNSIGNED, 2, 6, HALF_UP, SATURATE),
    parameter int POTENTIAL = fixed(UNSIGNED, 1, 10),
    parameter POTENTIAL_FILE = "",
    parameter int ENERGY = node(UNSIGNED, 5, 12, HALF_UP, SATURATE),
    parameter int OUTPUT = node(UNSIGNED, DEPTH, 0, HALF_UP, SATURATE),
    parameter int TEMPERATURE = node(UNSIGNED, 8, 8, HALF_UP, SATURATE),
    parameter bit TOP_FID = 0,
    localparam int PIXEL_W = COMPONENTS * DEPTH,
    localparam int BUS_W = whole_bytes(PIXEL_W)
) (
    input  logic                           clk,
    input  logic                           rst,
    input  logic [             SIZE_W-1:0] width,
    input  logic [             SIZE_W-1:0] height,
    input  logic [                    7:0] first_threshold,
    input  logic [                    7:0] sweeps,
    input  logic [                    7:0] temperature,
    input  logic [                   31:0] seed,
    input  logic                           bank,
    input  logic                           logarithm_we,
    input  logic [  frac_of(MANTISSA)+1:0] logarithm_addr,
    input  logic [width_of(LOGARITHM)-1:0] logarithm_data,
    input  logic                           weight_we,
    input  logic [       frac_of(GAP)+5:0] weight_addr,
    input  logic [   width_of(WEIGHT)-1:0] weight_data,
    input  logic                           potential_we,
    input  logic [  frac_of(CONTRAST)+2:0] potential_addr,
    input  logic [width_of(POTENTIAL)-1:0] potential_data,
    input  logic [              BUS_W-1:0] s_axis_tdata,
    input  logic                           s_axis_tvalid,
    output logic                           s_axis_tready,
    input  logic [                    0:0] s_axis_tuser,
    input  logic                           s_axis_tlast,
    input  logic                           s_axis_fid,
    /* verilator lint_off UNUSEDSIGNAL */  // One beat needs no sidebands, and one pass no store.
    input  logic [                    7:0] s_axis_threshold_tdata,
    input  logic                           s_axis_threshold_tvalid,
    output logic                           s_axis_threshold_tready,
    input  logic [                    0:0] s_axis_threshold_tuser,
    input  logic                           s_axis_threshold_tlast,
    input  logic [              BUS_W-1:0] s_axis_from_store_tdata,
    input  logic                           s_axis_from_store_tvalid,
    output logic                           s_axis_from_store_tready,
    input  logic [                    0:0] s_axis_from_store_tuser,
    input  logic                           s_axis_from_store_tlast,
    output logic [              BUS_W-1:0] m_axis_to_store_tdata,
    output logic                           m_axis_to_store_tvalid,
    input  logic                           m_axis_to_store_tready,
    output logic [                    0:0] m_axis_to_store_tuser,
    output logic                           m_axis_to_store_tlast,
    /* verilator lint_on UNUSEDSIGNAL */
    output logic [              BUS_W-1:0] m_axis_tdata,
    output logic                           m_axis_tvalid,
    input  logic                           m_axis_tready,
    output logic [                    0:0] m_axis_tuser,
    output logic                           m_axis_tlast,
    output logic                           m_axis_fid,
    output logic [           STATUS_W-1:0] status
);

  logic [SIZE_W-1:0] line_width, lines;
  logic [PIXEL_W-1:0] pixel;
  logic [7:0] own_threshold;
  logic restart, finished, bottom, own_bank, pixel_valid, pixel_ready;

  /* verilator lint_off UNUSEDSIGNAL */  // Only annealing reads these.
  logic [31:0] own_seed;
  logic [7:0] own_sweeps, own_temperature, threshold;
  logic [width_of(ENERGY)-1:0] old_energy, new_energy;
  logic [PIXEL_W-1:0] out_given;
  logic draw;
  /* verilator lint_on UNUSEDSIGNAL */

  frame_gate #(.WIDTH(PIXEL_W), .SETTINGS_W(2 * SIZE_W + 58)) gate (
      .clk, .rst, .restart, .status, .finished,
      .tdata(s_axis_tdata), .tvalid(s_axis_tvalid), .tready(s_axis_tready),
      .tuser(s_axis_tuser), .tlast(s_axis_tlast),
      .settings({width, height, FIELDS && s_axis_fid != TOP_FID, bank,
                 first_threshold, sweeps, temperature, seed}),
      .latched({line_width, lines, bottom, own_bank,
                own_threshold, own_sweeps, own_temperature, own_seed}),
      .width(line_width), .heights(lines), .discard(1'b0),
      .pixels(pixel), .pixels_valid(pixel_valid), .pixels_ready(pixel_ready)
  );

  logic [width_of(INVERSE)-1:0] inverse;
  logic [SIZE_W-1:0] x;
  logic primed, taken, odd_line, is_first, source_ready;

  assign pixel_ready = source_ready && primed && is_first;
  assign taken = pixel_valid && pixel_ready;

  always_ff @(posedge clk) begin
    if (taken) begin
      {x, odd_line} <= x == line_width - 1'b1 ? {SIZE_W'(0), !odd_line} : {x + 1'b1, odd_line};
    end
    if (restart) {x, odd_line} <= '0;
  end

  mrf_threshold #(.DEPTH(DEPTH), .SAME_PICTURE(SAME_PICTURE), .INVERSE(INVERSE)) statistic (
      .*, .first_threshold(own_threshold), .offered(s_axis_threshold_tdata),
      .offered_valid(s_axis_threshold_tvalid), .offered_ready(s_axis_threshold_tready),
      .sample(pixel[DEPTH-1:0]), .starts_line(x == 0),
      .sample_valid(taken && odd_line == bottom && (FIELDS || !x[0]))
  );

  logic [PIXEL_W-1:0] back_given, back_current, source, in_start, in_given, carried, out_current;
  logic [4:0] proposal;
  logic is_last, sweep_restart, back_valid, source_valid, in_valid, in_ready, accepts;
  logic out_valid, away_ready, result_ready;

  assign {source, source_valid} =
      is_first ? {pixel, pixel_valid && primed} : {back_given, back_valid};

  if (FIELDS) begin : from_fields
    mrf_start #(
        .COMPONENTS(COMPONENTS), .DEPTH(DEPTH), .MAX_WIDTH(MAX_WIDTH), .CARRIES(ANNEALS),
        .OUTPUT(OUTPUT)
    ) line_average (
        .*, .restart(sweep_restart), .in_data(source), .in_carry(back_current),
        .in_valid(source_valid), .in_ready(source_ready),
        .given(in_given), .start(in_start), .carry(carried),
        .out_valid(in_valid), .out_ready(in_ready)
    );
  end else begin : as_given
    assign {in_given, in_start, carried} = {source, source, back_current};
    assign in_valid = source_valid;
    assign source_ready = in_ready;
  end

  mrf_sweep #(
      .COMPONENTS(COMPONENTS), .DEPTH(DEPTH), .MAX_WIDTH(MAX_WIDTH), .FIELDS(FIELDS),
      .ANNEALS(ANNEALS), .VARIATION(VARIATION), .MANTISSA(MANTISSA), .LOGARITHM(LOGARITHM),
      .LOGARITHM_FILE(LOGARITHM_FILE), .GAP(GAP), .WEIGHT(WEIGHT), .WEIGHT_FILE(WEIGHT_FILE),
      .INVERSE(INVERSE), .LEVEL(LEVEL), .CONTRAST(CONTRAST), .POTENTIAL(POTENTIAL),
      .POTENTIAL_FILE(POTENTIAL_FILE), .ENERGY(ENERGY), .OUTPUT(OUTPUT)
  ) one_pass (
      .*, .restart(sweep_restart), .bank(own_bank), .in_current(is_first ? in_start : carried),
      .out_ready(is_last ? result_ready : away_ready)
  );

  if (ANNEALS) begin : annealing
    logic swept;

    mrf_passes #(.PIXEL_W(PIXEL_W)) passes (
        .*, .sweeps(own_sweeps), .back_ready(source_ready),
        .away_given(out_given), .away_current(out_current), .away_valid(out_valid && !is_last)
    );
    mrf_annealer #(
        .MANTISSA(MANTISSA), .LOGARITHM(LOGARITHM), .LOGARITHM_FILE(LOGARITHM_FILE),
        .ENERGY(ENERGY), .TEMPERATURE(TEMPERATURE)
    ) annealer (.*, .bank(own_bank), .seed(own_seed), .temperature(own_temperature));
  end else begin : single_pass
    assign {is_first, is_last, sweep_restart} = {2'b11, restart};
    assign {back_given, back_current, back_valid, away_ready, proposal, accepts} = '0;
    assign {s_axis_from_store_tready, m_axis_to_store_tdata, m_axis_to_store_tvalid} = '0;
    assign {m_axis_to_store_tuser, m_axis_to_store_tlast} = '0;
  end

  frame_emitter #(.WIDTH(PIXEL_W)) emitter (
      .*, .restart(sweep_restart), .width(line_width), .height(lines), .fid(1'b0),
      .pixel(out_current), .pixel_valid(out_valid && is_last), .pixel_ready(result_ready)
  );

endmodule
