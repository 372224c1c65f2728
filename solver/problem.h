/* What a back end is given, and what it gives back. */
#pragma once

#include "compiler/question.h"
#include "solver/numeric/arithmetic.h"
#include "support/team.h"

typedef struct {
  double seconds, bytes;
} Cost;

static inline bool cost_fits(Cost cost, Cost limit) {
  return cost.seconds <= limit.seconds && cost.bytes <= limit.bytes;
}

/* Of one piece of work after another, whose memory is free again by then. */
static inline Cost cost_then(Cost first, Cost second) {
  return (Cost){first.seconds + second.seconds,
                first.bytes > second.bytes ? first.bytes : second.bytes};
}

typedef enum {
  SCHEDULE_AUTO,
  SCHEDULE_SEQUENTIAL,
  SCHEDULE_SMALLEST,
  SCHEDULE_BALANCED,
  SCHEDULE_ADAPTIVE,
  SCHEDULE_ONE_BOUND,
} Schedule;

/* Takes a simulated trajectory: the jobs at each station after each event. */
typedef struct TraceSink TraceSink;
struct TraceSink {
  void (*begin)(TraceSink *sink, const char *model, const char *const *stations, size_t count);
  void (*row)(TraceSink *sink, uint64_t event, double time, const int64_t *jobs);
};

typedef struct {
  uint64_t seed;
  double tolerance, confidence;
  uint64_t events;       /* exactly this many; 0 to run until the tolerance is met */
  uint64_t least_events; /* raised by the caller while a comparison stays open */
  Schedule schedule;
  size_t intervals; /* 0 for automatic */
  double deadline;  /* on clock_seconds */
  TraceSink *trace; /* or NULL */
} Sampling;

typedef struct {
  const Model *model;
  const Question *questions;
  size_t question_count;
  bool may_grow; /* its stability is unknown, which only simulation is ever given */
  bool forced;   /* simulation was asked for, to check theory, and so may not lean on it */
  Accuracy accuracy;
  Cost limit;
  Sampling sampling;
  int threads;      /* never changes a result or a plan */
  const Team *team; /* or NULL; with one, every rank is solving this same problem */
} Problem;

/* A figure about the run itself, which may depend on scheduling. */
typedef struct {
  const char *name;
  double value;
} Fact;
typedef LIST_OF(Fact) FactList;

/* What one back end made of a problem. Everything in it is in the arena that it was given. */
typedef struct {
  Answer *answers;        /* one for each question */
  const char *method;     /* starts as the plan's */
  const char *arithmetic; /* "double", "mpfr-BITS" or "rational" */
  FactList facts;
  uint64_t events;  /* simulated */
  bool out_of_time; /* simulation stopped at the deadline */
  bool futile;      /* no longer run would narrow what is still loose */
  bool unconverged; /* a reported question did not reach its tolerance */
} Solution;
