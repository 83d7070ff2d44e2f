// Fixed-point formats and nodes, each packed into one integer parameter:
//   fixed(SIGNED, 2, 10)                       the format S2.10
//   node(SIGNED, 10, 4, HALF_UP, SATURATE)     S10.4, and how a value gets there
package goldpel_pkg;

  /* verilator lint_off UNUSEDPARAM */
  localparam int SIZE_W = 14;  // A width or height, up to 8192.
  localparam int PLACE_W = 15;  // A signed row or column, which may lie beyond the picture.
  localparam int WHOLE_W = 5;  // The whole part of a step or start position.
  localparam int MULTIPLIER_W = 18;  // The signed operands that an FPGA multiplies in one block.
  localparam int DEEPEST_RAM = 16384;  // The words that it holds in one, at a bit each.
  localparam int PRODUCT_LATENCY = 4, MIX_LATENCY = 3;  // Of multiplier, and of linear_mix.
  localparam int DEEP_LATENCY = 4;  // Of deep_ram, and so of band_store.

  localparam int UNSIGNED = 0, SIGNED = 1;
  localparam int FLOOR = 0, CEIL = 1, TOWARD_ZERO = 2, HALF_UP = 3, HALF_AWAY = 4, HALF_EVEN = 5;
  localparam int SATURATE = 0, WRAP = 1;

  // The bits of a core's `status`. A fault shows for a clock, and BUSY while a frame is inside.
  localparam int EARLY_EOL = 0, LATE_EOL = 1, EARLY_SOF = 2, LATE_SOF = 3, BUSY = 4, STATUS_W = 5;
  /* verilator lint_on UNUSEDPARAM */

  // What travels beside a beat's pixels.
  typedef struct packed {
    logic fid;
    logic ends_line;     // tlast
    logic starts_frame;  // tuser
  } sideband_t;

  // The settings of a core that needs no others: a frame's or a field's size in pixels.
  typedef struct packed {
    logic [SIZE_W-1:0] width;
    logic [SIZE_W-1:0] lines;
    logic              fid;
  } picture_t;

  // Those of a deinterlacer.
  typedef struct packed {
    logic [SIZE_W-1:0] width;
    logic [SIZE_W-1:0] height;   // Of a frame.
    logic              bottom;
    logic              discard;  // This field gives no frame.
  } field_t;

  function automatic int fixed(input int sign, input int integer_bits, input int fraction_bits);
    return sign << 16 | integer_bits << 8 | fraction_bits + 128;
  endfunction

  function automatic int node(input int sign, input int integer_bits, input int fraction_bits,
                              input int rounding, input int overflow);
    return overflow << 24 | rounding << 20 | fixed(sign, integer_bits, fraction_bits);
  endfunction

  function automatic int frac_of(input int format);
    return (format & 255) - 128;
  endfunction

  function automatic int width_of(input int format);
    return (format >> 8 & 255) + frac_of(format);
  endfunction

  function automatic int sign_of(input int format);
    return format >> 16 & 1;
  endfunction

  // The width of a signed number that holds every value of the format.
  function automatic int signed_width_of(input int format);
    return width_of(format) + 1 - sign_of(format);
  endfunction

  // The format with `bits` more fraction bits.
  function automatic int finer(input int format, input int bits);
    return format + bits;
  endfunction

  function automatic int rounding_of(input int format);
    return format >> 20 & 7;
  endfunction

  function automatic int rounded_by(input int format, input int rounding);
    return format & ~(7 << 20) | rounding << 20;
  endfunction

  function automatic int overflow_of(input int format);
    return format >> 24 & 1;
  endfunction

  // The width of a tdata that carries `bits`.
  function automatic int whole_bytes(input int bits);
    return (bits + 7) / 8 * 8;
  endfunction

  function automatic int larger(input int a, input int b);
    return a > b ? a : b;
  endfunction

  function automatic int smaller(input int a, input int b);
    return a < b ? a : b;
  endfunction

  function automatic bit is_power_of_two(input int value);
    return value > 0 && (value & value - 1) == 0;
  endfunction

  // The sum of the lowest `count` hex digits.
  function automatic int digit_sum(input int digits, input int count);
    int total;
    total = 0;
    for (int k = 0; k < 8; k = k + 1) if (k < count) total = total + (digits >> 4 * k & 15);
    return total;
  endfunction

  // A mask for a counter that never exceeds `most`. Where that is a constant, it shows synthesis
  // which bits stay zero. Elsewhere it would only add logic, and so has every bit.
  function automatic logic [SIZE_W-1:0] counter_bits(input logic [SIZE_W-1:0] most,
                                                     input bit is_constant);
    logic [SIZE_W-1:0] bits;
    bits = most | most >> 1;
    bits = bits | bits >> 2;
    bits = bits | bits >> 4;
    return is_constant ? bits | bits >> 8 : '1;
  endfunction

  // Whether a product takes one of an FPGA's multipliers, and so no adder behind it.
  function automatic bit fits_multiplier(input int sample, input int weight);
    return larger(signed_width_of(sample), signed_width_of(weight)) <= MULTIPLIER_W;
  endfunction

  // The beats of a line, at 1, 2, 4 or 8 pixels each.
  function automatic logic [SIZE_W-1:0] beats_of(input logic [SIZE_W-1:0] width, input int pixels);
    return width + SIZE_W'(pixels - 1) >> (pixels == 8 ? 3 : pixels / 2);
  endfunction

  // A bit for each lane of a line's last beat that holds a pixel.
  function automatic logic [7:0] last_lanes(input logic [SIZE_W-1:0] width, input int pixels);
    return ~(8'hfe << (width - 1'b1 & SIZE_W'(pixels - 1)));
  endfunction

  // The top field of a frame of odd height has the extra line.
  function automatic logic [SIZE_W-1:0] field_lines(input logic [SIZE_W-1:0] height,
                                                    input logic bottom);
    return (height >> 1) + SIZE_W'(height[0] && !bottom);
  endfunction

  // The lines of a frame or, if it comes as fields, of one of them.
  function automatic logic [SIZE_W-1:0] picture_lines(input logic [SIZE_W-1:0] height,
                                                      input logic interlaced, input logic bottom);
    return interlaced ? field_lines(height, bottom) : height;
  endfunction

endpackage
