/* Correlates the phases of tiles of two fields, and fits the tiles' shifts by least squares.
 * Axis 0 is down and axis 1 across. A shift is in STEPS of a sample. */
#include "goldpel_motion.h"

#include "goldpel_real.h"

enum { TILE = 64, STEPS = 16, MOST_TILES = 48, PASSES = 3 };

typedef struct {
  int64_t re, im;
} phasor;

/* What the transforms need of a tile's side. */
typedef struct {
  int size;
  const int16_t (*circle)[2];      /* 4096 exp(2 pi i k / size) */
  const int16_t (*fine_circle)[2]; /* The same in STEPS times as many parts. */
  const real *taper;               /* For each sample. */
  const real *fade;                /* For each frequency, from -size / 2 up. */
} side;

#include "goldpel_motion_tables.h"

typedef struct {
  const uint8_t *cells;
  int size[2], bytes, depth;
} field;

typedef struct {
  int64_t place[3], shift[2]; /* The place is 1, and half samples across and down. */
} tile;

static const int BLOCK[2] = {4, 8}, LARGEST[2] = {TILE / 2, TILE}, MOST[2] = {6, 8};

static const side *sides[2];
static phasor transforms[2][TILE][TILE], current[TILE / 2][TILE], other[TILE / 2][TILE];
static phasor half_done[TILE / 2 + 1][TILE];

static int64_t floored(int64_t value, int64_t divisor) {
  return (value - (value % divisor + divisor) % divisor) / divisor;
}

static int64_t held(int64_t value, int64_t low, int64_t high) {
  return value < low ? low : value > high ? high : value;
}

static void add_product(phasor *sum, phasor a, phasor b) {
  sum->re += a.re * b.re - a.im * b.im;
  sum->im += a.re * b.im + a.im * b.re;
}

static phasor turned(const int16_t (*circle)[2], int parts, int by) {
  const int16_t *point = circle[(by % parts + parts) % parts];
  phasor result = {point[0], point[1]};
  return result;
}

/* The top 8 bits of the first component. A field repeats its edges. */
static int64_t level_at(const field *of, int64_t y, int64_t x) {
  int64_t index = held(y, 0, of->size[0] - 1) * of->size[1] + held(x, 0, of->size[1] - 1);
  const uint8_t *cell = of->cells + index * of->bytes;
  return (cell[0] | (of->depth > 8 ? cell[1] << 8 : 0)) >> (of->depth - 8) & 255;
}

static real shift_at(const real model[3], int64_t across, int64_t down) {
  real partial = real_sum(model[0], real_product(real_of(across), model[1]));
  return real_sum(partial, real_product(real_of(down), model[2]));
}

/* STEPS times the sample that the model sends (y, x) to. */
static int64_t warped(const field *of, real model[2][3], int y, int x) {
  int64_t whole[2], part[2], lines[2];
  int k;

  for (k = 0; k < 2; k++) {
    int64_t shift = real_whole(shift_at(model[k], 2 * x + 1 - BLOCK[1], 2 * y + 1 - BLOCK[0]));
    whole[k] = floored(shift, STEPS), part[k] = shift - STEPS * whole[k];
  }
  for (k = 0; k < 2; k++) {
    lines[k] = level_at(of, y + whole[0] + k, x + whole[1]) * (STEPS - part[1]) +
               level_at(of, y + whole[0] + k, x + whole[1] + 1) * part[1];
  }
  return (lines[0] * (STEPS - part[0]) + lines[1] * part[0]) / STEPS;
}

static void prepare_axis(int axis, int length) {
  int size = length < LARGEST[axis] ? length : LARGEST[axis], frequency, k;
  const side *own = SIDES;

  while (own->size != size) own++;
  sides[axis] = own;
  for (frequency = 0; frequency < size; frequency++) {
    for (k = 0; k < size; k++) {
      phasor basis = turned(own->circle, size, (size / 2 - frequency) * k);
      transforms[axis][frequency][k].re = real_whole(real_product(real_of(basis.re), own->taper[k]));
      transforms[axis][frequency][k].im = real_whole(real_product(real_of(basis.im), own->taper[k]));
    }
  }
}

#define FOR_EACH_CELL(y, x) \
  for (y = 0; y < sides[0]->size; y++) \
    for (x = 0; x < sides[1]->size; x++)

