// Follows a pyramid search. For each output, it goes over the blocks' columns in several passes,
// and gives each column's vectors. A row of blocks serves 2 ** PASS_BITS passes, and the last row
// any that are left.
module motion_follower
  import pyramid_pkg::*;
#(
    parameter int MAX_COLUMNS = 128,
    parameter int QUEUED = 4096,  // Words: how far the search may run ahead.
    parameter int WINDOW = 4,  // Pictures.
    parameter int PASS_BITS = 0
) (
    input  logic               clk,
    input  logic               rst,
    input  logic [BLOCK_W-1:0] last_row,     // Of the blocks.
    input  logic [BLOCK_W-1:0] last_column,
    input  logic [       12:0] last_pass,

    input  logic [ NEWS_W-1:0] news,
    input  logic               news_valid,
    output logic               news_ready,

    input  logic [        3:0] stored,       // Pictures so far.
    output logic [        3:0] position,     // The window's oldest.
    output logic               start,        // An output begins.
    output logic               is_cut,       // This and the next stand until it has `finished`.
    output logic [FINE_BITS:0] phase,
    input  logic               finished,     // Nothing more is fetched for it.

    output logic [       12:0] pass,
    output logic [BLOCK_W-1:0] column,
    output logic               pass_ends,
    output logic [ PAIR_W-1:0] own,
    output logic [ PAIR_W-1:0] earlier,      // The same column's in the pass before, or else `own`.
    output logic               valid,
    input  logic               ready
);

  localparam int COLUMN_W = $clog2(MAX_COLUMNS);

  logic [PAIR_W-1:0] content, read, remembered;
  logic [1:0] kind;
  logic [3:0] held, settling;  // What follows from the column is there once all its bits are set.
  logic has_word, takes_word, is_there, is_open, is_walking, is_new, is_first, is_last, loads;

  long_fifo #(.WIDTH(NEWS_W), .DEPTH(QUEUED)) queue (
      .clk, .rst, .in_data(news), .in_valid(news_valid), .in_ready(news_ready),
      .out_data({kind, content}), .out_valid(has_word), .out_ready(takes_word)
  );
  simple_ram #(.WIDTH(PAIR_W), .DEPTH(MAX_COLUMNS)) row_of_vectors (
      .clk, .write(valid && ready), .write_addr(column[COLUMN_W-1:0]), .write_data(own),
      .read(1'b1), .read_addr(column[COLUMN_W-1:0]), .read_data(read)
  );

  always_ff @(posedge clk) begin
    {held, is_there} <= {stored - position, held >= 4'(WINDOW)};
    is_new <= (pass & 13'((1 << PASS_BITS) - 1)) == 0 && pass >> PASS_BITS <= 13'(last_row);
    {is_first, is_last, pass_ends} <= {pass == 0, pass == last_pass, column == last_column};
    remembered <= read;

    {takes_word, start, loads} <= '0;
    if (!valid) settling <= {settling[2:0], 1'b1};
    if (settling[3] && !is_open && has_word && is_there) begin
      {takes_word, settling} <= {1'b1, 4'd0};
      if (kind == ADVANCE) position <= position + 1'b1;
      else {is_open, is_walking, start} <= '1;
      {is_cut, phase, pass, column} <= {content[FINE_BITS+1:0], 13'd0, BLOCK_W'(0)};
    end
    if (settling[2] && is_walking && !valid && !loads && (has_word || !is_new)) loads <= 1'b1;
    if (loads) begin
      own <= is_new ? content : remembered;
      earlier <= is_first ? content : remembered;
      {valid, takes_word} <= {1'b1, is_new};
    end
    if (valid && ready) begin
      {valid, settling, column} <= {5'd0, pass_ends ? BLOCK_W'(0) : column + 1'b1};
      if (pass_ends) {pass, is_walking} <= {pass + 1'b1, !is_last};
    end
    if (finished) is_open <= 1'b0;
    if (rst) {position, settling, is_open, is_walking, takes_word, start, loads, valid} <= '0;
  end

endmodule
