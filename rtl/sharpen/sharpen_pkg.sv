// A stencil, packed into one integer parameter: a symmetric row of taps, the centre's first.
// It is applied across plus down or, if unsharp, as the centre less the row times the column.
package sharpen_pkg;

  function automatic int stencil(input int unsharp, input int shift, input int tap0,
                                 input int tap1, input int tap2, input int tap3);
    return unsharp << 28 | shift << 24
         | tap3 + 32 << 18 | tap2 + 32 << 12 | tap1 + 32 << 6 | tap0 + 32;
  endfunction

  function automatic int tap_of(input int kernel, input int distance);
    return (kernel >> 6 * distance & 63) - 32;
  endfunction

  function automatic int radius_of(input int kernel);
    return tap_of(kernel, 3) != 0 ? 3 : tap_of(kernel, 2) != 0 ? 2 : 1;
  endfunction

  function automatic int is_unsharp(input int kernel);
    return kernel >> 28 & 1;
  endfunction

  function automatic int shift_of(input int kernel);
    return kernel >> 24 & 15;
  endfunction

  function automatic int size_of(input int kernel, input int distance);
    return tap_of(kernel, distance) < 0 ? -tap_of(kernel, distance) : tap_of(kernel, distance);
  endfunction

  // The sum of the sizes of the row's taps.
  function automatic int gain_of(input int kernel);
    return size_of(kernel, 0) + 2 * (size_of(kernel, 1) + size_of(kernel, 2) + size_of(kernel, 3));
  endfunction

endpackage
