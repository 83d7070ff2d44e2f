// Which of the field store's eight slots each port of a group reads. See field_store.
module store_schedule #(
    parameter int PORTS = 2,
    parameter int ROWS = 2,
    parameter logic [ROWS*PORTS*4-1:0] OFFSETS = 16'hf0_10,
    parameter int PERIOD_W = 20
) (
    input  logic                clk,
    input  logic                rst,
    input  logic [PERIOD_W-1:0] period,       // Input pictures for each output, over `period_unit`.
    input  logic [PERIOD_W-1:0] period_unit,  // The denominator of `period`.
    input  logic                stored,       // A picture has been.
    output logic                has_room,     // The next slot may be written.
    output logic [ PORTS*3-1:0] slots,        // The one that each port reads.
    // Of the readers. `slots` stand for its last seven clocks.
    output logic                restart,
    input  logic                sent          // Every port has sent its picture.
);

  // How far back any port ever reads.
  function automatic int behind_of(input logic [ROWS*PORTS*4-1:0] digits);
    int most, digit;
    most = 0;
    for (int k = 0; k < ROWS * PORTS; k = k + 1) begin
      digit = 32'(4'(digits >> 4 * k));
      if (digit > 7 && 16 - digit > most) most = 16 - digit;
    end
    return most;
  endfunction

  localparam logic signed [4:0] MOST_HELD = 5'(8 - behind_of(OFFSETS));

  logic [PORTS*4-1:0] offsets;
  logic [PORTS-1:0] is_there;
  logic [9:0] settling;
  logic signed [4:0] held;  // From the current picture on.
  logic [2:0] now, row;
  logic ends, moves_on, advances, unused_is_due;
  logic [PERIOD_W-1:0] unused_phase;

  assign advances = ends && moves_on;

  for (genvar p = 0; p < PORTS; p++) begin : port
    logic [2:0] slot;
    logic has_come;

    assign {slots[3*p+:3], is_there[p]} = {slot, has_come};

    always_ff @(posedge clk) begin
      slot <= now + offsets[4*p+:3];
      has_come <= $signed({offsets[4*p+3], offsets[4*p+:4]}) < held;
    end
  end

  rate_phase #(.PERIOD_W(PERIOD_W)) rate (
      .clk, .rst, .period, .period_unit, .taken(ends), .phase(unused_phase), .is_due(unused_is_due),
      .moves_on
  );

  // The first three clocks of `restart` let `is_there` follow the new picture.
  always_ff @(posedge clk) begin
    {offsets, has_room} <= {OFFSETS[row*PORTS*4+:PORTS*4], held < MOST_HELD};
    settling <= restart ? {settling[8:3], settling[2] && &is_there, settling[1:0], 1'b1} : '0;
    {restart, ends} <= restart ? {!settling[9], 1'b0} : {2{sent}};
    if (advances) {now, row} <= {now + 1'b1, row + 3'(row != 3'(ROWS - 1))};
    held <= held + 5'(stored) - 5'(advances);
    if (rst) {settling, ends, now, row, held, restart} <= 1;
  end

endmodule
