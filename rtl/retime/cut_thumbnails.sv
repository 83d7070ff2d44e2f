// Sums two frames over square cells, side by side. Part cells at the edges are left out.
module cut_thumbnails
  import goldpel_pkg::*;
#(
    parameter int ROW_W = 6,
    parameter int COLUMN_W = 6,
    parameter int SUM_W = 24
) (
    input  logic                      clk,
    input  logic                      restart,  // The reset between pictures.
    input  logic [               7:0] side,     // Of a cell.
    input  logic [        SIZE_W-1:0] rows,     // Of cells.
    input  logic [        SIZE_W-1:0] columns,
    input  logic [              15:0] levels,   // A pixel of each frame.
    input  logic                      line_ends,
    input  logic                      valid,
    input  logic                      is_whole, // The frames have passed, so `address` is in use.
    input  logic [ROW_W+COLUMN_W-1:0] address,  // {row, column}
    output logic [       2*SUM_W-1:0] sums      // Two clocks later.
);

  logic [SIZE_W-1:0] row, column;
  logic [7:0] across, down;
  logic [ROW_W+COLUMN_W-1:0] place, late_place, write_place;
  logic [2*SUM_W-1:0] read, written;
  logic run_ends, has_run, is_top, was_top, is_due, writes;

  assign run_ends = across == side;

  always_ff @(posedge clk) begin
    if (valid) begin
      {across, column} <= run_ends ? {8'd1, column + 1'b1} : {across + 1'b1, column};
      if (line_ends) begin
        {across, column} <= {8'd1, SIZE_W'(0)};
        {down, row} <= down == side ? {8'd1, row + 1'b1} : {down + 1'b1, row};
      end
    end
    has_run <= valid && run_ends && column < columns && row < rows;
    {place, is_top} <= {row[ROW_W-1:0], column[COLUMN_W-1:0], down == 1};
    {sums, write_place, writes} <= {read, late_place, is_due};
    if (restart) {across, down, row, column, has_run} <= {8'd1, 8'd1, {2 * SIZE_W + 1{1'b0}}};
  end

  sideband_delay #(.WIDTH(ROW_W + COLUMN_W + 1), .DEPTH(2)) beside_read (
      .clk, .restart, .enable(1'b1), .in_data({place, is_top}), .in_valid(has_run),
      .out_data({late_place, was_top}), .out_valid(is_due)
  );

  for (genvar k = 0; k < 2; k++) begin : frame
    logic [15:0] run, late_run;
    logic [SUM_W-1:0] sum;

    assign written[k*SUM_W+:SUM_W] = sum;

    always_ff @(posedge clk) begin
      if (valid) run <= (across == 1 ? '0 : run) + 16'(levels[8*k+:8]);
      sum <= (was_top ? '0 : sums[k*SUM_W+:SUM_W]) + SUM_W'(late_run);
    end

    delay_line #(.WIDTH(16), .DEPTH(2)) beside (
        .clk, .clear(1'b0), .enable(1'b1), .value(run), .delayed(late_run)
    );
  end

  simple_ram #(.WIDTH(2 * SUM_W), .DEPTH(1 << ROW_W + COLUMN_W)) ram (
      .clk, .write(writes), .write_addr(write_place), .write_data(written), .read(1'b1),
      .read_addr(is_whole ? address : place), .read_data(read)
  );

endmodule
