#pragma once

#include "runtime/output/graph/sketch.h"

/* Appends one picture of them all, as "dot", "svg", "png" or "pdf". */
bool sketches_render(const Sketch *sketches, size_t count, const char *format, Text *out,
                     Text *error);
