#include "compiler/evaluate/evaluate.h"

enum { MOST_NODES = 64 }; /* it is only a preference, and so not worth a long search */

static UnitId search(const Slot *slots, const Expr *expr, int *nodes_left) {
  if ((*nodes_left)-- <= 0) return UNIT_NONE;
  if (expr->unit) return unit_id(expr->unit);
  if (expr->kind == EXPR_NAME && expr->meaning.kind == MEANS_UNIT)
    return unit_id(time_unit_find(expr->text));
  if (expr->kind == EXPR_NAME && expr->meaning.kind == MEANS_GLOBAL) {
    const Directory *const named = &slots[expr->meaning.index].directory;
    const Statement *const statement =
        named->instances.count ? named->instances.items[0].statement : NULL;
    if (statement && statement->kind == STATEMENT_PARAM)
      return search(slots, statement->value, nodes_left);
  }
  UnitId unit = UNIT_NONE;
  for (size_t i = 0; i < expr->items.count && !unit && *nodes_left > 0; i++)
    unit = search(slots, expr->items.items[i], nodes_left);
  return unit;
}

UnitId written_unit(const Slot *slots, const Expr *expr) {
  int nodes_left = MOST_NODES;
  return search(slots, expr, &nodes_left);
}
