#include "runtime/output/trace.h"

#include "runtime/output/csv_field.h"
#include "runtime/output/figure_text.h"

#include <float.h>
#include <string.h>

static void begin(TraceSink *sink, const char *model, const char *const *stations, size_t count) {
  TraceWriter *const trace = (TraceWriter *)sink;
  Text *const out = &trace->output->text, name = {0};
  trace->stations = count;
  if (trace->runs++) text_add(out, CSV_LINE_END);
  text_add(out, "event,time");
  for (size_t i = 0; i < count; i++) {
    text_truncate(&name, 0);
    if (count > 1 || strcmp(model, stations[i]) != 0) text_printf(&name, "%s.", model);
    text_add(&name, stations[i]);
    text_add_char(out, ',');
    csv_add_text(out, name.data);
  }
  text_add(out, CSV_LINE_END);
  text_free(&name);
}

static void row(TraceSink *sink, uint64_t event, double time, const int64_t *jobs) {
  const TraceWriter *const trace = (const TraceWriter *)sink;
  if (trace->output->descriptor < 0 || !output_pump(trace->output)) return;
  Text *const out = &trace->output->text;
  text_add_integer(out, (int64_t)event);
  text_add_char(out, ',');
  add_double(out, time, DBL_DECIMAL_DIG);
  for (size_t i = 0; i < trace->stations; i++) {
    text_add_char(out, ',');
    text_add_integer(out, jobs[i]);
  }
  text_add(out, CSV_LINE_END);
}

TraceWriter trace_writer(Output *output) {
  return (TraceWriter){.sink = {begin, row}, .output = output};
}
