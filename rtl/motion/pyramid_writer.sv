// Stores each picture of a port in the next of eight slots, with its four halvings. Those have only
// the top 8 bits of the first component. A line of a halving is written as soon as it is whole, so
// a picture takes 4/3 of a clock a pixel. A broken picture is completed.
module pyramid_writer
  import goldpel_pkg::*, pyramid_pkg::*;
#(
    parameter int COMPONENTS = 1,
    parameter int DEPTH = 8,
    parameter int MAX_WIDTH = 2048,
    parameter bit HALVES = 1,  // If not, only the picture itself is stored.
    parameter bit RUNS_ON = 0,  // Surplus lines are no fault.
    localparam int PIXEL_W = COMPONENTS * DEPTH
) (
    input  logic                            clk,
    input  logic                            rst,
    input  logic [              SIZE_W-1:0] last_x,
    input  logic [              SIZE_W-1:0] last_y,

    input  logic [whole_bytes(PIXEL_W)-1:0] tdata,
    input  logic                            tvalid,
    output logic                            tready,
    input  logic                            tuser,
    input  logic                            tlast,
    output logic [            STATUS_W-1:0] status,      // Faults and BUSY; see goldpel_pkg.

    input  logic                            has_room,    // The next slot may be written.
    output logic [                     3:0] stored,      // Pictures so far.

    output logic [             PIXEL_W-1:0] cell_data,
    output logic [             WHERE_W-1:0] cell_where,
    output logic                            cell_ends,   // Its row.
    output logic                            cell_valid,
    input  logic                            cell_ready,
    input  logic                            is_written
);

  localparam int X_W = $clog2(MAX_WIDTH);

  logic [PIXEL_W-1:0] pixel;
  logic [SIZE_W-1:0] width, height;
  logic restart, finished, pixel_valid, is_shut, is_held, is_wanted, unused_latched;

  // An idle gate leaves a first beat on the port, so hiding it is enough to hold the picture.
  assign is_held = tvalid && tuser && is_shut;
  assign tready = is_wanted && !is_held;
  always_ff @(posedge clk) is_shut <= !has_room && (finished || !status[BUSY]);

  logic [SIZE_W-1:0] x, y, to_go;
  logic [12:0] row;
  logic [7:0] halved, guide;
  logic [3:0] since_last;
  logic [2:0] level;
  logic is_running, is_loading, is_top, line_ends, is_last_row, is_lower, descends;
  logic is_free, halved_valid, offers, moves;

  frame_gate #(.WIDTH(PIXEL_W), .COMPLETES(1), .RUNS_ON(32'(RUNS_ON))) gate (
      .clk, .rst, .restart, .status, .finished,
      .tdata, .tvalid(tvalid && !is_held), .tready(is_wanted), .tuser, .tlast,
      .settings(1'b0), .latched(unused_latched), .width, .heights(height), .discard(1'b0),
      .pixels(pixel), .pixels_valid(pixel_valid), .pixels_ready(is_running && is_top && is_free)
  );

  assign guide = is_top ? pixel[DEPTH-8+:8] : halved;
  assign offers = is_running && (is_top ? pixel_valid : halved_valid);
  assign moves = offers && is_free;

  always_ff @(posedge clk) begin
    {width, height} <= {last_x + 1'b1, last_y + 1'b1};
    is_loading <= 1'b0;
    if (is_loading) begin
      {x, to_go, line_ends} <= {SIZE_W'(0), last_x >> level, last_x >> level == 0};
      {row, is_lower, is_last_row} <= {13'(y >> level), 1'(y >> level), y == last_y};
      {is_top, is_running} <= {level == 0, 1'b1};
      descends <= HALVES && level != 3'(LEVELS - 1) && (1'(y >> level) || y == last_y);
    end
    if (moves) begin
      {x, to_go, line_ends} <= {x + 1'b1, to_go - 1'b1, to_go == 1};
      if (line_ends) begin
        {level, y} <= descends ? {level + 1'b1, y} : {3'd0, y + 1'b1};
        {is_running, is_loading} <= {1'b0, descends || !is_last_row};
      end
    end

    since_last <= is_running || is_loading || cell_valid ? '0 : {since_last[2:0], 1'b1};
    finished <= since_last[3] && is_written && !finished && !restart;
    if (finished && !restart) stored <= stored + 1'b1;
    if (restart) {level, y, is_running, is_loading} <= 1;
    if (rst) stored <= '0;
  end

  skid_buffer #(.WIDTH(PIXEL_W + WHERE_W + 1)) slice (
      .clk, .rst(restart),
      .in_data({is_top ? pixel : PIXEL_W'(guide) << DEPTH - 8, stored[2:0], level, row,
                x[LINE_BITS+:8], line_ends}),
      .in_valid(offers), .in_ready(is_free), .out_data({cell_data, cell_where, cell_ends}),
      .out_valid(cell_valid), .out_ready(cell_ready)
  );

  // The sums of an upper row's pairs wait for the lower row's. Each level has its own addresses.
  logic [X_W-1:0] address;
  logic [8:0] pair, late_pair, read_pair, upper_pair;
  logic [7:0] before_it, mean;
  logic keeps, gives, had_upper, has_upper, has_pair, has_mean, unused_ready;

  always_ff @(posedge clk) begin
    if (moves) before_it <= guide;
    pair <= {1'b0, guide} + {1'b0, x[0] ? before_it : guide};
    address <= ~({X_W{1'b1}} >> level) | X_W'(x >> 1);
    keeps <= moves && (x[0] || line_ends) && !is_lower && level != 3'(LEVELS - 1);
    {gives, had_upper} <= {moves && (x[0] || line_ends) && descends, is_lower};

    upper_pair <= read_pair;
    mean <= 8'({1'b0, late_pair} + {1'b0, has_upper ? upper_pair : late_pair} + 10'd2 >> 2);
    has_mean <= has_pair;
    if (restart) {gives, has_mean} <= '0;
  end

  simple_ram #(.WIDTH(9), .DEPTH(MAX_WIDTH)) pairs (
      .clk, .write(keeps), .write_addr(address), .write_data(pair), .read(1'b1),
      .read_addr(address), .read_data(read_pair)
  );
  sideband_delay #(.WIDTH(10), .DEPTH(2)) beside_read (
      .clk, .restart, .enable(1'b1), .in_data({had_upper, pair}), .in_valid(gives),
      .out_data({has_upper, late_pair}), .out_valid(has_pair)
  );
  long_fifo #(.WIDTH(8), .DEPTH(MAX_WIDTH / 2)) next_line (
      .clk, .rst(restart), .in_data(mean), .in_valid(has_mean), .in_ready(unused_ready),
      .out_data(halved), .out_valid(halved_valid), .out_ready(is_running && !is_top && is_free)
  );

endmodule
