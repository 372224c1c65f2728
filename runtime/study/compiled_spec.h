/* What a Spec holds, and the steps of opening one. */
#pragma once

#include "runtime/study/sweep.h"

struct Spec {
  const char *path;
  Diagnostics diagnostics;
  Program program;
  Options options;
  Grid grid;
  Worker worker; /* set up only if the program compiled */
};

/* The spec's `options`, and then the flags. */
void spec_apply_options(Spec *spec, const SpecRequest *request);

/* Sets each searched param to a value that its search will try, since a declared one may be only a
 * placeholder: this item of a list or else its last, and the middle of an interval. True if some
 * list has later items. */
bool spec_start_searches(Spec *spec, size_t item);
