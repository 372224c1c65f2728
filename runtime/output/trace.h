/* A simulated trajectory as CSV: the event, its time, and the jobs at each station. */
#pragma once

#include "runtime/output/output.h"
#include "solver/problem.h"

/* Each run has its own header; a blank line comes between two runs. */
typedef struct {
  TraceSink sink;
  Output *output;
  size_t runs, stations;
} TraceWriter;

TraceWriter trace_writer(Output *output);
