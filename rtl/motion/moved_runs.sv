// Fetches a run of COUNT pixels from each of four pictures, each anywhere to a quarter of a pixel
// across, and gives them side by side, LANES at a time. It never stalls once a set has begun.
module moved_runs
  import goldpel_pkg::*, pyramid_pkg::*;
#(
    parameter int COMPONENTS = 1,
    parameter int DEPTH = 8,
    parameter int COUNT = 16,
    parameter int LANES = 4,
    parameter logic [3:0] FILTERED = 4'b1111,  // The other pictures are taken at whole pixels.
    parameter int CARRY_W = 1,
    parameter int MOVED = node(SIGNED, 10, 1, HALF_UP, SATURATE),
    parameter int MOVED_W = signed_width_of(MOVED),
    localparam int PIXEL_W = COMPONENTS * DEPTH, GROUP_W = LANES * COMPONENTS * MOVED_W
) (
    input  logic                           clk,
    input  logic                           rst,
    input  logic                           forget,    // These three: see row_fetch.
    input  logic [             SIZE_W-1:0] last_x,
    input  logic [             SIZE_W-1:0] last_y,

    input  logic [                   11:0] slots,     // Here and below, picture 0's is lowest.
    input  logic [      4*(PLACE_W+2)-1:0] starts,    // In quarters.
    input  logic [          4*PLACE_W-1:0] rows,
    input  logic [            CARRY_W-1:0] in_carry,  // Comes out beside each group of the set.
    input  logic                           set_valid,
    output logic                           set_ready,

    input  logic                           has_room,  // For a set's groups.
    output logic                           reserve,   // One begins.
    output logic [          4*GROUP_W-1:0] samples,   // By picture, lane and component, as MOVED.
    output logic [            CARRY_W-1:0] out_carry,
    output logic                           out_valid,

    output logic [            WHERE_W-1:0] where,     // These five: see row_fetch.
    output logic                           wants,
    input  logic                           granted,
    input  logic [WORD_PIXELS*PIXEL_W-1:0] word,
    input  logic                           arrives
);

  localparam int RUN = COUNT + 3, GROUPS = COUNT / LANES;
  localparam int RUN_W = RUN * PIXEL_W + 2;  // With its quarters.

  logic [4*(PLACE_W+2)-1:0] own_starts;
  logic [4*PLACE_W-1:0] own_rows;
  logic [11:0] own_slots;
  logic [CARRY_W-1:0] own_carry, fetched_carry, carry;
  logic [RUN*PIXEL_W-1:0] pixels;
  logic [3:0] asking, taking, arriving;  // One bit of each is set, for the picture in turn.
  logic [1:0] quarters;
  logic is_busy, may_ask, is_ready, may_take, take, fetched, loads;

  assign set_ready = !is_busy || (asking[3] && may_ask);
  assign take = is_ready && may_take;
  assign reserve = take && taking[3];
  assign loads = fetched && arriving[3];

  row_fetch #(.WIDTH(PIXEL_W), .RUN(RUN), .CARRY_W(CARRY_W + 2)) fetch (
      .clk, .rst, .forget, .level(3'd0), .last_x, .last_y, .has_room(may_ask),
      .asks(is_busy && may_ask), .slot(own_slots[2:0]),
      .x($signed(own_starts[2+:PLACE_W] - 1'b1)), .y($signed(own_rows[0+:PLACE_W])),
      .in_carry({own_carry, own_starts[1:0]}), .is_ready, .take, .pixels,
      .out_carry({fetched_carry, quarters}), .out_valid(fetched), .where, .wants, .granted, .word,
      .arrives
  );

  // A set's last run is taken no sooner than the set before has left the shift registers.
  logic [3*RUN_W-1:0] waiting;
  logic [GROUPS-1:0] giving, resting;

  always_ff @(posedge clk) begin
    if (set_ready) begin
      {own_slots, own_starts, own_rows, own_carry} <= {slots, starts, rows, in_carry};
      {asking, is_busy} <= {4'd1, set_valid};
    end else if (may_ask) begin
      {own_slots, own_starts} <= {own_slots >> 3, own_starts >> PLACE_W + 2};
      {own_rows, asking} <= {own_rows >> PLACE_W, asking << 1};
    end

    if (take) taking <= {taking[2:0], taking[3]};
    resting <= reserve ? {GROUPS{1'b1}} >> 2 : resting >> 1;
    may_take <= !(take ? taking[2] : taking[3]) || (has_room && !resting[0]);

    if (fetched) begin
      waiting <= {quarters, pixels, waiting[RUN_W+:2*RUN_W]};
      arriving <= {arriving[2:0], arriving[3]};
    end
    giving <= loads ? '1 : giving >> 1;
    if (loads) carry <= fetched_carry;
    if (rst) {is_busy, taking, resting, may_take, arriving, giving} <= '0;
    if (rst) {taking[0], arriving[0]} <= '1;
  end

  sideband_delay #(.WIDTH(CARRY_W), .DEPTH(CUBIC_LATENCY)) beside (
      .clk, .restart(rst), .enable(1'b1), .in_data(carry), .in_valid(giving[0]),
      .out_data(out_carry), .out_valid
  );

  logic [4*RUN_W-1:0] whole_set;

  assign whole_set = {quarters, pixels, waiting};

  for (genvar p = 0; p < 4; p++) begin : picture
    /* verilator lint_off UNUSEDSIGNAL */  // If it is not filtered.
    logic [RUN*PIXEL_W-1:0] run;
    logic [1:0] own_quarters;
    /* verilator lint_on UNUSEDSIGNAL */

    always_ff @(posedge clk) begin
      if (loads) {own_quarters, run} <= whole_set[p*RUN_W+:RUN_W];
      else run <= run >> LANES * PIXEL_W;
    end

    for (genvar k = 0; k < LANES * COMPONENTS; k++) begin : sample
      logic [MOVED_W-1:0] moved;

      assign samples[p*GROUP_W+k*MOVED_W+:MOVED_W] = moved;

      if (FILTERED[p]) begin : filtered
        logic [4*(DEPTH+1)-1:0] taps;

        for (genvar t = 0; t < 4; t++) begin : tap
          assign taps[t*(DEPTH+1)+:DEPTH+1] = {1'b0, run[t*PIXEL_W+k*DEPTH+:DEPTH]};
        end

        cubic_tap #(.IN_W(DEPTH + 1), .NODE(MOVED), .OUT_W(MOVED_W)) filter (
            .clk, .samples(taps), .quarters(own_quarters), .result(moved)
        );
      end else begin : whole
        delay_line #(.WIDTH(MOVED_W), .DEPTH(CUBIC_LATENCY)) wait_for_others (
            .clk, .clear(1'b0), .enable(1'b1),
            .value(MOVED_W'(run[PIXEL_W+k*DEPTH+:DEPTH]) << frac_of(MOVED)), .delayed(moved)
        );
      end
    end
  end

endmodule
