#include "runtime/output/plot/script.h"

#include "grammar/unicode.h"

#include <ctype.h>
#include <limits.h>
#include <math.h>
#include <string.h>

enum { MOST_MARKED_POINTS = 30, MOST_NAMES_ON_AXIS = 3, COLOURS = 8 };
/* Among several panels, in characters: the room for the y axis, and for a legend beside its text.
 */
enum { AXIS_COLUMNS = 13, NUMBER_COLUMNS = 10, LEGEND_COLUMNS = 10, MOST_LEGEND_COLUMNS = 40 };

/* As shares of a lone panel's height: one among several, a line of its legend, and its margins. */
static const double PANEL_HEIGHT = 0.65, LINE_HEIGHT = 0.045, MARGIN_HEIGHT = 0.25;

/* gnuplot runs what stands in backquotes and expands `@`, even inside quotes. It does that before
 * it reads octal escapes, so those are safe. */
static void add_quoted(Text *out, const char *text) {
  Text printable = {0};
  utf8_add_printable(&printable, text, strlen(text));
  text_add_char(out, '"');
  for (const char *at = text_string(&printable); *at; at++) {
    const unsigned char byte = (unsigned char)*at;
    if (byte > SCHAR_MAX || isalnum(byte) || strchr(" .,=()[]/+-*", byte))
      text_add_char(out, *at);
    else
      text_printf(out, "\\0%03o", byte);
  }
  text_add_char(out, '"');
  text_free(&printable);
}

static void add_unit_of(Text *out, const UnitChoice *choice) {
  const DisplayUnit *const unit = unit_choice_best(choice);
  if (!unit) return;
  text_add(out, choice->time_power < 0 ? " (1" : " (");
  add_unit(out, unit, choice->time_power);
  text_add_char(out, ')');
}

static double scale_of(const UnitChoice *choice) {
  const DisplayUnit *const unit = unit_choice_best(choice);
  if (!unit) return 1;
  return pow((double)unit->seconds.denominator / (double)unit->seconds.numerator,
             choice->time_power);
}

static void add_label(Text *out, const char *what, Text *label) {
  text_printf(out, "set %s ", what);
  add_quoted(out, text_string(label));
  text_add_char(out, '\n');
  text_free(label);
}

enum { MOST_LEVEL_LETTERS = 50 }; /* longer labels would run into each other */

static void add_x_axis(Text *out, const Chart *chart) {
  Text label = {0};
  text_add(&label, chart->x_name);
  add_unit_of(&label, &chart->x_unit);
  add_label(out, "xlabel", &label);
  if (chart->plot.log_x) text_add(out, "set logscale x\n");
  size_t letters = 0;
  for (size_t i = 0; i < chart->x_words.count; i++) {
    letters += strlen(chart->x_words.items[i]);
    text_add(out, i ? "set xtics add (" : "set offsets 0.3, 0.3\nset xtics (");
    add_quoted(out, chart->x_words.items[i]);
    text_printf(out, " %zu)\n", i + 1);
  }
  if (letters > MOST_LEVEL_LETTERS) text_add(out, "set xtics rotate by 25 right\n");
}

/* The different ys of a panel. */
static StringList quantities_of(const Chart *chart, size_t panel, Arena *arena) {
  StringList names = {0};
  for (size_t i = 0; i < chart->curves.count; i++) {
    const Curve *const curve = &chart->curves.items[i];
    size_t place = 0;
    while (place < names.count && strcmp(names.items[place], curve->quantity) != 0) place++;
    if (curve->panel == panel && place == names.count) LIST_PUSH(arena, names, curve->quantity);
  }
  return names;
}

