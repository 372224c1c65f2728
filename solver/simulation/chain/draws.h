/* The random bits of the event at each position of a trajectory: Threefry4x32-20, keyed by the
 * seed. Threefry only adds, rotates and XORs, so it fills vectors faster than Philox does. */
#pragma once

#include <stdalign.h>
#include <stddef.h>
#include <stdint.h>

enum {
  LANES = 32,
  CELLS_PER_COUNTER = 8, /* a cell is 16 bits */
};

typedef struct {
  alignas(64) uint16_t lane[LANES];
} Row;

/* The cell of the event at position 8 counters[l] + r goes to rows[r].lane[l], for each r below
 * 8 `groups`. */
void draw_cells(uint64_t seed, const uint64_t counters[LANES], size_t groups, Row *rows);

typedef enum { DRAW_FOR_CELL, DRAW_FOR_REMAINDER, DRAW_FOR_CLOCK } DrawPurpose;

typedef struct {
  uint64_t first, second;
} WideDraw;

WideDraw draw_wide(uint64_t seed, DrawPurpose purpose, uint64_t position);
