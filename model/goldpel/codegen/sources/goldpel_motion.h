/* The firmware of search=global: fits an affine model to each field's motion. */
#ifndef GOLDPEL_MOTION_H
#define GOLDPEL_MOTION_H

#include <stdint.h>

/* A mailbox's registers, as 32-bit words. */
enum {
  GOLDPEL_WAITS,   /* Reads 1 while a field waits for its model. Write 1 when that is there. */
  GOLDPEL_CURRENT, /* Where that field starts, in bytes from the store's base. */
  GOLDPEL_EARLIER, /* Likewise, the field two before. */
  GOLDPEL_SIZE,    /* Pixels in a line, and from bit 16 the field's lines. */
  GOLDPEL_CELL,    /* Bytes for a pixel, and from bit 16 the bits of a sample. */
  GOLDPEL_MODEL,   /* Six words: for dx and then dy, a start, a step across and a step down. */
  GOLDPEL_MAILBOX_WORDS = GOLDPEL_MODEL + 6
};

/* If a field waits, gives it its model and returns 1. Otherwise returns 0.
 * `store` is the memory of the mailbox's stream, from its base, and must not be read from a stale
 * cache. It is not reentrant, and has about 400 KB of static memory. */
int goldpel_serve_motion(volatile uint32_t *mailbox, const uint8_t *store);

#endif