static void add_y_axis(Text *out, const Chart *chart, size_t panel, bool is_text, Arena *arena) {
  const StringList names = quantities_of(chart, panel, arena);
  Text label = {0};
  for (size_t i = 0; i < names.count && names.count <= MOST_NAMES_ON_AXIS; i++)
    text_printf(&label, "%s%s", i ? ", " : "", names.items[i]);
  if (!label.length) text_add(&label, "value");
  add_unit_of(&label, &chart->panels.items[panel].unit);
  add_label(out, is_text ? "label 1" : "ylabel", &label);
  /* Text cannot be turned on its side, and gnuplot drops a name too long for the margin. */
  if (is_text)
    text_printf(out, "set label 1 at screen 0, graph 1 offset 0, 1 left\nset tmargin %d\n",
                chart->plot.title && !panel ? 4 : 2);
}

static const char *legend_of(const Chart *chart, const Curve *curve, Arena *arena) {
  Text title = {0};
  if (!*curve->setting || quantities_of(chart, curve->panel, arena).count > 1)
    text_add(&title, curve->quantity);
  if (*curve->setting) text_printf(&title, "%s%s", title.length ? ", " : "", curve->setting);
  if (curve->unbounded)
    text_printf(&title, " (no bounds at %zu point%s)", curve->unbounded,
                curve->unbounded > 1 ? "s" : "");
  return text_finish(&title, arena);
}

static double panel_height(const Chart *chart) {
  return chart->panels.count > 1 ? PANEL_HEIGHT : 1;
}

static size_t curves_in(const Chart *chart, size_t panel) {
  size_t count = 0;
  for (size_t i = 0; i < chart->curves.count; i++) count += chart->curves.items[i].panel == panel;
  return count;
}

/* In text each panel is a picture of its own. */
static void add_text_terminal(Text *out, const Chart *chart, size_t panel, Canvas canvas) {
  const double legend = fmin((double)curves_in(chart, panel), canvas.rows);
  text_printf(out,
              "set terminal dumb size %d, %.0f noenhanced nofeed\nset key below\n"
              "set tics nomirror scale 0.5\n",
              canvas.columns, ceil(canvas.rows * panel_height(chart)) + legend);
  text_add(out, "set errorbars small\n"); /* the legend's caps would cover the x axis's name */
}

static void add_file_terminal(Text *out, const Chart *chart, const char *format) {
  double height = panel_height(chart);
  for (size_t i = 0; i < chart->panels.count && chart->panels.count > 1; i++)
    height = fmax(height, MARGIN_HEIGHT + LINE_HEIGHT * (double)curves_in(chart, i));
  height *= (double)chart->panels.count;
  if (strcmp(format, "svg") == 0)
    text_printf(out, "set terminal svg size 760, %.0f background 'white' font 'sans-serif,13'",
                460 * height);
  else if (strcmp(format, "png") == 0)
    text_printf(out, "set terminal pngcairo size 950, %.0f font 'sans,12'", 575 * height);
  else
    text_printf(out, "set terminal pdfcairo size 7in, %.2fin font 'sans,11'", 4.2 * height);
  text_add(out,
           " noenhanced\nset key outside right top Left reverse\nset grid linecolor '#d0d0d0'\n"
           "set border 3\nset tics nomirror\n");
}

/* So that an x lies at the same place in each, whatever their gaps, numbers and legends. */
static void align_panels(Text *out, const Chart *chart, Canvas canvas, Arena *arena) {
  double least = INFINITY, most = -least, legend = 0;
  for (size_t i = 0; i < chart->curves.count; i++) {
    const Curve *const curve = &chart->curves.items[i];
    const char *const title = legend_of(chart, curve, arena);
    legend = fmax(legend, (double)utf8_width(title, strlen(title)));
    for (size_t k = 0; k < curve->marks.count; k++) {
      if (!isfinite(curve->marks.items[k].y)) continue;
      least = fmin(least, curve->marks.items[k].x);
      most = fmax(most, curve->marks.items[k].x);
    }
  }
  const double across = scale_of(&chart->x_unit);
  if (least < most)
    text_printf(out, "set xrange [* < %.17e : %.17e < *]\n", least * across, most * across);
  text_printf(out, "set lmargin %d\n", canvas.format ? AXIS_COLUMNS : NUMBER_COLUMNS);
  if (canvas.format)
    text_printf(out, "set rmargin %.0f\nset key at graph 1.02, 1 left top\n",
                fmin(legend, MOST_LEGEND_COLUMNS) + LEGEND_COLUMNS);
}

