// Measures the next field against the current one and the one after it, on 8-bit levels. Pairs are
// for weaving it with {next2, the current field}. From the clock of `done`, the results stand.
module film_evidence
  import goldpel_pkg::*, film_pkg::*;
#(
    parameter int COUNT_W = 24  // Holds the number of samples in a field.
) (
    input  logic                 clk,
    input  logic                 restart,       // The reset between pictures.
    input  logic [   SIZE_W-1:0] line_width,
    input  logic [   SIZE_W-1:0] height,        // Of a frame.
    input  logic                 bottom,        // The current field.
    input  logic [      7*8-1:0] levels,        // See film_detector.
    input  logic                 next,
    input  logic [  COUNT_W-1:0] usual_teeth,   // Of the last true pair.
    input  logic [    BANDS-1:0] overlay,       // Bands whose teeth do not count.
    output logic [  COUNT_W-1:0] samples,
    output logic [  COUNT_W+7:0] change,        // Between the two outer fields.
    output logic [  COUNT_W-1:0] moved,         // How many changes are above MOVED.
    output logic [    BANDS-1:0] moving_bands,
    output logic [2*COUNT_W-1:0] teeth,         // Pixels that change, and zigzag over five lines.
    output logic [  2*BANDS-1:0] combed_bands,
    output logic                 done
);

  localparam int MOVED = 16, TOOTH = 8;

  logic [SIZE_W-1:0] lines;
  logic line_ends, frame_ends, complete, counts, ends_line, ends_frame, line_over, is_judged;

  raster_counter counter (
      .clk, .restart, .width(line_width), .height(lines), .next, .line_ends, .frame_ends
  );
  delay_line #(.WIDTH(3), .DEPTH(4)) marks (
      .clk, .clear(restart), .enable(1'b1),
      .value({1'b1, line_ends, frame_ends} & {3{next && !complete}}),
      .delayed({counts, ends_line, ends_frame})
  );
  delay_line #(.DEPTH(2)) judging (
      .clk, .clear(restart), .enable(1'b1), .value(line_over), .delayed(is_judged)
  );
  delay_line #(.DEPTH(4)) finishing (
      .clk, .clear(restart), .enable(1'b1), .value(ends_frame), .delayed(done)
  );

  logic [7*8-1:0] held;
  logic [8:0] top, middle, lowest, difference;
  logic [7:0] distance, pixel_change;
  logic [BAND_W-1:0] band;
  logic [3:0] line_bits;
  logic [SIZE_W-1:0] line_moved, usual;
  logic pixel_moved, is_moving, line_moves, last_moved;

  assign {lowest, middle, top} = {1'b0, held[16+:8], 1'b0, held[8+:8], 1'b0, held[0+:8]};

  film_band bands (.clk, .restart, .height, .next(is_judged), .band, .line_bits);

  always_ff @(posedge clk) begin
    lines <= field_lines(height, !bottom);
    usual <= SIZE_W'(usual_teeth >> line_bits);

    held <= levels;
    difference <= side[0].below - side[1].below;
    distance <= (difference[7:0] ^ {8{difference[8]}}) + 8'(difference[8]);
    {pixel_change, pixel_moved} <= {distance, distance > 8'(MOVED)};

    if (next && frame_ends) complete <= 1'b1;
    if (counts) begin
      samples <= samples + 1'b1;
      change <= change + (COUNT_W + 8)'(pixel_change);
      moved <= moved + COUNT_W'(pixel_moved);
    end
    line_moved <= (line_over ? '0 : line_moved) + SIZE_W'(counts && pixel_moved);
    {line_over, is_moving, line_moves} <= {ends_line, line_moved > line_width >> 3, is_moving};

    // One line alone is detail.
    if (is_judged) last_moved <= line_moves;
    if (is_judged && line_moves && last_moved) moving_bands <= moving_bands | BANDS'(1) << band;
    if (restart) begin
      {complete, samples, change, moved, line_moved, line_over, last_moved, moving_bands} <= '0;
    end
  end

  for (genvar s = 0; s < 2; s++) begin : side
    logic [8:0] above, below;
    logic signed [8:0] first, second, third, fourth;  // A zigzag has one sign.
    logic signed [SIZE_W:0] excess;
    logic [SIZE_W-1:0] count, counted, line_teeth;
    logic [COUNT_W-1:0] total;
    logic [BANDS-1:0] marked;
    logic zigzags, is_tooth, combs, last_combed;

    localparam logic signed [8:0] HIGH = 9'(TOOTH), LOW = -HIGH;

    assign {below, above} = {1'b0, held[32+16*s+:8], 1'b0, held[24+16*s+:8]};
    assign {teeth[s*COUNT_W+:COUNT_W], combed_bands[s*BANDS+:BANDS]} = {total, marked};

    always_ff @(posedge clk) begin
      {first, second} <= {above - top, above - middle};
      {third, fourth} <= {below - middle, below - lowest};
      zigzags <= (first > HIGH && second > HIGH && third > HIGH && fourth > HIGH)
              || (first < LOW && second < LOW && third < LOW && fourth < LOW);
      is_tooth <= zigzags && distance > 8'(TOOTH);
      count <= (line_over ? '0 : count) + SIZE_W'(counts && is_tooth);

      // Fine detail has teeth too, but about as many as before, and fewer than the wrong side.
      {counted, excess} <= {count, {1'b0, count} - {1'b0, line_width >> 5}};
      line_teeth <= counted;
      combs <= !excess[SIZE_W] && {2'b0, excess} > {1'b0, usual, 2'b0}
            && ({2'b0, excess} > {usual, 3'b0} || excess[SIZE_W-1:0] > side[1-s].counted >> 1);

      if (is_judged) last_combed <= combs;
      if (is_judged && combs && last_combed) marked <= marked | BANDS'(1) << band;
      if (is_judged && !overlay[band]) total <= total + COUNT_W'(line_teeth);
      if (restart) {count, last_combed, marked, total} <= '0;
    end
  end

endmodule
