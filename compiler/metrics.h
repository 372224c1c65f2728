/* The metrics of the language, and which part of which model has each. */
#pragma once

#include "compiler/question.h"

typedef struct {
  const char *name;
  int time_power; /* in a model with units */
  bool random;    /* it has a law, not only a mean */
  unsigned owners;
} MetricInfo;
extern const MetricInfo METRICS[METRIC_COUNT];

bool metric_applies(const Model *model, PartKind part, Metric metric);

/* The dimension of a question's answer. */
int question_time_power(const Model *model, const Question *question);

/* How many classes, pools, servers or queues the model has; of PART_MODEL, one. */
size_t part_count(const Model *model, PartKind kind);

/* Within its model, as in "shard[3]"; NULL for the model itself. */
const char *part_name(Arena *arena, const Model *model, Part part);

/* "class", "pool", ..., or the kind of the model itself. */
const char *part_kind_name(const Model *model, PartKind kind);

/* As a spec would ask it: "m.query.jobs", "P(1 < m.wait)". */
const char *question_text(Arena *arena, const Model *model, const Question *question);
