#include "compiler/lower/routes.h"

#include "compiler/real_text.h"

#include <stdlib.h>

static bool read_end(const Block *block, const Expr *expr, size_t *queue) {
  Context context = block->context;
  context.parts = &block->lowering->instance->parts;
  const Value value = evaluate(&context, expr);
  if (!note(block->lowering, value)) return false;
  if (value.kind != VALUE_PART || value.reference.instance != block->lowering->instance)
    return note(
        block->lowering,
        fail(&context, FAILURE_TYPE, expr->span,
             value.kind == VALUE_PART ? "declare the queue inside the network's braces" : NULL,
             "a route joins queues of its network, but this is %s", value_kind_text(value)));
  *queue = value.reference.part.index;
  return true;
}

static bool read_share(const Block *block, const Expr *expr, Real *share) {
  *share = real_integer(1);
  if (!expr) return true;
  const Value value = evaluate_as(&block->context, expr, VALUE_NUMBER);
  if (!note(block->lowering, value)) return false;
  if (value.time_power || real_less(value.number, real_integer(0)) == TRUTH_TRUE) {
    fault(block, expr->span, NULL, "a route takes a share of the jobs, from 0 to 100%%");
    return false;
  }
  if (expr->kind == EXPR_NUMBER && !expr->percent &&
      real_less(real_integer(2), value.number) == TRUTH_TRUE) {
    fault(block, expr->span,
          arena_printf(block->lowering->arena, "did you mean `%s%%`?", expr->text),
          "a route takes a share of the jobs, from 0 to 100%%");
    return false;
  }
  *share = value.number;
  return true;
}

static int by_ends(const void *left, const void *right) {
  const Route *const a = left, *const b = right;
  if (a->from != b->from) return a->from < b->from ? -1 : 1;
  if (a->to != b->to) return a->to < b->to ? -1 : 1;
  return (a->span.start > b->span.start) - (a->span.start < b->span.start);
}

/* Replaces the inexact shares out of one queue. What leaves is an input too, and must be as
 * accurate; if it cannot be told from 0, as with p and 1 - p, the shares are scaled to sum to 1. */
static void make_exact(const Block *model, Route *routes, size_t count) {
  const Calculator calculator = model->context.calculator;
  Real total = real_integer(0), exact_total = total;
  for (size_t i = 0; i < count; i++) {
    total = real_add(calculator, total, routes[i].share);
    if (!stand_in(model, routes[i].span, routes[i].share, &routes[i].share)) return;
    exact_total = real_add(calculator, exact_total, routes[i].share);
  }
  Real rest = real_sub(calculator, real_integer(1), total);
  if (real_equal(rest, real_integer(0)) != TRUTH_OPEN) {
    stand_in(model, routes[0].span, rest, &rest);
    return;
  }
  for (size_t i = 0; i < count; i++)
    routes[i].share = real_div(calculator, routes[i].share, exact_total);
}

void lower_routes(const Block *model, const RepetitionList *contents) {
  Network *const network = &model->lowering->model->network;
  LIST_OF(Route) routes = {0};
  Block block = *model;
  for (size_t i = 0; i < contents->count; i++) {
    const Statement *const statement = contents->items[i].statement;
    if (statement->kind != STATEMENT_ROUTE) continue;
    block.context.scope = contents->items[i].scope;
    Route route = {.span = statement->span};
    if (read_end(&block, statement->from, &route.from) &&
        read_end(&block, statement->to, &route.to) &&
        read_share(&block, statement->value, &route.share) && !real_is_zero(route.share))
      LIST_PUSH(model->lowering->arena, routes, route);
  }
  if (routes.count) qsort(routes.items, routes.count, sizeof(Route), by_ends);
  size_t kept = 0;
  for (size_t i = 0; i < routes.count; i++) {
    Route *const last = kept ? &routes.items[kept - 1] : NULL;
    if (last && last->from == routes.items[i].from && last->to == routes.items[i].to)
      last->share = real_add(model->context.calculator, last->share, routes.items[i].share);
    else
      routes.items[kept++] = routes.items[i];
  }
  for (size_t first = 0, end = 0; first < kept; first = end) {
    while (end < kept && routes.items[end].from == routes.items[first].from) end++;
    make_exact(model, routes.items + first, end - first);
  }
  network->routes = routes.items;
  network->route_count = kept;
}

