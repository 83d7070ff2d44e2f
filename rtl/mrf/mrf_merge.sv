// The three least keys of two sorted lists, which have FIRSTS and SECONDS of them: 1 to 3. The
// least is lowest, and a key that is not there is all ones. Combinational.
module mrf_merge #(
    parameter int KEY_W = 8,
    parameter int FIRSTS = 3,
    parameter int SECONDS = 3
) (
    input  logic [3*KEY_W-1:0] first,
    input  logic [3*KEY_W-1:0] second,
    output logic [3*KEY_W-1:0] merged
);

  logic [KEY_W-1:0] a0, a1, a2, b0, b1, b2;

  assign {a2, a1, a0, b2, b1, b0} = {first, second};

  // Whether key i of the first list comes before key j of the second, where that can matter.
  for (genvar i = 0; i < 3; i++) begin : a
    for (genvar j = 0; i + j < 3; j++) begin : b
      logic leads;

      assign leads =
          j >= SECONDS || (i < FIRSTS && first[i*KEY_W+:KEY_W] < second[j*KEY_W+:KEY_W]);
    end
  end

  assign merged = {
    a[1].b[0].leads ? (a[2].b[0].leads ? a2 : b0)
    : a[0].b[1].leads ? (a[1].b[1].leads ? a1 : b1) : (a[0].b[2].leads ? a0 : b2),
    a[0].b[0].leads ? (a[1].b[0].leads ? a1 : b0) : (a[0].b[1].leads ? a0 : b1),
    a[0].b[0].leads ? a0 : b0
  };

endmodule
