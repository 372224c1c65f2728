/* `qm explain`: each model's IR, and the planner's choices for it. */
#include "compiler/ir_text.h"
#include "compiler/metrics.h"
#include "runtime/study/compiled_spec.h"

enum { MOST_QUESTIONS_SHOWN = 4 };

static void explain_stage(Text *out, Arena *arena, const Problem *problem, const Stage *stage) {
  const Plan *const plan = &stage->plan;
  const Arithmetic arithmetic = arithmetic_for(problem->accuracy);
  text_printf(out, "  back end:   %s\n  method:     %s\n", BACKEND_NAMES[stage->backend],
              plan->method);
  if (plan->why) text_printf(out, "  why:        %s\n", plan->why);
  text_printf(out, "  arithmetic: %s\n  cost:       about %s\n  answers:    ",
              stage->backend == BACKEND_SIMULATION ? "double" : arithmetic_name(arena, &arithmetic),
              cost_text(arena, plan->cost));
  const size_t count = stage->questions.count;
  for (size_t i = 0; i < count && i < MOST_QUESTIONS_SHOWN; i++)
    text_printf(
        out, "%s%s", i ? ", " : "",
        question_text(arena, problem->model, &problem->questions[stage->questions.items[i]]));
  if (count > MOST_QUESTIONS_SHOWN) text_printf(out, " and %zu more", count - MOST_QUESTIONS_SHOWN);
  text_add_char(out, '\n');
}

static void explain_plan(Text *out, Arena *arena, const Problem *problem, const Verdict *verdict) {
  const Stability *const stability = &verdict->stability;
  if (stability->verdict == STABILITY_STABLE)
    text_add(out, "  stability:  stable\n");
  else
    text_printf(out, "  stability:  %s: %s\n",
                stability->verdict == STABILITY_UNSTABLE ? "unstable" : "not known",
                stability->reason);
  for (size_t i = 0; i < verdict->stages.count; i++)
    if (verdict->stages.items[i].questions.count)
      explain_stage(out, arena, problem, &verdict->stages.items[i]);
  for (size_t i = 0; i < verdict->stages.count; i++) {
    const Stage *const stage = &verdict->stages.items[i];
    const char *const reason = stage->obstacle ? stage->obstacle : stage->plan.refusal;
    if (reason)
      text_printf(out, "  passed over: %s%s: %s\n", BACKEND_NAMES[stage->backend],
                  stage->row == &SKILLS_BACKEND ? " (by skill)" : "", reason);
  }
  for (size_t i = 0, shown = 0; i < problem->question_count && shown < MOST_QUESTIONS_SHOWN; i++) {
    if (verdict->answers[i].status != ANSWER_UNAVAILABLE) continue;
    text_printf(out, "  no answer:  %s\n",
                question_text(arena, problem->model, &problem->questions[i]));
    shown++;
  }
}

static void explain_model(Text *out, Worker *worker, const ModelInstance *instance) {
  const Model *const model = &instance->model;
  Account *const account = docket_account(&worker->docket, instance);
  text_printf(out, "%s%s %s\n", out->length ? "\n" : "", MODEL_KIND_NAMES[model->kind],
              model->name);
  model_describe(out, model);
  text_add_char(out, '\n');
  if (!account->questions.count) {
    text_add(out, "  Nothing is asked of it. For its standard metrics:\n");
    docket_add_standard(&worker->docket, account, STANDARD_ALL);
  }
  Problem problem = options_problem(worker->options, model);
  problem.questions = account->questions.items;
  problem.question_count = account->questions.count;
  Arena arena = {0};
  const Verdict verdict = planner_plan(&problem, options_policy(worker->options, model), &arena);
  explain_plan(out, &arena, &problem, &verdict);
  arena_free(&arena);
}

static bool models_are_stable(Worker *worker) {
  for (size_t i = 0; i < worker->program->declarations.count; i++) {
    const Declaration *const declaration = &worker->program->declarations.items[i];
    if (declaration->kind != DECLARATION_MODEL ||
        !(declaration->variables >> worker->program->sweep_count))
      continue;
    const Directory *const models = &evaluator_slot(&worker->evaluator, i)->directory;
    for (size_t k = 0; k < models->instances.count; k++) {
      const Value model = models->instances.items[k].value;
      if (!value_is_failed(model) &&
          planner_stability(&model.reference.instance->model, &worker->arena).verdict ==
              STABILITY_UNSTABLE)
        return false;
    }
  }
  return true;
}

/* A search often starts where its model is unstable, and such a model has no plan. */
static void start_where_stable(Spec *spec) {
  for (size_t item = 0;; item = 2 * item + 1) {
    const bool has_more = spec_start_searches(spec, item);
    results_survey(&spec->worker);
    if (!has_more || models_are_stable(&spec->worker)) return;
  }
}

Outcome spec_explain(Spec *spec, Text *out) {
  Worker *const worker = &spec->worker;
  grid_enter(&spec->grid, 0, worker);
  start_where_stable(spec);
  Text text = {0};
  if (spec->program.variables.count)
    text_printf(&text, "The study has %zu point%s. This is the plan at %s.\n", spec->grid.count,
                spec->grid.count == 1 ? "" : "s", spec_place(spec));
  for (size_t i = 0; i < spec->program.declarations.count; i++) {
    if (spec->program.declarations.items[i].kind != DECLARATION_MODEL) continue;
    const Directory *const models = &evaluator_slot(&worker->evaluator, i)->directory;
    for (size_t k = 0; k < models->instances.count; k++) {
      const Instance *const model = &models->instances.items[k];
      if (value_is_failed(model->value))
        text_printf(
            &text,
            "\n%s\n  Its inputs come from other models, so it is planned once they are solved.\n",
            model->name);
      else
        explain_model(&text, worker, model->value.reference.instance);
    }
  }
  text_add(out, text.length ? text_string(&text) : "This spec has no model.\n");
  text_free(&text);
  return OUTCOME_OK;
}
