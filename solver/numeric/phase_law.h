/* Answers questions about the law of a phase graph, with proven bounds, in a time that depends on
 * the graph's size and the digits but not on how far apart its rates are. */
#pragma once

#include "solver/numeric/phase_graph.h"
#include "solver/problem.h"

/* Builds one law in any arithmetic, the rational one included. Make it the first member of a struct
 * that holds what `build` needs. */
typedef struct PhaseSource PhaseSource;
struct PhaseSource {
  PhaseGraph (*build)(const PhaseSource *source, const Arithmetic *arithmetic);
  PhaseSize size;
  bool counts; /* the law of a count, rather than a time */
  /* The root's value at 0 is below 1: it is the law of the quantity within some event. Only
   * probabilities may be asked, and `build` is not asked to scale it. Otherwise it must be 1. */
  bool partial;
};

/* Keeps the graph between questions. */
typedef struct PhaseLaw PhaseLaw;

/* Reads the problem's accuracy and threads, and its limit, past which precision is not raised. */
PhaseLaw *phase_law_new(const PhaseSource *source, const Problem *problem);
void phase_law_free(PhaseLaw *law);

/* Reads only the question's statistic, which is not a service level, and its `counts`, `times` or
 * `argument`. A time may have an atom at 0: a move from the root to PHASE_END. The answer is exact
 * if rationals were asked for and it is one; otherwise it is an enclosure. */
Real phase_law_value(PhaseLaw *law, const Question *question, Arena *arena);
/* That value, or a refusal if it is unknown because of a limit. */
Answer phase_law_answer(PhaseLaw *law, const Question *question, Arena *arena);

static inline bool arithmetic_is_finer(const Arithmetic *a, const Arithmetic *b) {
  return a->kind != b->kind ? a->kind > b->kind : a->precision > b->precision;
}

/* The most precise arithmetic that the answers so far have needed. */
Arithmetic phase_law_arithmetic(const PhaseLaw *law);

/* Of one answer, with the graph's memory and a few operations for each move to build it. For a
 * graph in which states add one, set the question's `joint`. */
Cost phase_law_cost(PhaseSize size, bool counts, const Question *question, Accuracy accuracy);
