/* IEEE 754 doubles in whole numbers, rounded to nearest even, so that every processor gets the
 * model's bits. The fit never overflows or underflows, so there is nothing for either. */
#ifndef GOLDPEL_REAL_H
#define GOLDPEL_REAL_H

#include <stdint.h>

/* digits * 2^exponent. Unless it is 0, `digits` has exactly 53 bits and a sign. */
typedef struct {
  int64_t digits;
  int exponent;
} real;

/* Two's complement in 128 bits. */
typedef struct {
  uint64_t high, low;
} wide;

static uint64_t size_of(int64_t value) { return value < 0 ? 0 - (uint64_t)value : (uint64_t)value; }

static wide wide_of(int64_t value) {
  wide result = {value < 0 ? UINT64_MAX : 0, (uint64_t)value};
  return result;
}

static wide wide_sum(wide a, wide b) {
  wide result = {a.high + b.high + (a.low + b.low < a.low), a.low + b.low};
  return result;
}

static wide wide_negative(wide a) {
  wide inverse = {~a.high, ~a.low};
  return wide_sum(inverse, wide_of(1));
}

static wide wide_product(wide a, int64_t factor) {
  uint64_t b = size_of(factor), a0 = a.low & UINT32_MAX, a1 = a.low >> 32;
  uint64_t b0 = b & UINT32_MAX, b1 = b >> 32, first = a1 * b0 + (a0 * b0 >> 32);
  uint64_t second = a0 * b1 + (first & UINT32_MAX);
  wide result = {a.high * b + a1 * b1 + (first >> 32) + (second >> 32), a.low * b};
  return factor < 0 ? wide_negative(result) : result;
}

static int wide_is_below(wide a, wide b) { return a.high == b.high ? a.low < b.low : a.high < b.high; }

/* `size` has its lowest bit set if anything was lost below it. */
static real real_rounded(int is_negative, uint64_t size, int exponent) {
  real result = {0, 0};
  uint64_t rest;
  int shift;

  if (size == 0) return result;
  for (shift = 32; shift > 0; shift /= 2) {
    if (size >> (64 - shift) == 0) size <<= shift, exponent -= shift;
  }
  rest = size & 2047, size >>= 11;
  size += rest > 1024 || (rest == 1024 && (size & 1));
  if (size >> 53) size >>= 1, exponent++;
  result.digits = is_negative ? -(int64_t)size : (int64_t)size;
  result.exponent = exponent + 11;
  return result;
}

static real real_of(int64_t value) { return real_rounded(value < 0, size_of(value), 0); }

static real real_scaled(real a, int bits) { return a.exponent += bits, a; }

static real real_negative(real a) { return a.digits = -a.digits, a; }

static real real_size(real a) { return a.digits < 0 ? real_negative(a) : a; }

static real real_sum(real a, real b) {
  uint64_t lesser;
  int64_t sum;
  int gap = a.exponent - b.exponent;

  if (a.digits == 0 || b.digits == 0) return a.digits ? a : b;
  if (gap < 0) return real_sum(b, a);
  lesser = size_of(b.digits) << 9;
  lesser = gap > 62 ? 1 : lesser >> gap | (lesser >> gap << gap != lesser);
  sum = a.digits * 512 + (b.digits < 0 ? -(int64_t)lesser : (int64_t)lesser);
  return real_rounded(sum < 0, size_of(sum), a.exponent - 9);
}

static real real_difference(real a, real b) { return real_sum(a, real_negative(b)); }

static int real_is_below(real a, real b) { return real_difference(a, b).digits < 0; }

static real real_product(real a, real b) {
  wide exact = wide_product(wide_of((int64_t)size_of(a.digits)), (int64_t)size_of(b.digits));
  uint64_t size = exact.high << 20 | exact.low >> 44 | (exact.low << 20 != 0);
  return real_rounded((a.digits < 0) != (b.digits < 0), size, a.exponent + b.exponent + 44);
}

/* The divisor is positive, and both are below 2^120. */
static real real_ratio(wide dividend, wide divisor) {
  int is_negative = (int)(dividend.high >> 63), exponent = 0;
  wide rest = is_negative ? wide_negative(dividend) : dividend;
  uint64_t size = 0;

  if (!(rest.high | rest.low)) return real_of(0);
  while (wide_is_below(divisor, rest)) divisor = wide_sum(divisor, divisor), exponent++;
  while (size >> 56 == 0) {
    size <<= 1, exponent--;
    if (!wide_is_below(rest, divisor)) rest = wide_sum(rest, wide_negative(divisor)), size++;
    rest = wide_sum(rest, rest);
  }
  return real_rounded(is_negative, size | ((rest.high | rest.low) != 0), exponent + 1);
}

static real real_quotient(real a, real positive) {
  real ratio = real_ratio(wide_of(a.digits), wide_of(positive.digits));
  return real_scaled(ratio, a.exponent - positive.exponent);
}

static real real_root(real a) {
  int is_odd = a.exponent % 2 != 0, k;
  uint64_t pairs = (uint64_t)a.digits << (10 + is_odd), root = 0, rest = 0;

  for (k = 0; k < 57; k++) {
    rest = rest << 2 | pairs >> 62, pairs <<= 2, root <<= 1;
    if (rest > 2 * root) rest -= 2 * root + 1, root++;
  }
  return real_rounded(0, root | (rest != 0), (a.exponent - is_odd - 60) / 2);
}

/* The nearest whole number, and of two the even one. It is below 2^52. */
static int64_t real_whole(real a) {
  uint64_t size = size_of(a.digits), whole, rest, half;

  if (a.digits == 0 || a.exponent < -54) return 0;
  whole = size >> -a.exponent, rest = size - (whole << -a.exponent);
  half = (uint64_t)1 << (-a.exponent - 1);
  whole += rest > half || (rest == half && (whole & 1));
  return a.digits < 0 ? -(int64_t)whole : (int64_t)whole;
}

#endif
