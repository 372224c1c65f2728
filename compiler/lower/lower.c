#include "compiler/lower/lower.h"

#include "compiler/lower/settings.h"
#include "support/limits.h"

static void find_settings(Block *block, BlockKind kind) {
  const StatementList *const body = &block->statement->body;
  for (size_t i = 0; i < body->count; i++)
    if (body->items[i]->kind == STATEMENT_SETTING)
      block->settings[key_find(kind, body->items[i]->word.text)] = body->items[i];
}

RepetitionList model_contents(const Block *model) {
  RepetitionList contents = {0};
  const Failure *const failure = expand_loops(&model->context, &model->statement->body, &contents);
  if (failure) note(model->lowering, value_failed(failure));
  return failure ? (RepetitionList){0} : contents;
}

static bool is_block_of(const Statement *statement, BlockKind kind) {
  return statement->kind == STATEMENT_BLOCK &&
         block_find(BLOCKS[kind].parent, statement->word.text) == kind;
}

size_t count_parts(const RepetitionList *contents, BlockKind kind) {
  size_t count = 0;
  for (size_t i = 0; i < contents->count; i++)
    count += is_block_of(contents->items[i].statement, kind);
  return count;
}

bool open_part(const Block *model, Repetition repetition, BlockKind kind, Part part, Block *block) {
  const Statement *const statement = repetition.statement;
  if (!is_block_of(statement, kind)) return false;
  Lowering *const lowering = model->lowering;
  *block = (Block){lowering, model->context, statement};
  block->context.scope = repetition.scope;
  const Value name = indexed_name(&block->context, statement);
  if (!note(lowering, name)) return false;
  block->name = name.string;
  const Value reference = {VALUE_PART, .reference = {lowering->instance, part}};
  if (!directory_add(&lowering->instance->parts, lowering->arena,
                     (Instance){block->name, reference, statement}))
    return note(lowering, fail_declared_twice(&block->context, statement, block->name));
  if (!spend(&block->context, 0, 1))
    return note(lowering, fail_runaway(&block->context, model->statement->span));
  find_settings(block, kind);
  return true;
}

static void lower_multiprocessor(const Block *block) {
  Multiprocessor *const machine = &block->lowering->model->multiprocessor;
  read_count(block, KEY_PROCESSORS, LIMIT_ITEMS, false, &machine->processors);
  read_count(block, KEY_PROCESSES, LIMIT_CHAIN_STATES, false, &machine->processes);
  read_number(block, KEY_PARALLEL, DIMENSION_TIME, SIGN_POSITIVE, &machine->parallel);
  read_number(block, KEY_CRITICAL, DIMENSION_TIME, SIGN_POSITIVE, &machine->critical);
}

static void check_units(const Block *block) {
  const Lowering *const lowering = block->lowering;
  lowering->model->has_units = lowering->with_unit;
  if (!lowering->with_unit || !lowering->without_unit) return;
  fault(block, lowering->without_unit->value->span,
        "a model has units on all of its times and rates, as in `3 min` and `100/h`, or on none",
        "`%s` has no unit but `%s` has", lowering->without_unit->word.text,
        lowering->with_unit->word.text);
}

/* The worst fault leads, since it decides what the failure means to the caller. */
static Value all_faults(const Lowering *lowering) {
  Value worst = {VALUE_PART};
  for (size_t i = 0; i < lowering->faults.count; i++)
    worst = value_worse(worst, value_failed(lowering->faults.items[i]));
  if (lowering->faults.count == 1) return worst;
  Failure *const all = ARENA_COPY(lowering->arena, Failure, worst.failure, 1);
  all->others = lowering->faults;
  return value_failed(all);
}

Value lower_model(const Context *context, const Statement *block, const char *name,
                  size_t declaration) {
  Arena *const arena = context->calculator.arena;
  const BlockKind kind = block_find(BLOCK_TOP, block->word.text);
  ModelInstance *const instance = ARENA_NEW(arena, ModelInstance, 1);
  instance->declaration = declaration;
  Model *const model = &instance->model;
  model->kind = (ModelKind)kind;
  model->name = name;
  model->span = block->span;
  Lowering lowering = {instance, model, arena};
  Block own = {&lowering, *context, block, name};
  find_settings(&own, kind);
  size_t backend;
  if (read_word(&own, KEY_BACKEND, ~0U, &backend)) model->backend = (BackendId)backend;
  switch (model->kind) {
  case MODEL_CLUSTER: lower_cluster(&own); break;
  case MODEL_QUEUE: lower_queue(&own, &model->queue); break;
  case MODEL_NETWORK: lower_network(&own); break;
  case MODEL_MULTIPROCESSOR: lower_multiprocessor(&own); break;
  case MODEL_CHAIN: lower_chain(&own); break;
  }
  check_units(&own);
  if (lowering.faults.count) return all_faults(&lowering);
  return (Value){VALUE_PART, .reference = {instance, {PART_MODEL}}};
}
