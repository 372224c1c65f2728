#include "runtime/study/search.h"

/* Enough for the planner's bound on the effect of an inexact input. */
enum { ROOT_GUARD_BITS = 100 };

typedef struct {
  Goal goal;
  size_t declaration;
  Value value;
} Single;

static void look_at_single(Goal *goal, Worker *worker) {
  Single *const single = (Single *)goal;
  single->value = evaluator_slot(&worker->evaluator, single->declaration)->whole;
  want_decided(worker, single->declaration, single->value);
}

Value search_domain(Worker *worker, size_t variable) {
  const Variable *const study = &worker->program->variables.items[variable];
  Single domain = {{look_at_single}, study->domain};
  worker_settle(worker, &domain.goal);
  if (domain.value.kind == VALUE_LIST || value_is_failed(domain.value)) return domain.value;
  return value_failed(worker_failure(
      worker, FAILURE_TYPE, study->statement->domain->span, "write `1 .. 10` or `[1, 2, 5]`",
      "this should be a list, but it is %s", value_kind_text(domain.value)));
}

static bool is_touched_model(const Declaration *declaration, size_t variable) {
  return declaration->kind == DECLARATION_MODEL &&
         (declaration->variables & variable_bit(variable));
}

/* A failure if a model that the variable touches is unstable or ill-formed. */
static Value check_models(Worker *worker, size_t variable) {
  Value worst = {VALUE_TRUTH};
  for (size_t i = 0; i < worker->program->declarations.count; i++) {
    if (!is_touched_model(&worker->program->declarations.items[i], variable)) continue;
    const Directory *const models = &evaluator_slot(&worker->evaluator, i)->directory;
    for (size_t k = 0; k < models->instances.count; k++) {
      Value model = models->instances.items[k].value;
      want_decided(worker, i, model);
      if (!value_is_failed(model)) {
        Account *const account = docket_account(&worker->docket, model.reference.instance);
        docket_add_standard(&worker->docket, account, STANDARD_STABILITY);
        if (account->findings.instability) model = docket_instability(&worker->docket, account);
      }
      worst = value_worse(worst, model);
    }
  }
  return worst;
}

static void look_at_trial(Goal *goal, Worker *worker) {
  Trial *const trial = (Trial *)goal;
  const Variable *const study = &worker->program->variables.items[trial->variable];
  const bool is_root = study->statement->kind == STATEMENT_FIND;
  Value test = value_truth(TRUTH_TRUE, DOUBT_DIGITS);
  if (!is_root) test = value_worse(check_models(worker, trial->variable), test);
  if (study->condition != NO_INDEX && !value_is_failed(test))
    test = evaluator_slot(&worker->evaluator, study->condition)->whole;
  if (study->condition != NO_INDEX) want_decided(worker, study->condition, test);
  trial->feasible = value_is_failed(test) || test.truth != TRUTH_FALSE;
  trial->objective = test;
  if (value_is_failed(test) || !trial->feasible) return;
  Value objective = evaluator_slot(&worker->evaluator, study->objective)->whole;
  if (objective.kind != VALUE_NUMBER && !value_is_failed(objective))
    objective = value_failed(worker_failure(worker, FAILURE_TYPE, study->statement->value->span,
                                            NULL, "this should be a number, but it is %s",
                                            value_kind_text(objective)));
  want_decided(worker, study->objective, objective);
  if (objective.kind == VALUE_NUMBER && objective.number.certainty != CERTAINTY_SAMPLED &&
      (is_root ? real_equal(objective.number, real_integer(0)) == TRUTH_OPEN
               : !real_is_bounded(objective.number)))
    want_more(worker, study->objective, DOUBT_DIGITS);
  trial->objective = objective;
  trial->undecided = test.truth == TRUTH_OPEN;
}

static bool inner_searches_matter(const Program *program, size_t variable) {
  const Variable *const study = &program->variables.items[variable];
  VariableSet used = program->declarations.items[study->objective].variables;
  if (study->condition != NO_INDEX) used |= program->declarations.items[study->condition].variables;
  for (size_t i = 0; i < program->declarations.count; i++)
    if (is_touched_model(&program->declarations.items[i], variable))
      used |= program->declarations.items[i].variables;
  return used >> variable > 1;
}

Search search_try(Worker *worker, size_t variable, Setting setting, Trial *trial) {
  const Variable *const study = &worker->program->variables.items[variable];
  evaluator_set(&worker->evaluator, variable, setting);
  *trial = (Trial){{look_at_trial}, variable};
  if (worker_out_of_time(worker))
    return (Search){worker_failure(worker, FAILURE_UNSOLVABLE, study->statement->span,
                                   "raise --time-limit, or search fewer values",
                                   "this search is past the time limit")};
  if (inner_searches_matter(worker->program, variable)) {
    const Search inner = search_from(worker, variable + 1);
    if (inner.failure) return inner;
  }
  worker->docket.glancing = true;
  worker_settle(worker, &trial->goal);
  worker->docket.glancing = false;
  return (Search){0};
}

void search_refine(Worker *worker, Trial *trial) {
  worker_settle(worker, &trial->goal);
}

void search_record_sources(Worker *worker, size_t variable) {
  Text *const packed = &worker->records[variable].sources;
  text_truncate(packed, 0);
  for (size_t i = 0; i < worker->docket.accounts.count; i++) {
    const Findings *const findings = &worker->docket.accounts.items[i]->findings;
    for (size_t k = 0; k < findings->sources.count; k++) {
      Provenance source = findings->sources.items[k];
      source.facts.count = 0;
      provenance_pack(packed, &source);
    }
  }
}

Search search_from(Worker *worker, size_t variable) {
  if (variable == worker->program->variables.count) return (Search){0};
  worker->roots &= variable_bit(variable) - 1;
  worker->open_searches &= variable_bit(variable) - 1;
  text_truncate(&worker->records[variable].sources, 0);
  const bool is_root = worker->program->variables.items[variable].statement->kind == STATEMENT_FIND;
  const Search search = (is_root ? search_root : search_optimum)(worker, variable);
  if (search.no_value) evaluator_set(&worker->evaluator, variable, (Setting){SETTING_DECLARED});
  return search.failure ? search : search_from(worker, variable + 1);
}

Search search_all(Worker *worker, int attempt) {
  long finds = 0;
  for (size_t i = 0; i < worker->program->variables.count; i++)
    finds += worker->program->variables.items[i].statement->kind == STATEMENT_FIND;
  /* An outer root is found through the inner ones, which are then found again from it. */
  const long guards = finds > 1 ? 2 * finds - 1 : 1;
  worker->root_bits = (worker->docket.pattern.accuracy.bits + guards * ROOT_GUARD_BITS)
                      << (2 * attempt);
  return search_from(worker, worker->program->sweep_count);
}
