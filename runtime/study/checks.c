/* The results of a point's expectations. */
#include "compiler/evaluate/expand.h"
#include "runtime/study/figures.h"

static void add_check(Assembly *assembly, size_t declaration, const Instance *instance) {
  Worker *const worker = assembly->worker;
  const Statement *const statement = instance->statement;
  const Value value = instance->value;
  Check check = {statement->span.source->path, span_line(statement->span),
                 span_column(statement->span),
                 expression_text(&worker->arena, statement->value, instance->scope), CHECK_PASS};
  if (value_is_failed(value)) {
    check.result = value.failure->kind == FAILURE_OPEN ? CHECK_UNDECIDED : CHECK_FAIL;
    check.detail = value.failure->message;
    if (check.result == CHECK_FAIL) assembly_fail(assembly, value.failure);
  } else if (value.truth != TRUTH_TRUE) {
    check.result = value.truth == TRUTH_OPEN ? CHECK_UNDECIDED : CHECK_FAIL;
    check.detail = evaluator_explain(&worker->evaluator, declaration, instance,
                                     worker->options->digits, &worker->arena);
    if (check.detail && check.result == CHECK_UNDECIDED && value.doubt != DOUBT_SAMPLING)
      check.detail =
          arena_printf(&worker->arena, "%s; %s", check.detail,
                       value.doubt == DOUBT_LASTING
                           ? "simulation cannot show so close a match: use `~ ... within 2%`"
                           : "more digits did not part them: `~` allows for that");
  }
  if (check.result != CHECK_PASS) {
    assembly->point->outcome = OUTCOME_EXPECTATION_FAILED;
    if (assembly->point->status == POINT_OK) assembly->point->status = POINT_FAILED;
  }
  LIST_PUSH(&worker->arena, assembly->point->checks, check);
}

void assembly_add_checks(Assembly *assembly, const Failure *failure) {
  Worker *const worker = assembly->worker;
  for (size_t i = 0; i < worker->program->declarations.count; i++) {
    const Declaration *const declaration = &worker->program->declarations.items[i];
    if (declaration->kind != DECLARATION_EXPECT) continue;
    if (failure) {
      add_check(assembly, i,
                &(Instance){NULL, value_failed(failure), declaration_statement(declaration)});
      continue;
    }
    const Directory *const checks = &evaluator_slot(&worker->evaluator, i)->directory;
    for (size_t k = 0; k < checks->instances.count; k++)
      add_check(assembly, i, &checks->instances.items[k]);
  }
}
