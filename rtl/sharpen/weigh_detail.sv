// The end of a linear filter: its detail times the frame's weight, beside the pixel. Latency 2.
module weigh_detail
  import goldpel_pkg::*;
#(
    parameter int PIXEL_W = 8,
    parameter int DETAIL_W = 12,
    parameter int WEIGHT = fixed(UNSIGNED, 1, 8),
    localparam int WEIGHT_W = signed_width_of(WEIGHT)
) (
    input  logic                                clk,
    input  logic                                restart,
    input  logic        [ width_of(WEIGHT)-1:0] weight,
    input  logic signed [         DETAIL_W-1:0] detail,
    input  logic        [          PIXEL_W-1:0] waited,
    input  logic                                detail_valid,
    output logic signed [DETAIL_W+WEIGHT_W-1:0] correction,
    output logic        [          PIXEL_W-1:0] centre,
    output logic                                centre_valid,
    input  logic                                centre_ready
);

  logic signed [WEIGHT_W-1:0] frame_weight;
  logic signed [DETAIL_W-1:0] detail_q;

  always_ff @(posedge clk) begin
    if (restart) frame_weight <= WEIGHT_W'(weight);
    if (centre_ready) begin
      detail_q   <= detail;
      correction <= detail_q * frame_weight;
    end
  end

  sideband_delay #(.WIDTH(PIXEL_W), .DEPTH(2)) alongside (
      .clk, .restart, .enable(centre_ready), .in_data(waited), .in_valid(detail_valid),
      .out_data(centre), .out_valid(centre_valid)
  );

endmodule
