/* The questions put to each model at one setting of the variables, and their best answers so far.
 * As the evaluator's oracle it notes a new question and gives an unknown number; docket_solve then
 * answers each model's questions together. */
#pragma once

#include "compiler/evaluator.h"
#include "runtime/options.h"
#include "runtime/study/memo.h"

typedef struct {
  const ModelInstance *instance; /* good only in the round in which it was last seen */
  size_t declaration, round;
  LIST_OF(Question) questions;
  LIST_OF(Answer) answers; /* of the first questions; the rest are new */
  IndexMap index;          /* of the questions that expressions asked */
  size_t standard_first, standard_count;
  bool asked_stable;

  Accuracy accuracy;
  double budget;          /* in seconds, when sharpening */
  bool sharpen, resample; /* at the next solve */
  Findings findings;      /* of all its solves; the answers are above */
} Account;

typedef struct {
  Oracle oracle;
  const Evaluator *evaluator;
  const Options *options;
  Problem pattern; /* all but the model and the questions */
  Memo *memo;      /* or NULL */
  Arena arena;
  LIST_OF(Account *) accounts;
  IndexMap names;
  size_t round;
  bool glancing; /* simulation does not wait for any tolerance */
  Text key;
} Docket;

void docket_init(Docket *docket, const Evaluator *evaluator, const Options *options);
void docket_clear(Docket *docket);
void docket_free(Docket *docket);

/* Opens the model's account if need be, and marks it as seen in this round. */
Account *docket_account(Docket *docket, const ModelInstance *instance);

typedef enum {
  STANDARD_STABILITY, /* only whether the model is known to be unstable */
  STANDARD_MAIN,      /* and its jobs and response */
  STANDARD_ALL,
} StandardSet;

/* Adds the standard metrics, the first time that it is called on the account. */
void docket_add_standard(Docket *docket, Account *account, StandardSet set);

/* The question's place in the account, where it is added if it is new. */
size_t docket_pose(Docket *docket, Account *account, const Question *question);

/* All that makes it the question it is: not its need. */
void question_pack(Text *out, const Question *question);

/* The answer as a value; unknown if there is none yet. */
Value docket_value(Docket *docket, const Account *account, size_t question, Span span);
Value docket_instability(Docket *docket, const Account *account);

/* Answers what is new, and redoes what was marked. False if there was nothing to do. */
bool docket_solve(Docket *docket);

/* These mark the accounts of the declarations whose flag is set. */
void docket_sharpen(Docket *docket, const bool *declarations, Accuracy accuracy, double budget);
/* False if none can be simulated further. */
bool docket_resample(Docket *docket, const bool *declarations);
