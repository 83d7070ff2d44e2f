// Where row_fetch's ring has a line and the one after it. Each that is needed and is not there gets
// the ring's next entry. Latency 5.
//
// Lines are numbered as they miss, in enough bits for any picture, and a tag holds its line's
// number. A line that is looked up again within that latency may miss twice, which does no harm.
module line_tags
  import pyramid_pkg::*;
#(
    parameter int RING_W = 9
) (
    input  logic                clk,
    input  logic                rst,
    input  logic                forget,    // Every line, which takes a clock for each tag.
    output logic                is_clear,  // That is done.
    input  logic [ WHERE_W-1:0] where,
    input  logic [         1:0] needs,     // This and the next two: the first line's lowest.
    output logic [2*RING_W-1:0] entries,
    output logic [         1:0] misses,
    output logic [ WHERE_W-1:0] missed     // `where`, beside those.
);

  // A line counts while it is of this epoch or the last. An epoch is a quarter of the ring.
  localparam int NUMBER_W = 30, EPOCH_LOW = RING_W - 2, INDEX_W = 9;

  logic [NUMBER_W-1:0] next;
  logic [NUMBER_W-1:EPOCH_LOW] epoch, last_epoch;
  logic [INDEX_W:0] cleared;
  logic [1:0] fails;
  logic is_odd, is_clear_late;

  assign is_clear = cleared[INDEX_W];

  delay_line #(.WIDTH(WHERE_W), .DEPTH(5)) beside (
      .clk, .clear(1'b0), .enable(1'b1), .value(where), .delayed(missed)
  );
  delay_line #(.DEPTH(4)) parity (
      .clk, .clear(1'b0), .enable(1'b1), .value(where[0]), .delayed(is_odd)
  );

  // One bank has the even lines, and one the odd.
  for (genvar b = 0; b < 2; b++) begin : bank
    localparam int TAG_W = WHERE_W - 1;

    logic [TAG_W-1:0] sought, compared, judged, tag, new_tag;
    logic [NUMBER_W-1:0] number, new_number;
    logic [TAG_W+NUMBER_W:0] stored;
    logic [INDEX_W-1:0] write_index;
    logic [RING_W-1:0] found, entry;
    logic is_second, is_sought, is_needed, was_needed, is_used, is_same, is_recent, is_first;
    logic writes;
    logic [1:0] collided;

    // Two bits of the slot, five of the row and two of the line.
    function automatic logic [INDEX_W-1:0] index_of(input logic [TAG_W-1:0] of);
      return INDEX_W'({2'(of >> 23), 5'(of >> 7), 2'(of)});
    endfunction

    assign is_second = where[0] != 1'(b);
    assign is_first = is_odd == 1'(b);
    assign fails[b] = was_needed && !(is_same && is_recent);

    simple_ram #(.WIDTH(TAG_W + NUMBER_W + 1), .DEPTH(1 << INDEX_W)) ram (
        .clk, .write(writes), .write_addr(write_index),
        .write_data({is_clear_late, new_tag, new_number}), .read(1'b1),
        .read_addr(index_of(sought)), .read_data(stored)
    );
    sideband_delay #(.WIDTH(TAG_W), .DEPTH(2)) beside_read (
        .clk, .restart(rst), .enable(1'b1), .in_data(sought), .in_valid(is_sought),
        .out_data(compared), .out_valid(is_needed)
    );

    always_ff @(posedge clk) begin
      sought <= {where[WHERE_W-1:8], where[7:1] + 7'(b == 0 && is_second)};
      is_sought <= is_second ? needs[1] : needs[0];

      // A block RAM gives nothing certain for the word that it is writing.
      collided <= {collided[0], writes && write_index == index_of(sought)};
      {is_used, tag, number} <= stored;

      {judged, was_needed, found} <= {compared, is_needed, number[RING_W-1:0]};
      is_same <= is_used && tag == compared && !collided[1];
      is_recent <= number[NUMBER_W-1:EPOCH_LOW] == epoch
                   || number[NUMBER_W-1:EPOCH_LOW] == last_epoch;

      {new_tag, new_number} <= {judged, next + NUMBER_W'(!is_first && fails[1-b])};
      write_index <= is_clear ? index_of(judged) : cleared[INDEX_W-1:0];
      {writes, entry} <= {fails[b] || !is_clear, found};
      if (rst) {is_sought, was_needed} <= '0;
    end
  end

  logic [RING_W-1:0] even_entry, odd_entry;
  logic [1:0] failed;

  assign even_entry = failed[0] ? bank[0].new_number[RING_W-1:0] : bank[0].entry;
  assign odd_entry = failed[1] ? bank[1].new_number[RING_W-1:0] : bank[1].entry;
  assign entries = missed[0] ? {even_entry, odd_entry} : {odd_entry, even_entry};

  always_ff @(posedge clk) begin
    {failed, misses} <= {fails, is_odd ? {fails[0], fails[1]} : fails};
    next <= next + NUMBER_W'({&fails, ^fails});
    {epoch, last_epoch} <= {next[NUMBER_W-1:EPOCH_LOW], next[NUMBER_W-1:EPOCH_LOW] - 1'b1};
    {cleared, is_clear_late} <= {cleared + (INDEX_W + 1)'(!is_clear), is_clear};
    if (rst || forget) cleared <= '0;
    if (rst) {next, misses} <= '0;
  end

endmodule
