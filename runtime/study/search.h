/* `minimize`, `maximize` and `find`. */
#pragma once

#include "runtime/study/worker.h"

typedef struct {
  const Failure *failure; /* NULL on success; good until the worker next evaluates */
  bool no_value;          /* the search ran and found none, so an outer one moves on */
} Search;

/* Sets this variable and all further in. */
Search search_from(Worker *worker, size_t variable);

/* search_from, from the outermost search, with roots bracketed more finely at each attempt. */
Search search_all(Worker *worker, int attempt);

/* What the two kinds of search share. */

/* The list of values, or of the two ends. */
Value search_domain(Worker *worker, size_t variable);

/* A look at the variable's present value. */
typedef struct {
  Goal goal;
  size_t variable;
  Value objective;          /* a number, or a failure; an unstable model gives one too */
  bool feasible, undecided; /* of its `where` */
} Trial;

/* Runs the inner searches if they bear on it. The failure is one of theirs. A simulated objective
 * gets only a short run, which is enough to rule most values out. */
Search search_try(Worker *worker, size_t variable, Setting setting, Trial *trial);
/* After search_try: runs the simulations on to their tolerance. */
void search_refine(Worker *worker, Trial *trial);

static inline bool trial_is_sampled(const Trial *trial) {
  return trial->objective.kind == VALUE_NUMBER &&
         trial->objective.number.certainty == CERTAINTY_SAMPLED;
}

/* Notes the models of the last trial as those that decided the search. */
void search_record_sources(Worker *worker, size_t variable);

Search search_optimum(Worker *worker, size_t variable);
Search search_root(Worker *worker, size_t variable);
