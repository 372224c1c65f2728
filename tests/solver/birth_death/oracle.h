/* Calls the back end directly, and checks it against sums over states in exact rationals. */
#pragma once

#include "solver/backend.h"
#include "solver/numeric/special.h"
#include "tests/support/random.h"

#include <criterion/criterion.h>

/* For a suite's .init and .fini. */
void oracle_open(void);
void oracle_close(void);
/* Lasts as long as the test. */
Calculator oracle_calculator(void);

static inline Real sum_of(Real a, Real b) {
  return real_add(oracle_calculator(), a, b);
}
static inline Real difference_of(Real a, Real b) {
  return real_sub(oracle_calculator(), a, b);
}
static inline Real product_of(Real a, Real b) {
  return real_mul(oracle_calculator(), a, b);
}
static inline Real quotient_of(Real a, Real b) {
  return real_div(oracle_calculator(), a, b);
}
static inline Real random_fraction(Random *random, int most_top, int most_bottom) {
  const int top = random_between(random, 1, most_top);
  return real_fraction(top, random_between(random, 1, most_bottom));
}
static inline Distribution exponential_of(Real mean) {
  return (Distribution){.kind = DISTRIBUTION_EXPONENTIAL, .mean = mean};
}
static inline Question mean_of(PartKind kind, size_t index, Metric metric) {
  return (Question){.part = {kind, index}, .metric = metric, .need = NEED_REPORTED};
}

/* M/M/servers, with a mean service time of 1. */
Model queue_model(Real arrivals, int64_t servers, int64_t capacity);

Answer answer_to(const Model *model, Question question, Accuracy accuracy);

/* In each arithmetic the answer must hold `expected`, and be about as accurate as was asked. In
 * rationals it must equal an exact `expected`. */
void check(const Model *model, Question question, Real expected);

/* The chances of 0..last. */
typedef struct {
  Real *chances;
  int64_t last;
} Table;

Table table_new(int64_t last);
/* Divides the entries by their sum. */
void table_normalise(Table table);
Real table_moment(Table table, int order);
Real table_variance(Table table);

/* The mean and variance, and some random probabilities and quantiles, of the question's count. */
void check_law(const Model *model, Question question, Table table, Random *random);