/* Marks all that the marked queues lead to or, `backwards`, all that lead to them. */
static void spread(const Network *network, bool backwards, bool *marks) {
  size_t *const last_route = MEMORY_NEW(size_t, network->queue_count); /* from 1 */
  size_t *const earlier_route = MEMORY_NEW(size_t, network->route_count);
  size_t *const stack = MEMORY_NEW(size_t, network->queue_count);
  for (size_t i = 0; i < network->route_count; i++) {
    size_t *const head = &last_route[backwards ? network->routes[i].to : network->routes[i].from];
    earlier_route[i] = *head;
    *head = i + 1;
  }
  size_t depth = 0;
  for (size_t queue = 0; queue < network->queue_count; queue++)
    if (marks[queue]) stack[depth++] = queue;
  while (depth)
    for (size_t link = last_route[stack[--depth]]; link; link = earlier_route[link - 1]) {
      const Route *const route = &network->routes[link - 1];
      const size_t next = backwards ? route->from : route->to;
      if (!marks[next]) marks[stack[depth++] = next] = true;
    }
  free(last_route);
  free(earlier_route);
  free(stack);
}

/* Whether some jobs leave the network from this queue, whose routes are [first, end). */
static bool check_shares(const Block *model, const Queue *queue, size_t first, size_t end) {
  Lowering *const lowering = model->lowering;
  const Calculator calculator = model->context.calculator;
  const Route *const routes = lowering->model->network.routes;
  const Span span = first < end ? routes[end - 1].span : queue->span;
  Real total = real_integer(0);
  for (size_t i = first; i < end; i++) total = real_add(calculator, total, routes[i].share);
  const bool closed = lowering->model->network.population != UNLIMITED;
  const Real rest = real_sub(calculator, real_integer(1), total);
  if (real_sign(rest) < 0 || (closed && !real_is_zero(rest)))
    fault(model, span,
          closed ? "in a closed network the routes out of each queue sum to 100%, unless each has "
                   "`visits`"
                 : "they may sum to at most 100%, and a route without `with` takes all",
          "the routes out of `%s` sum to %s%%", queue->name,
          real_brief(lowering->arena, real_mul(calculator, total, real_integer(100))));
  return real_sign(rest) > 0;
}

void check_routes(const Block *model) {
  Lowering *const lowering = model->lowering;
  const Network *const network = &lowering->model->network;
  const bool closed = network->population != UNLIMITED;
  bool *const reached = ARENA_NEW(lowering->arena, bool, network->queue_count);
  bool *const escapes = ARENA_NEW(lowering->arena, bool, network->queue_count);
  for (size_t i = 0, end = 0; i < network->queue_count; i++) {
    const size_t first = end;
    while (end < network->route_count && network->routes[end].from == i) end++;
    const Queue *const queue = &network->queues[i];
    const bool leaves = check_shares(model, queue, first, end);
    reached[i] = closed ? i == 0 : !real_is_zero(queue->arrivals);
    escapes[i] = closed ? i == 0 : leaves;
  }
  if (lowering->faults.count) return;
  spread(network, false, reached);
  spread(network, true, escapes);
  for (size_t i = 0; i < network->queue_count; i++) {
    const Queue *const queue = &network->queues[i];
    if (!reached[i] || escapes[i]) continue;
    if (closed)
      fault(model, queue->span, "every queue must lead back to the first",
            "the routes trap jobs at `%s`: none returns to `%s`", queue->name,
            network->queues[0].name);
    else
      fault(model, queue->span, "let the routes out of some queue sum to less than 100%",
            "the routes trap jobs at `%s`: none can leave the network", queue->name);
    return;
  }
}
