/* A run's points, kept as the values that qm.h hands out. */
#pragma once

#include "runtime/options.h"
#include "runtime/output/failures.h"
#include "runtime/qm.h"
#include "support/index_map.h"

typedef struct {
  LIST_OF(qm_value) values;
  IndexMap names;
} ValueRow;

typedef struct {
  PointSink sink;
  const Options *options;
  Arena arena;
  LIST_OF(ValueRow) rows;
  Failures failures;
} ValueTable;

ValueTable value_table_new(const Options *options);
void value_table_free(ValueTable *table);
