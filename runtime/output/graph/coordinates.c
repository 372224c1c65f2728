#include "runtime/output/graph/coordinates.h"

#include "support/text.h"

#include <stdbool.h>
#include <stdlib.h>

Bounds coordinates_bounds(const char *box) {
  double sides[4];
  for (size_t i = 0; i < COUNT_OF(sides); i++) {
    char *end;
    sides[i] = strtod(box, &end);
    box = end + (*end == ',');
  }
  return (Bounds){sides[0], sides[1], sides[2], sides[3]};
}

const char *coordinates_moved(Arena *arena, const char *coordinates, double right, double up) {
  Text moved = {0};
  bool is_x = true;
  for (const char *at = coordinates; *at;) {
    char *end;
    const double value = strtod(at, &end);
    /* What is no number stays: separators, and the letters that mark a spline's arrowheads. */
    if (*at == ' ' || end == at) {
      text_add_char(&moved, *at++);
      continue;
    }
    text_printf(&moved, "%.2f", value + (is_x ? right : up));
    is_x = !is_x;
    at = end;
  }
  return text_finish(&moved, arena);
}
