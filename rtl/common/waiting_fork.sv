// Sends each beat two ways: at once to a filter, and through a long queue to wait for the result.
module waiting_fork #(
    parameter int WIDTH = 8,
    parameter int FILTERED_W = WIDTH,
    parameter int DEPTH = 4096
) (
    input  logic                  clk,
    input  logic                  restart,      // The reset between pictures.
    input  logic [     WIDTH-1:0] in_data,      // What waits.
    input  logic [FILTERED_W-1:0] in_filtered,  // What the filter needs of the same beat.
    input  logic                  in_valid,
    output logic                  in_ready,
    output logic [FILTERED_W-1:0] early,
    output logic                  early_valid,
    input  logic                  early_ready,
    output logic [     WIDTH-1:0] waited,
    output logic                  waited_valid,
    input  logic                  waited_ready
);

  logic has_room, is_free;

  assign in_ready = has_room && is_free;

  skid_buffer #(.WIDTH(FILTERED_W)) to_filter (
      .clk, .rst(restart), .in_data(in_filtered), .in_valid(in_valid && has_room),
      .in_ready(is_free), .out_data(early), .out_valid(early_valid), .out_ready(early_ready)
  );
  long_fifo #(.WIDTH(WIDTH), .DEPTH(DEPTH)) queue (
      .clk, .rst(restart), .in_data, .in_valid(in_valid && is_free), .in_ready(has_room),
      .out_data(waited), .out_valid(waited_valid), .out_ready(waited_ready)
  );

endmodule
