#include "runtime/library/value_table.h"

#include "compiler/real_text.h"
#include "runtime/output/figure_text.h"

#include <math.h>

static void set_bounds(qm_value *value, Real number) {
  const DoubleBounds bounds = real_double_bounds(number);
  value->low = bounds.low;
  value->high = bounds.high;
  value->value = fmin(fmax(real_to_double(number), bounds.low), bounds.high);
}

static qm_value value_of(ValueTable *table, const Figure *figure) {
  Arena *const arena = &table->arena;
  qm_value value = {arena_string(arena, figure->name), NAN, NAN, NAN,
                    .simulated = figure_is_sampled(figure)};
  Text text = {0};
  if (figure->kind != FIGURE_TEXT && figure->kind != FIGURE_INFINITE)
    set_bounds(&value, figure->number);
  if (figure->kind == FIGURE_NUMBER) {
    add_number(&text, figure->number, table->options->digits);
  } else if (figure->kind == FIGURE_BOOLEAN) {
    text_add(&text, real_is_zero(figure->number) ? "false" : "true");
  } else if (figure->kind == FIGURE_NEAR_ZERO) {
    value.value = 0;
    value.low = -value.high;
    text_add(&text, "0");
  } else if (figure->kind == FIGURE_INFINITE) {
    value.value = value.low = value.high = INFINITY;
    text_add(&text, "inf");
  } else {
    text_add(&text, figure->text);
  }
  value.text = text_finish(&text, arena);
  if (figure->time_power) add_base_unit(&text, figure->time_power);
  value.unit = text_finish(&text, arena);
  if (table->options->exact && figure->kind == FIGURE_NUMBER && real_is_exact(figure->number)) {
    real_format_exact(&text, figure->number);
    value.exact = text_finish(&text, arena);
  }
  return value;
}

static void add_figures(ValueTable *table, ValueRow *row, const FigureList *figures) {
  for (size_t i = 0; i < figures->count; i++) {
    /* A report of a param is that param. */
    if (figures->items[i].kind == FIGURE_MISSING ||
        index_map_find_name(&row->names, figures->items[i].name) != NO_INDEX)
      continue;
    const qm_value value = value_of(table, &figures->items[i]);
    index_map_add_name(&row->names, &table->arena, value.name, row->values.count);
    LIST_PUSH(&table->arena, row->values, value);
  }
}

static bool take(PointSink *sink, const Point *point) {
  ValueTable *const table = (ValueTable *)sink;
  ValueRow row = {0};
  LIST_RESERVE(&table->arena, row.values, point->params.count + point->values.count);
  add_figures(table, &row, &point->params);
  add_figures(table, &row, &point->values);
  LIST_PUSH(&table->arena, table->rows, row);
  failures_take(&table->failures, point);
  return true;
}

ValueTable value_table_new(const Options *options) {
  return (ValueTable){{take}, options};
}

void value_table_free(ValueTable *table) {
  arena_free(&table->arena);
  failures_free(&table->failures);
  *table = (ValueTable){0};
}
