/* The values of a program's declarations at one setting of its variables. A value is computed when
 * first wanted and kept until something that it depends on changes. One thread at a time. */
#pragma once

#include "compiler/evaluate/evaluate.h"
#include "compiler/program/program.h"

typedef struct {
  enum { SETTING_DECLARED, SETTING_ITEM, SETTING_NUMBER } kind;
  size_t item;  /* of its domain, which stays good at any precision */
  Value number; /* what it points to must outlast the setting */
} Setting;

typedef struct {
  const Program *program;
  Oracle *oracle; /* NULL to check without solving */
  mpfr_prec_t precision;
  double deadline; /* on clock_seconds */
  Slot *slots;
  Setting *settings;
  struct EvaluatorFrame *stack;
} Evaluator;

void evaluator_init(Evaluator *evaluator, const Program *program, mpfr_prec_t precision);
void evaluator_free(Evaluator *evaluator);

void evaluator_set(Evaluator *evaluator, size_t variable, Setting setting);

/* Forgets what rests on the oracle's answers, and on another precision. */
void evaluator_refresh(Evaluator *evaluator, mpfr_prec_t precision);

/* Good until the next set or refresh that touches it. */
const Slot *evaluator_slot(Evaluator *evaluator, size_t declaration);

/* Both sides of the comparison that keeps an expectation from holding, or NULL. */
const char *evaluator_explain(Evaluator *evaluator, size_t declaration, const Instance *instance,
                              int digits, Arena *arena);

/* The unit in which the spec writes a swept or searched param. */
UnitId evaluator_unit_of(const Evaluator *evaluator, const Variable *variable);
