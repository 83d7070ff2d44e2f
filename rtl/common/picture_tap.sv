// Lets one picture's beats through after each `restart`, from a stream that runs on and on.
module picture_tap
  import goldpel_pkg::*;
#(
    parameter int WIDTH = 8
) (
    input  logic              clk,
    input  logic              restart,  // The reset between pictures.
    input  logic              is_due,   // This picture is to be taken.
    input  logic [SIZE_W-1:0] width,
    input  logic [SIZE_W-1:0] height,
    input  logic [ WIDTH-1:0] in_data,
    input  logic              in_valid,
    output logic              in_ready,
    output logic [ WIDTH-1:0] out_data,
    output logic              out_valid,
    input  logic              out_ready
);

  logic is_open, has_opened, has_room, frame_ends, unused_line_ends;

  assign in_ready = is_open && has_room;

  always_ff @(posedge clk) begin
    if (is_due && !has_opened) {is_open, has_opened} <= '1;
    if (in_valid && in_ready && frame_ends) is_open <= 1'b0;
    if (restart) {is_open, has_opened} <= '0;
  end

  raster_counter counter (
      .clk, .restart, .width, .height, .next(in_valid && in_ready), .line_ends(unused_line_ends),
      .frame_ends
  );
  skid_buffer #(.WIDTH(WIDTH)) slice (
      .clk, .rst(restart), .in_data, .in_valid(in_valid && is_open), .in_ready(has_room),
      .out_data, .out_valid, .out_ready
  );

endmodule
