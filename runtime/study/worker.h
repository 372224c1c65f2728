/* Evaluates a spec at one setting of its variables, solving its models and raising the precision or
 * the length of a simulation until a goal is met or nothing more can be done. One per thread. */
#pragma once

#include "runtime/study/docket.h"

/* What a goal's last look found wanting. */
typedef struct {
  bool *digits_of, *sampling_of; /* for each declaration: whether something doubtful rests on it */
  double missing_bits;           /* where that can be told */
  bool digits, blind;            /* blind: by how much cannot be told */
  bool sampling;
} Shortfall;

typedef struct {
  Accuracy accuracy;
  int informed_steps, blind_steps, sampling_steps;
} Effort;

/* What a search leaves behind, besides its param's value. */
typedef struct {
  Text sources;    /* the Provenances of the models that decided it, packed */
  Setting ends[2]; /* of a root's confidence interval; the first and last that may be the best */
} SearchRecord;

typedef struct {
  const Program *program;
  const Options *options;
  Evaluator evaluator;
  Docket docket;
  Arena arena; /* lasts for one point */
  Effort effort;
  Shortfall shortfall;
  long root_bits;            /* to which `find` brackets its roots */
  VariableSet roots;         /* that are set to such a bracket */
  VariableSet open_searches; /* whose result simulation leaves open between two `ends` */
  SearchRecord *records;     /* for each variable */
} Worker;

/* Embed it as the first member of what the look should fill in. */
typedef struct Goal Goal;
struct Goal {
  /* Evaluates what is wanted, and calls the functions below on it. */
  void (*look)(Goal *goal, Worker *worker);
};

void worker_init(Worker *worker, const Program *program, const Options *options);
void worker_free(Worker *worker);

/* Starts the clock, and forgets the last point. */
void worker_begin_point(Worker *worker);
/* The same answer on every rank. */
bool worker_out_of_time(const Worker *worker);

/* Forgets all answers, and takes one look without solving. */
void worker_survey(Worker *worker, Goal *goal);
/* Afterwards the evaluator holds the best values to be had, and the shortfall what they lack. */
void worker_settle(Worker *worker, Goal *goal);
/* After worker_settle: solves what a declaration needs once more, if that is cheap enough. */
void worker_sharpen(Worker *worker, Goal *goal, size_t declaration, Accuracy accuracy);

/* A failure that more effort could lift, or an open truth, must be settled. */
void want_decided(Worker *worker, size_t declaration, Value value);
/* A number must also have the digits asked for. */
void want_digits(Worker *worker, size_t declaration, Real number);
void want_more(Worker *worker, size_t declaration, Doubt doubt);

/* In the worker's arena. */
PRINTF_LIKE(5, 6)
const Failure *worker_failure(Worker *worker, FailureKind kind, Span span, const char *help,
                              const char *format, ...);