/* In place, without the tile's mean. */
static void to_spectrum(phasor samples[][TILE]) {
  int64_t mean = 0;
  int y, x, k;

  FOR_EACH_CELL(y, x) mean += samples[y][x].re;
  mean /= sides[0]->size * sides[1]->size;
  FOR_EACH_CELL(y, x) samples[y][x].re -= mean, samples[y][x].im = 0;
  FOR_EACH_CELL(y, x) {
    phasor sum = {0, 0};
    for (k = 0; k < sides[0]->size; k++) add_product(&sum, transforms[0][y][k], samples[k][x]);
    half_done[y][x] = sum;
  }
  FOR_EACH_CELL(y, x) {
    phasor sum = {0, 0};
    for (k = 0; k < sides[1]->size; k++) add_product(&sum, half_done[y][k], transforms[1][x][k]);
    samples[y][x] = sum;
  }
}

/* Leaves in `other` its phase against `current`, and returns the sum of the weights. */
static int64_t to_cross_phase(void) {
  static real parts[TILE / 2][TILE][3];
  real largest = real_of(0), one = real_of(1);
  int64_t weight = 0;
  int y, x;

  FOR_EACH_CELL(y, x) {
    real a = real_of(other[y][x].re), b = real_of(other[y][x].im), *own = parts[y][x];
    real c = real_of(current[y][x].re), d = real_of(current[y][x].im);
    own[0] = real_sum(real_product(a, c), real_product(b, d));
    own[1] = real_difference(real_product(b, c), real_product(a, d));
    own[2] = real_root(real_sum(real_product(own[0], own[0]), real_product(own[1], own[1])));
    if (real_is_below(largest, own[2])) largest = own[2];
  }
  FOR_EACH_CELL(y, x) {
    real *own = parts[y][x], square = real_product(own[2], largest);
    real fade = real_scaled(real_product(sides[0]->fade[y], sides[1]->fade[x]), 12);
    real scale = real_quotient(fade, real_root(real_is_below(square, one) ? one : square));
    other[y][x].re = real_whole(real_product(own[0], scale));
    other[y][x].im = real_whole(real_product(own[1], scale));
    weight += real_whole(real_product(own[2], scale));
  }
  return weight;
}

static phasor delay(int axis, int64_t shift, int frequency) {
  int size = sides[axis]->size;
  return turned(sides[axis]->fine_circle, STEPS * size, (int)shift * (frequency - size / 2));
}

/* Tries `count` shifts on each axis, `step` apart from `shift` on. Leaves the best in `shift`, and
 * returns the correlation there. */
static int64_t find_peak(int64_t shift[2], const int count[2], int step) {
  int64_t first[2] = {shift[0], shift[1]}, best = INT64_MIN;
  int y, x, k;

  for (y = 0; y < count[0]; y++) {
    for (x = 0; x < sides[1]->size; x++) {
      phasor sum = {0, 0};
      for (k = 0; k < sides[0]->size; k++) {
        add_product(&sum, delay(0, first[0] + step * y, k), other[k][x]);
      }
      half_done[y][x] = sum;
    }
    for (x = 0; x < count[1]; x++) {
      phasor sum = {0, 0};
      for (k = 0; k < sides[1]->size; k++) {
        add_product(&sum, half_done[y][k], delay(1, first[1] + step * x, k));
      }
      if (sum.re > best) best = sum.re, shift[0] = first[0] + step * y, shift[1] = first[1] + step * x;
    }
  }
  return best;
}

/* Where `current` lies in `other`. Returns 0 if nothing stands out. */
static int find_shift(int64_t shift[2]) {
  real weakest = real_ratio(wide_of(2), wide_of(5));
  int count[2], k;

  to_spectrum(current), to_spectrum(other);
  weakest = real_product(weakest, real_of(to_cross_phase()));
  for (k = 0; k < 2; k++) count[k] = sides[k]->size, shift[k] = -STEPS * (count[k] / 2);
  find_peak(shift, count, STEPS);
  for (k = 0; k < 2; k++) {
    if (count[k] > 1) count[k] = 2 * STEPS + 1, shift[k] -= STEPS;
  }
  return real_is_below(weakest, real_scaled(real_of(find_peak(shift, count, 1)), -24));
}

/* Of three of the five columns. */
static wide determinant(int64_t rows[3][5], const int columns[3]) {
  wide sum = wide_of(0);
  int k, sign;

  for (k = 0; k < 3; k++) {
    for (sign = -1; sign <= 1; sign += 2) {
      wide term = wide_product(wide_of(sign * rows[0][columns[k]]), rows[1][columns[(k + 3 + sign) % 3]]);
      sum = wide_sum(sum, wide_product(term, rows[2][columns[(k + 3 - sign) % 3]]));
    }
  }
  return sum;
}

