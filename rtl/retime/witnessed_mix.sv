// Mixes the earlier and the later frame's samples along one vector, a group of pixels at a time.
// Where they disagree, it favours the one that its outer neighbour bears out. Latency 15.
module witnessed_mix
  import goldpel_pkg::*;
#(
    parameter int COMPONENTS = 1,
    parameter int DEPTH = 8,
    parameter int PHASE_FRAC = 6,
    parameter int MOVED_W = 12,  // Samples are signed.
    parameter int MOVED_FRAC = 1,
    parameter int ESTIMATE = node(SIGNED, 10, 1, HALF_UP, SATURATE),
    localparam int SAMPLES = 4 * COMPONENTS, GROUP_W = SAMPLES * MOVED_W,
    localparam int ESTIMATE_W = signed_width_of(ESTIMATE)
) (
    input  logic                          clk,
    input  logic [          PHASE_FRAC:0] phase,    // Temporal. It stands for the whole frame.
    /* verilator lint_off UNUSEDSIGNAL */  // The outer frames' further components.
    input  logic [         4*GROUP_W-1:0] samples,  // By frame, lane and component.
    /* verilator lint_on UNUSEDSIGNAL */
    output logic [SAMPLES*ESTIMATE_W-1:0] guess,
    output logic [                   4:0] doubt     // The mismatch, in quarter octaves.
);

  localparam int NOISE = 12, MARGIN = 2, TO_SHARE = 11, SHARE_FRAC = PHASE_FRAC + 3;
  localparam int SUM_W = MOVED_W + 2;

  // Each frame's first component against the next frame's.
  for (genvar t = 0; t < 3; t++) begin : pair
    logic [4*SUM_W-1:0] sizes;
    logic [SUM_W-1:0] sum;
    logic [SUM_W+12:0] eightfold;
    logic [3:0] level;

    for (genvar k = 0; k < 4; k++) begin : lane
      logic signed [MOVED_W-1:0] one, other;
      logic signed [MOVED_W:0] gap;
      logic [MOVED_W-1:0] size;

      assign one = samples[t*GROUP_W+k*COMPONENTS*MOVED_W+:MOVED_W];
      assign other = samples[(t+1)*GROUP_W+k*COMPONENTS*MOVED_W+:MOVED_W];
      assign sizes[k*SUM_W+:SUM_W] = SUM_W'(size);

      always_ff @(posedge clk) begin
        gap <= (MOVED_W + 1)'(one) - (MOVED_W + 1)'(other);
        size <= (gap[MOVED_W-1:0] ^ {MOVED_W{gap[MOVED_W]}}) + MOVED_W'(gap[MOVED_W]);
      end
    end

    assign eightfold = (SUM_W + 13)'({sum, 1'b0}) >> MOVED_FRAC + DEPTH - 8;

    adder_tree #(.COUNT(4), .WIDTH(SUM_W)) tree (.clk, .enable(1'b1), .terms(sizes), .sum);
    half_octave #(.OFFSET(NOISE + 4)) scale (
        .clk, .enable(1'b1), .value({2'b0, eightfold >> 10 != 0, eightfold[9:0]}), .level
    );
  end

  logic signed [5:0] surplus;
  logic signed [PHASE_FRAC+1:0] way, late_way;
  logic signed [SHARE_FRAC+1:0] pull;
  logic [SHARE_FRAC:0] share;
  logic [3:0] witness, between, late_between, excess, strength;
  logic [4:0] early_doubt;
  logic is_earlier, is_later;

  assign excess = surplus < 0 ? '0 : surplus[3:0];

  always_ff @(posedge clk) begin
    {is_earlier, is_later} <= {pair[0].level < pair[2].level, pair[2].level < pair[0].level};
    witness <= pair[0].level < pair[2].level ? pair[0].level : pair[2].level;
    {between, late_between} <= {pair[1].level, between};

    surplus <= 6'(between) - 6'(witness) - 6'(MARGIN);
    way <= is_earlier ? -{1'b0, phase}
         : is_later ? (PHASE_FRAC + 2)'(1 << PHASE_FRAC) - {1'b0, phase} : '0;
    {strength, late_way} <= {excess[3] ? 4'd8 : excess, way};
    early_doubt <= {late_between, 1'b0} - 5'(excess);

    pull <= late_way * $signed({1'b0, strength});
    share <= (SHARE_FRAC + 1)'({1'b0, phase, 3'b0} + pull);
  end

  logic [2*GROUP_W-1:0] inner;

  delay_line #(.WIDTH(2 * GROUP_W), .DEPTH(TO_SHARE)) beside_share (
      .clk, .clear(1'b0), .enable(1'b1), .value(samples[GROUP_W+:2*GROUP_W]), .delayed(inner)
  );
  delay_line #(.WIDTH(5), .DEPTH(MIX_LATENCY + 3)) beside_mix (
      .clk, .clear(1'b0), .enable(1'b1), .value(early_doubt), .delayed(doubt)
  );

  for (genvar k = 0; k < SAMPLES; k++) begin : sample
    logic [ESTIMATE_W-1:0] mixed, held;

    assign guess[k*ESTIMATE_W+:ESTIMATE_W] = held;
    always_ff @(posedge clk) held <= mixed;

    rounded_mix #(.W(MOVED_W), .IN_FRAC(MOVED_FRAC), .SHARE_FRAC(SHARE_FRAC), .NODE(ESTIMATE)) mix (
        .clk, .enable(1'b1), .from(inner[k*MOVED_W+:MOVED_W]),
        .to(inner[GROUP_W+k*MOVED_W+:MOVED_W]), .share, .result(mixed)
    );
  end

endmodule
