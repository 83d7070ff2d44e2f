// A queue of many lines. It is a chain of queues, each no deeper than one block RAM can be, because
// a block RAM's output is too slow to be chosen among others in the same clock.
module long_fifo
  import goldpel_pkg::*;
#(
    parameter int WIDTH = 8,
    parameter int DEPTH = 24576
) (
    input  logic             clk,
    input  logic             rst,
    input  logic [WIDTH-1:0] in_data,
    input  logic             in_valid,
    output logic             in_ready,
    output logic [WIDTH-1:0] out_data,
    output logic             out_valid,
    input  logic             out_ready
);

  localparam int PARTS = (DEPTH - 1) / DEEPEST_RAM + 1;

  for (genvar k = 0; k <= PARTS; k++) begin : link
    logic [WIDTH-1:0] data;
    logic valid, ready;
  end

  assign {link[0].data, link[0].valid, in_ready} = {in_data, in_valid, link[0].ready};
  assign {out_data, out_valid} = {link[PARTS].data, link[PARTS].valid};
  assign link[PARTS].ready = out_ready;

  for (genvar k = 0; k < PARTS; k++) begin : part
    logic [WIDTH-1:0] word, held;
    logic word_valid, held_valid, enable;

    stream_fifo #(.WIDTH(WIDTH), .DEPTH(smaller(DEPTH - k * DEEPEST_RAM, DEEPEST_RAM))) queue (
        .clk, .rst, .in_data(link[k].data), .in_valid(link[k].valid), .in_ready(link[k].ready),
        .out_data(word), .out_valid(word_valid), .out_ready(enable)
    );
    sideband_delay #(.WIDTH(WIDTH)) after_ram (
        .clk, .restart(rst), .enable, .in_data(word), .in_valid(word_valid), .out_data(held),
        .out_valid(held_valid)
    );
    skid_buffer #(.WIDTH(WIDTH)) slice (
        .clk, .rst, .in_data(held), .in_valid(held_valid), .in_ready(enable),
        .out_data(link[k+1].data), .out_valid(link[k+1].valid), .out_ready(link[k+1].ready)
    );
  end

endmodule
