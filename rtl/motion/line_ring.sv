// The lines of row_fetch's cache, in eight banks of four pixels. Words fill it in turn. A run
// starts `offset` pixels into one line, and may go on in another. Latency FETCH_LATENCY.
module line_ring
  import pyramid_pkg::*;
#(
    parameter int WIDTH = 8,
    parameter int RUN = 19,
    parameter int RING_W = 9
) (
    input  logic                         clk,
    input  logic                         rst,
    input  logic [WORD_PIXELS*WIDTH-1:0] word,
    input  logic                         arrives,
    output logic                         lands,       // A line is whole.
    input  logic [         2*RING_W-1:0] entries,     // The run's two lines, the first lowest.
    input  logic [                  4:0] offset,
    input  logic [                  4:0] first_lane,  // Those before it repeat it.
    input  logic [                  4:0] last_lane,   // Those after it repeat it.
    output logic [        RUN*WIDTH-1:0] pixels
);

  localparam int QUAD_W = 4 * WIDTH, QUADS = (RUN + 6) / 4, LANE_W = $clog2(RUN);

  logic [WORD_PIXELS*WIDTH-1:0] written;
  logic [RING_W:0] words;
  logic [RING_W-1:0] write_entry;
  logic [1:0] writes;

  assign lands = writes[1];

  always_ff @(posedge clk) begin
    {written, write_entry} <= {word, words[RING_W:1]};
    writes <= 2'(arrives) << words[0];
    if (arrives) words <= words + 1'b1;
    if (rst) {words, writes} <= '0;
  end

  logic [8*QUAD_W-1:0] read, quads, turned;
  logic [QUADS*QUAD_W-1:0] in_order;
  logic [RUN*WIDTH-1:0] run, late_run;
  logic [WIDTH-1:0] first, last;
  logic [RUN-1:0] is_before, is_after;
  logic [4:0] late_offset, late_first, late_last;
  logic [1:0] quad, lane, late_lane;

  for (genvar k = 0; k < 8; k++) begin : bank
    logic [RING_W-1:0] entry;

    always_ff @(posedge clk) begin
      entry <= 4'(k) < 4'(offset[4:2]) ? entries[RING_W+:RING_W] : entries[0+:RING_W];
    end

    simple_ram #(.WIDTH(QUAD_W), .DEPTH(1 << RING_W)) ram (
        .clk, .write(writes[k/4]), .write_addr(write_entry),
        .write_data(written[k%4*QUAD_W+:QUAD_W]), .read(1'b1), .read_addr(entry),
        .read_data(read[k*QUAD_W+:QUAD_W])
    );
  end

  delay_line #(.WIDTH(5), .DEPTH(3)) beside_read (
      .clk, .clear(1'b0), .enable(1'b1), .value(offset), .delayed(late_offset)
  );
  delay_line #(.WIDTH(10), .DEPTH(6)) beside_shifts (
      .clk, .clear(1'b0), .enable(1'b1), .value({first_lane, last_lane}),
      .delayed({late_first, late_last})
  );

  logic [WIDTH-1:0] lanes[RUN];

  for (genvar k = 0; k < RUN; k++) begin : each
    logic [WIDTH-1:0] pixel;

    assign {lanes[k], pixels[k*WIDTH+:WIDTH]} = {run[k*WIDTH+:WIDTH], pixel};

    always_ff @(posedge clk) begin
      pixel <= is_before[k] ? first : is_after[k] ? last : late_run[k*WIDTH+:WIDTH];
    end
  end

  // The banks are turned by four, and then by up to three. Then the pixels are shifted.
  logic [16*QUAD_W-1:0] by_two;
  logic [QUADS*QUAD_W-1:0] by_two_lanes;

  assign by_two = quad[1] ? {turned, turned} >> 2 * QUAD_W : {turned, turned};
  assign by_two_lanes = late_lane[1] ? in_order >> 2 * WIDTH : in_order;

  always_ff @(posedge clk) begin
    quads <= read;
    turned <= late_offset[4] ? {quads[0+:4*QUAD_W], quads[4*QUAD_W+:4*QUAD_W]} : quads;
    {quad, lane, late_lane} <= {late_offset[3:0], lane};
    in_order <= (QUADS * QUAD_W)'(quad[0] ? by_two >> QUAD_W : by_two);
    run <= (RUN * WIDTH)'(late_lane[0] ? by_two_lanes >> WIDTH : by_two_lanes);
    {first, last, late_run} <= {lanes[LANE_W'(late_first)], lanes[LANE_W'(late_last)], run};
    {is_before, is_after} <= {~({RUN{1'b1}} << late_first), {RUN{1'b1}} << late_last};
  end

endmodule
