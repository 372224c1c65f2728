#include "runtime/output/plot/script.h"

#include "grammar/unicode.h"

#include <ctype.h>
#include <limits.h>
#include <math.h>
#include <string.h>

enum { MOST_MARKED_POINTS = 30, MOST_NAMES_ON_AXIS = 3, COLOURS = 8 };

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

/* Curves of several dimensions each have their own unit, named in the legend. */
static const UnitChoice *unit_for(const Chart *chart, const Curve *curve) {
  for (size_t i = 0; chart->y_unit.mixed; i++)
    if (chart->curves.items[i].unit.time_power == curve->unit.time_power)
      return &chart->curves.items[i].unit;
  return &chart->y_unit;
}

static void add_label(Text *out, const char *what, Text *label) {
  text_printf(out, "set %s ", what);
  add_quoted(out, text_string(label));
  text_add_char(out, '\n');
  text_free(label);
}

/* Returns how many different ys there are. */
static size_t add_axes(Text *out, const Chart *chart) {
  Text label = {0};
  text_add(&label, chart->x_name);
  add_unit_of(&label, &chart->x_unit);
  add_label(out, "xlabel", &label);
  size_t quantities = 0;
  for (; quantities < chart->curves.count; quantities++)
    if (strcmp(chart->curves.items[quantities].setting, chart->curves.items->setting) != 0) break;
  for (size_t i = 0; i < quantities && quantities <= MOST_NAMES_ON_AXIS; i++)
    text_printf(&label, "%s%s", i ? ", " : "", chart->curves.items[i].quantity);
  if (!label.length) text_add(&label, "value");
  add_unit_of(&label, &chart->y_unit);
  add_label(out, "ylabel", &label);
  if (chart->plot.title) {
    text_add(&label, chart->plot.title);
    add_label(out, "title", &label);
  }
  if (chart->plot.log_x) text_add(out, "set logscale x\n");
  if (chart->plot.log_y) text_add(out, "set logscale y\n");
  for (size_t i = 0; i < chart->x_words.count; i++) {
    text_add(out, i ? "set xtics add (" : "set offsets 0.3, 0.3\nset xtics (");
    add_quoted(out, chart->x_words.items[i]);
    text_printf(out, " %zu)\n", i + 1);
  }
  return quantities;
}

static void add_terminal(Text *out, Canvas canvas, size_t curves) {
  text_add(out, "set encoding utf8\n");
  if (!canvas.format) {
    text_printf(out,
                "set terminal dumb size %d, %d noenhanced nofeed\nset key below\nset tics nomirror "
                "scale 0.5\n",
                canvas.columns, canvas.rows + (int)fmin((double)curves, canvas.rows));
    text_add(out, "set errorbars small\n"); /* the legend's caps would cover the x axis's name */
    return;
  }
  text_add(out, strcmp(canvas.format, "svg") == 0
                    ? "set terminal svg size 760, 460 background 'white' font 'sans-serif,13'"
                : strcmp(canvas.format, "png") == 0
                    ? "set terminal pngcairo size 950, 575 font 'sans,12'"
                    : "set terminal pdfcairo size 7in, 4.2in font 'sans,11'");
  text_add(out,
           " noenhanced\nset key outside right top Left reverse\nset grid linecolor '#d0d0d0'\n"
           "set border 3\nset tics nomirror\n");
}

static void add_data(Text *out, const Chart *chart, size_t index) {
  const Curve *const curve = &chart->curves.items[index];
  const double across = scale_of(&chart->x_unit), up = scale_of(unit_for(chart, curve));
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

static void add_curve(Text *out, const Chart *chart, size_t index, size_t quantities,
                      bool is_text) {
  /* Okabe and Ito's colours, which people with colour blindness can tell apart. */
  static const char *const PALETTE[COLOURS] = {"#0072b2", "#d55e00", "#009e73", "#cc79a7",
                                               "#e69f00", "#56b4e9", "#000000", "#999999"};
  const Curve *const curve = &chart->curves.items[index];
  Text title = {0};
  if (quantities > 1 || !*curve->setting) text_add(&title, curve->quantity);
  if (chart->y_unit.mixed) add_unit_of(&title, unit_for(chart, curve));
  if (*curve->setting) text_printf(&title, "%s%s", title.length ? ", " : "", curve->setting);
  if (curve->unbounded)
    text_printf(&title, " (no bounds at %zu point%s)", curve->unbounded,
                curve->unbounded > 1 ? "s" : "");
  text_printf(out, "%s$curve%zu using %s", index ? ", " : "plot ", index,
              curve->sampled                                        ? "1:2:3:4 with yerrorlines"
              : curve->marks.count > MOST_MARKED_POINTS && !is_text ? "1:2 with lines"
                                                                    : "1:2 with linespoints");
  if (!is_text)
    text_printf(out, " linewidth 2 linecolor '%s' dashtype %zu", PALETTE[index % COLOURS],
                index / COLOURS + 1);
  if (!is_text && (curve->sampled || curve->marks.count <= MOST_MARKED_POINTS))
    text_add(out, " pointtype 7 pointsize 0.6");
  text_add(out, " title ");
  add_quoted(out, text_string(&title));
  text_free(&title);
}

void chart_script(Text *out, const Chart *chart, Canvas canvas) {
  add_terminal(out, canvas, chart->curves.count);
  const size_t quantities = add_axes(out, chart);
  for (size_t i = 0; i < chart->curves.count; i++) add_data(out, chart, i);
  for (size_t i = 0; i < chart->curves.count; i++)
    add_curve(out, chart, i, quantities, !canvas.format);
  text_add_char(out, '\n');
}
