#include "runtime/output/plot/chart.h"

#include "runtime/output/figure_text.h"

#include <math.h>
#include <string.h>

static double number_of(const Figure *figure) {
  if (figure->kind == FIGURE_NEAR_ZERO) return 0;
  return figure->kind == FIGURE_NUMBER || figure->kind == FIGURE_BOOLEAN
             ? real_to_double(figure->number)
             : (double)NAN;
}

static double place_of_word(Chart *chart, const char *word) {
  size_t place = 0;
  while (place < chart->x_words.count && strcmp(chart->x_words.items[place], word) != 0) place++;
  if (place == chart->x_words.count)
    LIST_PUSH(&chart->arena, chart->x_words, arena_string(&chart->arena, word));
  return (double)place + 1;
}

static void add_setting(Text *out, const Chart *chart, const Point *point) {
  for (size_t i = 0; i < point->params.count; i++) {
    const Figure *const param = &point->params.items[i];
    if (!param->swept || (chart->plot.runs_over && strcmp(param->name, chart->plot.runs_over) == 0))
      continue;
    Arena scratch = {0};
    text_printf(out, "%s%s = ", out->length ? ", " : "", param->name);
    add_readable_alone(out, &scratch, param, (NumberStyle){.digits = 6});
    arena_free(&scratch);
  }
}

static Curve *curve_of(Chart *chart, const char *quantity, const char *setting) {
  Arena *const arena = &chart->arena;
  Text key = {0};
  text_printf(&key, "%s\n%s", quantity, setting);
  size_t index = index_map_find_name(&chart->curve_keys, key.data);
  if (index == NO_INDEX) {
    index = index_map_add_name(&chart->curve_keys, arena, arena_string(arena, key.data),
                               chart->curves.count);
    LIST_PUSH(
        arena, chart->curves,
        (Curve){arena_string(arena, quantity), arena_string(arena, setting), .panel = NO_INDEX});
  }
  text_free(&key);
  return &chart->curves.items[index];
}

static bool fits_axis(double value, bool logarithmic) {
  return isfinite(value) && (!logarithmic || value > 0);
}

static size_t panel_of(Chart *chart, int time_power) {
  for (size_t i = 0; i < chart->panels.count; i++)
    if (chart->panels.items[i].time_power == time_power) return i;
  LIST_PUSH(&chart->arena, chart->panels, (Panel){time_power});
  return chart->panels.count - 1;
}

static void note_dimension(Chart *chart, Curve *curve, const Figure *y) {
  /* A bare 0 fits any dimension. */
  if (y->kind == FIGURE_NUMBER && !y->time_power && real_is_zero(y->number)) return;
  if (curve->panel == NO_INDEX) curve->panel = panel_of(chart, y->time_power);
  unit_choice_offer(&chart->panels.items[curve->panel].unit, y);
}

static void add_mark(Chart *chart, const Figure *x, const Figure *y, const char *setting) {
  Curve *const curve = curve_of(chart, y->name, setting);
  const bool at_word = x->kind == FIGURE_TEXT;
  Mark mark = {at_word ? place_of_word(chart, x->text) : number_of(x), number_of(y), number_of(y),
               number_of(y), at_word};
  if (fits_axis(mark.x, chart->plot.log_x) && fits_axis(mark.y, chart->plot.log_y)) {
    chart->drawn++;
    note_dimension(chart, curve, y);
  } else {
    chart->undrawable += y->kind != FIGURE_MISSING;
    mark.y = NAN;
  }
  if (figure_is_sampled(y)) {
    const Sample sample = sample_of(y->number);
    curve->sampled = true;
    if (fits_axis(sample.low, chart->plot.log_y)) mark.low = sample.low;
    if (isfinite(sample.high)) mark.high = sample.high;
    curve->unbounded += isfinite(mark.y) && !real_is_bounded(y->number);
  }
  LIST_PUSH(&chart->arena, curve->marks, mark);
}

void chart_take(Chart *chart, const Point *point) {
  if (!point->values.count) return;
  const Figure *const x = point->values.items;
  if (!chart->x_name) chart->x_name = arena_string(&chart->arena, x->name);
  unit_choice_offer(&chart->x_unit, x);
  Text setting = {0};
  add_setting(&setting, chart, point);
  for (size_t i = 1; i < point->values.count; i++)
    add_mark(chart, x, &point->values.items[i], text_string(&setting));
  text_free(&setting);
}

static bool has_marks(const Curve *curve) {
  for (size_t i = 0; i < curve->marks.count; i++)
    if (isfinite(curve->marks.items[i].y)) return true;
  return false;
}

/* A curve of only zeros and gaps goes with the others of its y. gnuplot draws no empty panel. */
static size_t likely_panel(Chart *chart, const Curve *curve) {
  for (size_t i = 0; i < chart->curves.count; i++) {
    const Curve *const other = &chart->curves.items[i];
    if (other->panel != NO_INDEX && strcmp(other->quantity, curve->quantity) == 0)
      return other->panel;
  }
  return has_marks(curve) ? panel_of(chart, 0) : 0;
}

/* Among words a number is one more word, and not a place. */
static void place_numbers_as_words(Chart *chart, const Curve *curve) {
  for (Mark *mark = curve->marks.items; mark < curve->marks.items + curve->marks.count; mark++)
    if (!mark->at_word && isfinite(mark->x))
      mark->x = place_of_word(chart, arena_printf(&chart->arena, "%.10g%s", mark->x,
                                                  chart->x_unit.time_power > 0 ? " s"
                                                  : chart->x_unit.time_power   ? "/s"
                                                                               : ""));
}

void chart_finish(Chart *chart) {
  for (size_t i = 0; i < chart->curves.count; i++) {
    Curve *const curve = &chart->curves.items[i];
    if (curve->panel == NO_INDEX) curve->panel = likely_panel(chart, curve);
    if (chart->x_words.count) place_numbers_as_words(chart, curve);
  }
  if (chart->x_words.count) chart->x_unit = (UnitChoice){0};
}