/* By Cramer's rule. The added diagonal leaves at zero a slope that the tiles do not determine. */
static void least_squares(const tile *tiles, int count, real model[2][3]) {
  int64_t rows[3][5] = {{0}, {0, 1}, {0, 0, 1}};
  const int plain[3] = {0, 1, 2};
  int i, j, k;

  for (k = 0; k < count; k++) {
    for (i = 0; i < 3; i++) {
      for (j = 0; j < 3; j++) rows[i][j] += tiles[k].place[i] * tiles[k].place[j];
      for (j = 0; j < 2; j++) rows[i][3 + j] += tiles[k].place[i] * tiles[k].shift[j];
    }
  }
  for (i = 0; i < 2; i++) {
    for (j = 0; j < 3; j++) {
      int columns[3] = {0, 1, 2};
      columns[j] = 3 + i;
      model[i][j] = real_ratio(determinant(rows, columns), determinant(rows, plain));
    }
  }
}

/* Drops the worst tile until all that are left agree, to within half a pixel in the first pass. */
static void fit_inliers(tile *tiles, int count, int pass, real model[2][3]) {
  for (;; count--) {
    real worst = real_of(1);
    int outlier = -1, axis, k;

    least_squares(tiles, count, model);
    for (k = 0; k < count; k++) {
      for (axis = 0; axis < 2; axis++) {
        real fitted = shift_at(model[axis], tiles[k].place[1], tiles[k].place[2]);
        real miss = real_size(real_difference(fitted, real_of(tiles[k].shift[axis])));
        miss = real_scaled(miss, pass - 3 - axis);
        if (real_is_below(worst, miss)) worst = miss, outlier = k;
      }
    }
    if (outlier < 0) return;
    for (k = outlier + 1; k < count; k++) tiles[k - 1] = tiles[k];
  }
}

/* Those whose shift from the model so far stands out. Returns their number. */
static int measure_tiles(const field *now, const field *before, real model[2][3], tile *tiles) {
  int along[2], corner[2], count = 0, index, axis, y, x;

  for (axis = 0; axis < 2; axis++) {
    along[axis] = (int)held(2 * now->size[axis] / sides[axis]->size - 1, 1, MOST[axis]);
  }
  for (index = 0; index < along[0] * along[1]; index++) {
    tiles[count].place[0] = 1;
    for (axis = 0; axis < 2; axis++) {
      int k = axis ? index % along[1] : index / along[1], size = sides[axis]->size;
      corner[axis] = (now->size[axis] - size) * (2 * k + 1) / (2 * along[axis]);
      tiles[count].place[2 - axis] = 2 * corner[axis] + size - BLOCK[axis];
    }
    FOR_EACH_CELL(y, x) {
      current[y][x].re = STEPS * level_at(now, corner[0] + y, corner[1] + x);
      other[y][x].re = warped(before, model, corner[0] + y, corner[1] + x);
    }
    count += find_shift(tiles[count].shift);
  }
  return count;
}

int goldpel_serve_motion(volatile uint32_t *mailbox, const uint8_t *store) {
  /* From shifts over two fields, for half samples, to pixels a field, for blocks, times 2^16. */
  static const int SCALE_BITS[2][3] = {{12, 16, 15}, {11, 15, 14}}, LIMITS[3] = {4096, 4, 4};
  real model[2][3] = {{{0, 0}}}, step[2][3];
  tile tiles[MOST_TILES];
  field now, before;
  int pass, count, axis, k;

  if (!mailbox[GOLDPEL_WAITS]) return 0;
  now.size[0] = (int)(mailbox[GOLDPEL_SIZE] >> 16), now.size[1] = mailbox[GOLDPEL_SIZE] & 0xffff;
  now.depth = (int)(mailbox[GOLDPEL_CELL] >> 16), now.bytes = mailbox[GOLDPEL_CELL] & 0xffff;
  now.cells = store + mailbox[GOLDPEL_CURRENT];
  before = now, before.cells = store + mailbox[GOLDPEL_EARLIER];

  for (axis = 0; axis < 2; axis++) prepare_axis(axis, now.size[axis]);
  for (pass = 0; pass < PASSES; pass++) {
    if (!(count = measure_tiles(&now, &before, model, tiles))) continue;
    fit_inliers(tiles, count, pass, step);
    for (k = 0; k < 6; k++) model[k / 3][k % 3] = real_sum(model[k / 3][k % 3], step[k / 3][k % 3]);
  }
  for (k = 0; k < 6; k++) {
    int64_t limit = (int64_t)LIMITS[k % 3] << 16;
    real raw = real_scaled(model[1 - k / 3][k % 3], SCALE_BITS[1 - k / 3][k % 3]);
    mailbox[GOLDPEL_MODEL + k] = (uint32_t)held(-real_whole(raw), -limit, limit);
  }
  mailbox[GOLDPEL_WAITS] = 1;
  return 1;
}