static void add_data(Text *out, const Chart *chart, size_t index) {
  const Curve *const curve = &chart->curves.items[index];
  const double across = scale_of(&chart->x_unit),
               up = scale_of(&chart->panels.items[curve->panel].unit);
  text_printf(out, "$curve%zu << END\n", index);
  for (size_t i = 0; i < curve->marks.count; i++) {
    const Mark mark = curve->marks.items[i];
    if (isfinite(mark.y))
      text_printf(out, "%.17g %.17g %.17g %.17g", mark.x * across, mark.y * up, mark.low * up,
                  mark.high * up);
    if (isfinite(mark.y) || (i && isfinite(curve->marks.items[i - 1].y))) text_add_char(out, '\n');
  }
  text_add(out, "END\n");
}

/* `place` counts within its panel, so that a setting looks the same in each. */
static void add_curve(Text *out, const Chart *chart, size_t index, size_t place, bool is_text) {
  /* Okabe and Ito's colours, which people with colour blindness can tell apart. */
  static const char *const PALETTE[COLOURS] = {"#0072b2", "#d55e00", "#009e73", "#cc79a7",
                                               "#e69f00", "#56b4e9", "#000000", "#999999"};
  const Curve *const curve = &chart->curves.items[index];
  text_printf(out, "%s$curve%zu using %s", place ? ", " : "plot ", index,
              curve->sampled                                        ? "1:2:3:4 with yerrorlines"
              : curve->marks.count > MOST_MARKED_POINTS && !is_text ? "1:2 with lines"
                                                                    : "1:2 with linespoints");
  if (!is_text)
    text_printf(out, " linewidth 2 linecolor '%s' dashtype %zu", PALETTE[place % COLOURS],
                place / COLOURS + 1);
  if (!is_text && (curve->sampled || curve->marks.count <= MOST_MARKED_POINTS))
    text_add(out, " pointtype 7 pointsize 0.6");
}

static void add_panel(Text *out, const Chart *chart, size_t panel, Canvas canvas, Arena *arena) {
  if (!canvas.format) add_text_terminal(out, chart, panel, canvas);
  add_y_axis(out, chart, panel, !canvas.format, arena);
  for (size_t i = 0, place = 0; i < chart->curves.count; i++) {
    if (chart->curves.items[i].panel != panel) continue;
    add_curve(out, chart, i, place++, !canvas.format);
    text_add(out, " title ");
    add_quoted(out, legend_of(chart, &chart->curves.items[i], arena));
  }
  text_add(out, "\nunset title\n");
}

void chart_script(Text *out, const Chart *chart, Canvas canvas) {
  Arena arena = {0};
  const bool several = chart->panels.count > 1;
  text_add(out, "set encoding utf8\n");
  if (canvas.format) add_file_terminal(out, chart, canvas.format);
  add_x_axis(out, chart);
  if (chart->plot.log_y) text_add(out, "set logscale y\n");
  if (chart->plot.title) {
    Text title = {0};
    text_add(&title, chart->plot.title);
    add_label(out, "title", &title);
    if (!canvas.format) text_add(out, "set title offset 0, 1\n");
  }
  for (size_t i = 0; i < chart->curves.count; i++) add_data(out, chart, i);
  if (several) align_panels(out, chart, canvas, &arena);
  if (several && canvas.format)
    text_printf(out, "set multiplot layout %zu, 1\n", chart->panels.count);
  for (size_t i = 0; i < chart->panels.count; i++) add_panel(out, chart, i, canvas, &arena);
  if (several && canvas.format) text_add(out, "unset multiplot\n");
  arena_free(&arena);
}
