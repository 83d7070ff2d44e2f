// Halves or doubles a picture with one filter of a wavelet pair: down, and then across. Halving has
// an odd number of taps and reads row 0 of the table; doubling has an even number and reads both.
module wavelet_passes
  import goldpel_pkg::*;
#(
    parameter int COMPONENTS = 1,
    parameter int MAX_WIDTH = 2048,  // Of the input.
    parameter int TAPS = 9,
    parameter int INPUT = fixed(UNSIGNED, 8, 0),
    parameter int COEFF = fixed(SIGNED, 0, 12),
    parameter int BETWEEN = node(SIGNED, 10, 4, HALF_UP, SATURATE),
    parameter int OUTPUT = node(UNSIGNED, 8, 0, HALF_UP, SATURATE),
    parameter COEFF_FILE = ""
) (
    input  logic                                   clk,
    input  logic                                   restart,     // The reset between pictures.
    input  logic [                     SIZE_W-1:0] in_width,    // In pixels.
    input  logic [                     SIZE_W-1:0] in_lines,
    input  logic [                     SIZE_W-1:0] out_width,
    input  logic [                     SIZE_W-1:0] out_lines,
    input  logic                                   bank,        // Of the table, in use.
    input  logic                                   coeff_we,
    input  logic [                            1:0] coeff_addr,  // {bank, row}
    input  logic [       TAPS*width_of(COEFF)-1:0] coeff_data,  // One row's taps, the first lowest.
    input  logic [ COMPONENTS*width_of(INPUT)-1:0] in_data,
    input  logic                                   in_valid,
    output logic                                   in_ready,
    output logic [COMPONENTS*width_of(OUTPUT)-1:0] out_data,
    output logic                                   out_valid,
    input  logic                                   out_ready
);

  // In halves of an input pixel.
  localparam logic [WHOLE_W:0] START = (WHOLE_W + 1)'(TAPS / 2 * 2);
  localparam logic [WHOLE_W:0] STEP = TAPS % 2 == 1 ? 4 : 1;

  // Link p enters pass p.
  for (genvar p = 0; p <= 2; p++) begin : link
    logic [COMPONENTS*width_of(p == 0 ? INPUT : p == 1 ? BETWEEN : OUTPUT)-1:0] data;
    logic valid, ready;
  end

  assign {link[0].data, link[0].valid, in_ready} = {in_data, in_valid, link[0].ready};
  assign {out_data, out_valid, link[2].ready} = {link[2].data, link[2].valid, out_ready};

  for (genvar p = 0; p < 2; p++) begin : pass
    localparam bit DOWN = p == 0;
    localparam int RESULT = DOWN ? BETWEEN : OUTPUT;

    logic [COMPONENTS*width_of(RESULT)-1:0] result;
    logic result_valid, result_ready;

    scale_pass #(
        .VERTICAL(DOWN), .COMPONENTS(COMPONENTS), .MAX_WIDTH(MAX_WIDTH), .TAPS(TAPS), .PHASES(2),
        .STEP_FRAC(1), .MIRRORS(1), .INPUT(DOWN ? INPUT : BETWEEN), .COEFF(COEFF), .OUTPUT(RESULT),
        .COEFF_FILE(COEFF_FILE)
    ) filter (
        .clk, .restart, .line_width(in_width), .in_size(DOWN ? in_lines : in_width),
        .out_size(DOWN ? out_lines : out_width), .start(START), .step(STEP), .bank,
        .coeff_we, .coeff_addr, .coeff_data,
        .in_data(link[p].data), .in_valid(link[p].valid), .in_ready(link[p].ready),
        .out_data(result), .out_valid(result_valid), .out_ready(result_ready)
    );
    skid_buffer #(.WIDTH(COMPONENTS * width_of(RESULT))) slice (
        .clk, .rst(restart), .in_data(result), .in_valid(result_valid), .in_ready(result_ready),
        .out_data(link[p+1].data), .out_valid(link[p+1].valid), .out_ready(link[p+1].ready)
    );
  end

endmodule
