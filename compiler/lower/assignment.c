/* The value of `assign`, as sorted runs of servers and a list of draws. */
#include "compiler/lower/settings.h"
#include "support/limits.h"

#include <stdlib.h>

typedef struct {
  const Block *block;
  Span span;
  LIST_OF(ServerRange) runs;
  LIST_OF(Draw) draws;
  bool sorted;
} Assignment;

static void add_run(Assignment *assignment, ServerRange run) {
  if (assignment->runs.count &&
      run.first < assignment->runs.items[assignment->runs.count - 1].first)
    assignment->sorted = false;
  LIST_PUSH(assignment->block->lowering->arena, assignment->runs, run);
}

static bool gather(Assignment *assignment, Value value, int depth) {
  const Block *const block = assignment->block;
  Lowering *const lowering = block->lowering;
  const Reference servers = value.reference;
  const bool own_part = value.kind == VALUE_PART && servers.instance == lowering->instance;
  if (value.kind == VALUE_LIST) {
    if (depth > LIMIT_NESTING)
      return note(lowering, fail_too_many(&block->context, assignment->span));
    if (!spend(&block->context, value.list->count, 0))
      return note(lowering, fail_runaway(&block->context, assignment->span));
    for (size_t i = 0; i < value.list->count; i++)
      if (!gather(assignment, list_item(block->context.calculator, value.list, i), depth + 1))
        return false;
  } else if (value.kind == VALUE_DRAW) {
    LIST_PUSH(lowering->arena, assignment->draws, value.draw);
  } else if (own_part && servers.part.kind == PART_POOL) {
    add_run(assignment, lowering->model->cluster.pools[servers.part.index].servers);
  } else if (own_part && servers.part.kind == PART_SERVER) {
    add_run(assignment, (ServerRange){servers.part.index, servers.server_count});
  } else if (note(lowering, value)) {
    return note(lowering, fail(&block->context, FAILURE_TYPE, assignment->span,
                               "write `node`, `node[2 .. 5]`, `node[[1, 4]]` or `global(node, 2)`",
                               "`assign` takes pools, servers and draws, but was given %s",
                               value_kind_text(value)));
  }
  return !value_is_failed(value);
}

static int by_first(const void *left, const void *right) {
  const size_t a = ((const ServerRange *)left)->first, b = ((const ServerRange *)right)->first;
  return (a > b) - (a < b);
}

/* Joins the runs that overlap or touch, and returns how many are left. */
static size_t merge(ServerRange *runs, size_t count) {
  size_t kept = 0;
  for (size_t i = 0; i < count; i++) {
    ServerRange *const last = kept ? &runs[kept - 1] : NULL;
    if (!last || runs[i].first > last->first + last->count)
      runs[kept++] = runs[i];
    else if (runs[i].first + runs[i].count > last->first + last->count)
      last->count = runs[i].first + runs[i].count - last->first;
  }
  return kept;
}

void lower_assignment(const Block *block, JobClass *job_class) {
  const Expr *const expr = block->settings[KEY_ASSIGN]->value;
  Context context = block->context;
  context.parts = &block->lowering->instance->parts;
  Assignment assignment = {block, expr->span, .sorted = true};
  if (!gather(&assignment, evaluate(&context, expr), 0)) return;
  if (!assignment.runs.count && !assignment.draws.count)
    fault(block, expr->span, NULL, "`%s` is assigned no server", job_class->name);
  if (!assignment.sorted)
    qsort(assignment.runs.items, assignment.runs.count, sizeof(ServerRange), by_first);
  job_class->fixed = assignment.runs.items;
  job_class->fixed_count = merge(assignment.runs.items, assignment.runs.count);
  job_class->draws = assignment.draws.items;
  job_class->draw_count = assignment.draws.count;
}
