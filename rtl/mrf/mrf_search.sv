// Li's Markov random field: takes a whole frame, and chooses its missing edge pixels again.
//
// With FIELDS, the lines of the parity that `s_axis_fid` names are known, and the others hold a
// motion-compensated candidate. Without, the even pixels of the even lines are known.
//
// With TRUSTS, a candidate that is not the line average has been found right already, and stays.
//
// Latency: 8 lines, or 9 with FIELDS, for each sweep; more with larger windows.
// Rate: DIRECTIONS / LANES + 1 clocks a pixel in each pass.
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
    parameter bit LEARNS = 0,
    parameter int TRIALS = node(UNSIGNED, 8, 4, HALF_UP, SATURATE),
    parameter bit TRUSTS = 0,
    parameter int DIRECTIONS = 16,  // See mrf_pkg for these four.
    parameter int LANES = 1,
    parameter int RADII = 'h24,
    parameter int REACHES = 'h23,
    localparam int PIXEL_W = COMPONENTS * DEPTH,
    localparam int BUS_W = whole_bytes(PIXEL_W)
) (
    input  logic                           clk,
    input  logic                           rst,                 // Synchronous, active high.
    input  logic [             SIZE_W-1:0] width,               // Pixels in a line.
    input  logic [             SIZE_W-1:0] height,              // Lines in a frame.
    // The first picture's, in 8-bit levels.
    input  logic [                    7:0] first_threshold,
    input  logic [                    7:0] sweeps,              // Of annealing.
    input  logic [                    7:0] temperature,         // Where annealing starts.
    input  logic [                   31:0] seed,                // The generator's first state.
    input  logic                           bank,                // Of the tables, in use.
    input  logic                           logarithm_we,
    input  logic [  frac_of(MANTISSA)+1:0] logarithm_addr,      // {bank, row}
    input  logic [width_of(LOGARITHM)-1:0] logarithm_data,      // log2 of 1 plus a mantissa.
    input  logic                           weight_we,
    input  logic [       frac_of(GAP)+5:0] weight_addr,         // {bank, row}
    input  logic [   width_of(WEIGHT)-1:0] weight_data,         // Of a gap between logarithms.
    input  logic                           potential_we,
    input  logic [  frac_of(CONTRAST)+2:0] potential_addr,      // {bank, row}
    input  logic [width_of(POTENTIAL)-1:0] potential_data,      // The potential of a contrast.

    input  logic [              BUS_W-1:0] s_axis_tdata,        // Pixels, the leftmost lowest.
    input  logic                           s_axis_tvalid,
    output logic                           s_axis_tready,
    input  logic [                    0:0] s_axis_tuser,        // Start of frame.
    input  logic                           s_axis_tlast,        // End of line.
    input  logic                           s_axis_fid,          // TOP_FID in a top field.

    /* verilator lint_off UNUSEDSIGNAL */  // One beat needs no sidebands, and one pass no store.
    input  logic [                    7:0] s_axis_threshold_tdata,  // With SAME_PICTURE.
    input  logic                           s_axis_threshold_tvalid,
    output logic                           s_axis_threshold_tready,
    input  logic [                    0:0] s_axis_threshold_tuser,
    input  logic                           s_axis_threshold_tlast,

    input  logic [              BUS_W-1:0] s_axis_from_store_tdata,  // The last sweep's picture.
    input  logic                           s_axis_from_store_tvalid,
    output logic                           s_axis_from_store_tready,
    input  logic [                    0:0] s_axis_from_store_tuser,
    input  logic                           s_axis_from_store_tlast,

    output logic [              BUS_W-1:0] m_axis_to_store_tdata,  // This sweep's picture.
    output logic                           m_axis_to_store_tvalid,
    input  logic                           m_axis_to_store_tready,
    output logic [                    0:0] m_axis_to_store_tuser,
    output logic                           m_axis_to_store_tlast,
    /* verilator lint_on UNUSEDSIGNAL */

    output logic [              BUS_W-1:0] m_axis_tdata,        // Pixels, padded.
    output logic                           m_axis_tvalid,
    input  logic                           m_axis_tready,
    output logic [                    0:0] m_axis_tuser,        // Start of frame.
    output logic                           m_axis_tlast,        // End of line.
    output logic                           m_axis_fid,          // The field; 0 in a frame.

    output logic [           STATUS_W-1:0] status               // Faults and BUSY; see goldpel_pkg.
);

  parameter_check #(.HOLDS(DEPTH >= 8), .MESSAGE("DEPTH must be at least 8")) check_depth ();

  typedef struct packed {
    logic [SIZE_W-1:0] width;
    logic [SIZE_W-1:0] height;
    logic              bottom;
    logic              bank;
    logic [       7:0] first_threshold;
    logic [       7:0] sweeps;
    logic [       7:0] temperature;
    logic [      31:0] seed;
  } settings_t;

  logic [PIXEL_W-1:0] pixel;
  logic restart, finished, pixel_valid, pixel_ready;

  /* verilator lint_off UNUSEDSIGNAL */  // Only annealing reads all of these.
  settings_t settings, latched;
  logic [7:0] threshold;
  logic [width_of(ENERGY)-1:0] old_energy, new_energy;
  logic [PIXEL_W-1:0] out_given;
  logic draw;
  /* verilator lint_on UNUSEDSIGNAL */

  assign settings.width = width;
  assign settings.height = height;
  assign settings.bottom = FIELDS && s_axis_fid != TOP_FID;
  assign settings.bank = bank;
  assign settings.first_threshold = first_threshold;
  assign settings.sweeps = sweeps;
  assign settings.temperature = temperature;
  assign settings.seed = seed;

  frame_gate #(.WIDTH(PIXEL_W), .SETTINGS_W($bits(settings_t))) gate (
      .clk, .rst, .restart, .status, .finished,
      .tdata(s_axis_tdata), .tvalid(s_axis_tvalid), .tready(s_axis_tready),
      .tuser(s_axis_tuser), .tlast(s_axis_tlast),
      .settings, .latched, .width(latched.width), .heights(latched.height), .discard(1'b0),
      .pixels(pixel), .pixels_valid(pixel_valid), .pixels_ready(pixel_ready)
  );

  logic [width_of(INVERSE)-1:0] inverse;
  logic primed, is_busy, admits, taken, odd_line, odd_column, starts_line, line_ends;
  logic unused_frame_ends, is_first, source_ready;

  assign admits = primed && !is_busy;
  assign pixel_ready = source_ready && admits && is_first;
  assign taken = pixel_valid && pixel_ready;

  raster_counter counter (
      .clk, .restart, .width(latched.width), .height(latched.height), .next(taken), .line_ends,
      .frame_ends(unused_frame_ends)
  );

  always_ff @(posedge clk) begin
    if (taken) begin
      {starts_line, odd_column} <= {line_ends, !odd_column && !line_ends};
      odd_line <= odd_line != line_ends;
    end
    if (restart) {starts_line, odd_column, odd_line} <= 3'b100;
  end

  mrf_threshold #(.DEPTH(DEPTH), .SAME_PICTURE(SAME_PICTURE), .INVERSE(INVERSE)) statistic (
      .clk, .restart, .rst, .first_threshold(latched.first_threshold),
      .offered(s_axis_threshold_tdata), .offered_valid(s_axis_threshold_tvalid),
      .sample(pixel[DEPTH-1:0]),
      .sample_valid(taken && odd_line == latched.bottom && (FIELDS || !odd_column)), .starts_line,
      .is_busy, .offered_ready(s_axis_threshold_tready), .threshold, .inverse, .primed
  );

  logic [PIXEL_W-1:0] back_given, back_current, source, in_start, in_given, carried, out_current;
  logic [4:0] proposal;
  logic is_last, sweep_restart, back_valid, source_valid, in_valid, in_ready, accepts;
  logic out_valid, away_ready, result_ready;

  assign {source, source_valid} =
      is_first ? {pixel, pixel_valid && admits} : {back_given, back_valid};

  if (FIELDS) begin : from_fields
    mrf_start #(
        .COMPONENTS(COMPONENTS), .DEPTH(DEPTH), .MAX_WIDTH(MAX_WIDTH), .CARRIES(ANNEALS),
        .OUTPUT(OUTPUT)
    ) line_average (
        .clk, .restart(sweep_restart), .line_width(latched.width), .lines(latched.height),
        .bottom(latched.bottom),
        .in_data(source), .in_carry(back_current), .in_valid(source_valid), .in_ready(source_ready),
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
      .ANNEALS(ANNEALS), .TRUSTS(TRUSTS), .DIRECTIONS(DIRECTIONS), .LANES(LANES), .RADII(RADII),
      .REACHES(REACHES), .VARIATION(VARIATION), .MANTISSA(MANTISSA), .LOGARITHM(LOGARITHM),
      .LOGARITHM_FILE(LOGARITHM_FILE), .GAP(GAP), .WEIGHT(WEIGHT), .WEIGHT_FILE(WEIGHT_FILE),
      .INVERSE(INVERSE), .LEVEL(LEVEL), .CONTRAST(CONTRAST), .POTENTIAL(POTENTIAL),
      .POTENTIAL_FILE(POTENTIAL_FILE), .ENERGY(ENERGY), .OUTPUT(OUTPUT)
  ) one_pass (
      .clk, .restart(sweep_restart), .line_width(latched.width), .lines(latched.height),
      .bottom(latched.bottom), .inverse, .bank(latched.bank),
      .logarithm_we, .logarithm_addr, .logarithm_data, .weight_we, .weight_addr, .weight_data,
      .potential_we, .potential_addr, .potential_data, .in_start, .in_given,
      .in_current(!is_first ? carried : TRUSTS ? in_given : in_start), .in_valid, .in_ready, .draw,
      .proposal, .old_energy, .new_energy, .accepts, .out_given, .out_current,
      .out_valid, .out_ready(is_last ? result_ready : away_ready)
  );

  if (ANNEALS) begin : annealing
    logic swept;

    mrf_passes #(.PIXEL_W(PIXEL_W)) passes (
        .clk, .rst, .restart, .line_width(latched.width), .lines(latched.height),
        .sweeps(latched.sweeps), .is_first, .is_last, .swept, .sweep_restart,
        .s_axis_from_store_tdata, .s_axis_from_store_tvalid, .s_axis_from_store_tready,
        .s_axis_from_store_tuser, .s_axis_from_store_tlast,
        .back_given, .back_current, .back_valid, .back_ready(source_ready), .away_given(out_given),
        .away_current(out_current), .away_valid(out_valid && !is_last), .away_ready,
        .m_axis_to_store_tdata, .m_axis_to_store_tvalid, .m_axis_to_store_tready,
        .m_axis_to_store_tuser, .m_axis_to_store_tlast
    );
    mrf_annealer #(
        .CANDIDATES(DIRECTIONS + 1), .MANTISSA(MANTISSA), .LOGARITHM(LOGARITHM),
        .LOGARITHM_FILE(LOGARITHM_FILE), .ENERGY(ENERGY), .TEMPERATURE(TEMPERATURE),
        .LEARNS(LEARNS), .TRIALS(TRIALS)
    ) annealer (
        .clk, .restart, .swept, .bank(latched.bank),
        .logarithm_we, .logarithm_addr, .logarithm_data, .seed(latched.seed),
        .temperature(latched.temperature), .threshold, .draw, .proposal, .old_energy, .new_energy,
        .accepts
    );
  end else begin : single_pass
    assign {is_first, is_last, sweep_restart} = {2'b11, restart};
    assign {back_given, back_current, back_valid, away_ready, proposal, accepts} = '0;
    assign {s_axis_from_store_tready, m_axis_to_store_tdata, m_axis_to_store_tvalid} = '0;
    assign {m_axis_to_store_tuser, m_axis_to_store_tlast} = '0;
  end

  frame_emitter #(.WIDTH(PIXEL_W)) emitter (
      .clk, .rst, .restart(sweep_restart), .width(latched.width), .height(latched.height),
      .fid(1'b0),
      .pixel(out_current), .pixel_valid(out_valid && is_last), .pixel_ready(result_ready),
      .finished,
      .m_axis_tdata, .m_axis_tvalid, .m_axis_tready, .m_axis_tuser, .m_axis_tlast, .m_axis_fid
  );

endmodule
