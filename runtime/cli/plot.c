#include "runtime/cli/gnuplot.h"
#include "runtime/cli/picture.h"
#include "runtime/output/failures.h"
#include "runtime/output/plot/script.h"

#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

enum { COLUMNS = 80, FEWEST_COLUMNS = 40, MOST_COLUMNS = 140, ROWS = 24, MOST_CURVES = 64 };

typedef struct {
  PointSink sink;
  Session *session;
  Chart chart;
  Failures failures;
  Outcome outcome;
} Plotting;

static bool take(PointSink *sink, const Point *point) {
  Plotting *const plotting = (Plotting *)sink;
  Watch *const watch = &plotting->session->watch;
  chart_take(&plotting->chart, point);
  failures_take(&plotting->failures, point);
  /* A point with no value is a gap; only bad input spoils the whole plot. */
  if (point->status == POINT_INVALID) plotting->outcome = OUTCOME_BAD_INPUT;
  pthread_mutex_lock(&watch->lock);
  watch->done++;
  pthread_mutex_unlock(&watch->lock);
  return plotting->outcome == OUTCOME_OK && plotting->chart.curves.count <= MOST_CURVES;
}

static Canvas canvas_for(const Session *session, const char *format) {
  Canvas canvas = {format, COLUMNS, ROWS};
  struct winsize size;
  if (!session->results.path && ioctl(STDOUT_FILENO, TIOCGWINSZ, &size) == 0 &&
      size.ws_col >= FEWEST_COLUMNS)
    canvas.columns = size.ws_col < MOST_COLUMNS ? size.ws_col : MOST_COLUMNS;
  return canvas;
}

/* With the lock. */
static Outcome judge(const Plotting *plotting) {
  Session *const session = plotting->session;
  const Chart *const chart = &plotting->chart;
  session_say(session, text_string(&plotting->failures.messages));
  if (plotting->outcome != OUTCOME_OK) return plotting->outcome;
  if (chart->curves.count > MOST_CURVES)
    return session_error(session, OUTCOME_BAD_INPUT, "sweep fewer values, or fix a param with -D",
                         "this plot would have more than %d curves", MOST_CURVES);
  if (chart->undrawable)
    session_error(session, OUTCOME_OK,
                  chart->plot.log_x || chart->plot.log_y
                      ? "a logarithmic axis needs positive numbers within 1e±308"
                      : "an axis shows numbers within 1e±308, and neither `inf` nor a string",
                  "%zu %s left out, since the axes cannot show %s", chart->undrawable,
                  chart->undrawable == 1 ? "value is" : "values are",
                  chart->undrawable == 1 ? "it" : "them");
  if (chart->drawn) return OUTCOME_OK;
  return session_error(session,
                       chart->x_name && !chart->curves.count &&
                               plotting->failures.status == POINT_OK
                           ? OUTCOME_BAD_INPUT
                           : OUTCOME_UNSOLVABLE,
                       "`qm solve` shows each point", "no point has a value to plot");
}

/* gnuplot pads its text with spaces and empty lines, and ends a panel with a form feed. */
static void tidy(Text *picture) {
  Text tidied = {0};
  for (const char *line = text_string(picture); *line; line += *line == '\n') {
    const size_t length = strcspn(line, "\n");
    size_t used = length;
    while (used && (line[used - 1] == ' ' || line[used - 1] == '\f')) used--;
    text_add_bytes(&tidied, line, used);
    if (used || memchr(line, '\f', length)) text_add_char(&tidied, '\n');
    line += length;
  }
  text_free(picture);
  *picture = tidied;
}

static Outcome draw(Session *session, const Chart *chart, const char *format) {
  Text script = {0}, error = {0};
  chart_script(&script, chart, canvas_for(session, format));
  Outcome outcome = OUTCOME_OK;
  if (!gnuplot_run(&script, &session->watch.old_mask, &session->results.output.text, &error)) {
    pthread_mutex_lock(&session->watch.lock);
    outcome = session_error(session, OUTCOME_BAD_INPUT, NULL, "%s", text_string(&error));
    pthread_mutex_unlock(&session->watch.lock);
  }
  if (!format) tidy(&session->results.output.text);
  text_free(&script);
  text_free(&error);
  return outcome;
}

static Outcome run(Session *session) {
  static const char *const FORMATS[] = {"txt", "svg", "png", "pdf", NULL};
  size_t format;
  Outcome outcome = picture_format(session, FORMATS, &format);
  if (outcome != OUTCOME_OK) return outcome;
  const SpecRequest request = session_request(session, session->arguments.operands.items[0], false);
  Spec *const spec = spec_open(&request);
  Plotting plotting = {{take}, session};
  const bool found = spec_diagnostics(spec)->outcome == OUTCOME_OK &&
                     spec_find_plot(spec, session->arguments.plot, &plotting.chart.plot);
  outcome = session_agree(session, found ? OUTCOME_OK : spec_diagnostics(spec)->outcome);
  if (outcome != OUTCOME_OK) return picture_finish(session, spec, outcome);
  watch_begin_work(&session->watch, request.path, "points", spec_point_count(spec));
  const Outcome solving = spec_run(
      spec, &(RunSettings){.team = session->team, .plot = &plotting.chart.plot}, &plotting.sink);
  failures_finish(&plotting.failures);
  chart_finish(&plotting.chart);
  pthread_mutex_lock(&session->watch.lock);
  watch_erase(&session->watch);
  session->watch.label = NULL;
  outcome = judge(&plotting);
  pthread_mutex_unlock(&session->watch.lock);
  if (outcome == OUTCOME_OK && session_is_leader(session))
    outcome = draw(session, &plotting.chart, format ? FORMATS[format] : NULL);
  failures_free(&plotting.failures);
  arena_free(&plotting.chart.arena);
  return outcome_worst(picture_finish(session, spec, outcome), solving);
}

const Command PLOT_COMMAND = {
    "plot",
    "FILE",
    "plot a sweep, in the terminal or as SVG, PNG or PDF",
    "Draws the spec's first `plot` block, or else its reports against its first\n"
    "sweep, with gnuplot. It draws in the terminal, unless -o names a .svg, .png or\n"
    ".pdf file.",
    FLAGS_SOLVING | FLAGS_REPORT | FLAGS_OUTPUT | FLAGS_PLOT,
    run};
