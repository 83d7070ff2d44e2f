// The tanh of a bias plus INPUTS weighted terms, from a table with linear interpolation.
// A row of the table holds tanh at both ends of one of 64 segments from -1 to 1.
// Latency 13 + $clog2(INPUTS).
module tanh_neuron
  import goldpel_pkg::*;
#(
    parameter int INPUTS = 36,
    parameter int TERM = fixed(SIGNED, 2, 12),
    parameter int SYNAPSE = fixed(SIGNED, 2, 14),
    parameter int ACTIVATION = node(SIGNED, 2, 12, HALF_UP, SATURATE),
    parameter int TANH = fixed(SIGNED, 1, 14),
    parameter TANH_FILE = "",
    localparam int SYNAPSE_W = width_of(SYNAPSE),
    localparam int ALONG_FRAC = frac_of(ACTIVATION) - 5,
    localparam int RESPONSE_W = width_of(TANH) + ALONG_FRAC + 2
) (
    input  logic                                    clk,
    input  logic                                    enable,     // The pipeline moves on.
    input  logic                                    bank,       // Of the tables, in use.
    input  logic                                    tanh_we,
    input  logic        [                      7:0] tanh_addr,  // {bank, row}
    // At both ends of a segment, the left lowest.
    input  logic        [     2*width_of(TANH)-1:0] tanh_data,
    input  logic        [INPUTS*width_of(TERM)-1:0] terms,      // As TERM.
    input  logic        [ (INPUTS+1)*SYNAPSE_W-1:0] synapses,   // The bias lowest.
    // With ALONG_FRAC more fraction bits than TANH.
    output logic signed [           RESPONSE_W-1:0] response
);

  parameter_check #(
      .HOLDS(frac_of(ACTIVATION) >= 6), .MESSAGE("ACTIVATION must have at least 6 fraction bits")
  ) check_activation ();

  localparam int BIAS_W = signed_width_of(SYNAPSE), TANH_W = width_of(TANH);
  localparam int DOT_W = signed_width_of(TERM) + BIAS_W + $clog2(INPUTS);
  localparam int SUM_FRAC = frac_of(TERM) + frac_of(SYNAPSE);
  localparam int SUM_W = larger(larger(DOT_W, BIAS_W + frac_of(TERM)), SUM_FRAC + 1) + 1;
  localparam int A_FRAC = frac_of(ACTIVATION);
  localparam int A_W = larger(signed_width_of(ACTIVATION), A_FRAC + 3);
  localparam logic signed [SUM_W-1:0] SUM_ONE = SUM_W'(1) << SUM_FRAC;
  localparam logic signed [A_W-1:0] ONE = A_W'(1) << A_FRAC;

  logic signed [BIAS_W-1:0] bias;
  logic signed [DOT_W-1:0] dot;
  logic signed [SUM_W-1:0] sum, clamped;
  logic signed [A_W-1:0] rounded, activation, in_table;
  logic [6:0] segment;
  logic [ALONG_FRAC-1:0] along, along_q;
  logic signed [TANH_W-1:0] left, right;
  logic signed [TANH_W+ALONG_FRAC-1:0] mixed;

  dot_product #(.TAPS(INPUTS), .SAMPLE(TERM), .WEIGHT(SYNAPSE), .ISOLATED(1)) weighted (
      .clk, .enable, .samples(terms), .weights(synapses[SYNAPSE_W+:INPUTS*SYNAPSE_W]), .sum(dot)
  );

  assign bias = BIAS_W'(synapses[SYNAPSE_W-1:0]);
  assign response = RESPONSE_W'(mixed);

  always_ff @(posedge clk) begin
    if (enable) begin
      sum <= SUM_W'(dot) + (SUM_W'(bias) << frac_of(TERM));
      clamped <= sum > SUM_ONE ? SUM_ONE : sum < -SUM_ONE ? -SUM_ONE : sum;
      activation <= rounded;
      in_table <= activation > ONE ? ONE : activation < -ONE ? -ONE : activation;
      {segment, along} <= (A_FRAC + 2)'(in_table + ONE);
    end
  end

  requantise #(.IN_W(SUM_W), .IN_FRAC(SUM_FRAC), .NODE(ACTIVATION), .OUT_W(A_W)) round (
      .value(clamped), .result(rounded)
  );
  table_ram #(.WIDTH(2 * TANH_W), .ROWS(65), .FILE(TANH_FILE)) points (
      .clk, .write(tanh_we), .write_addr(tanh_addr), .write_data(tanh_data),
      .enable, .read_addr({bank, segment}), .read_data({right, left})
  );
  delay_line #(.WIDTH(ALONG_FRAC), .DEPTH(2)) beside_table (
      .clk, .clear(1'b0), .enable, .value(along), .delayed(along_q)
  );
  linear_mix #(.WIDTH(TANH_W), .FRAC(ALONG_FRAC)) between_points (
      .clk, .enable, .first(left), .second(right), .share({1'b0, along_q}), .mixed
  );

endmodule
