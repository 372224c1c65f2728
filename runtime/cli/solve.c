#include "runtime/cli/definitions.h"
#include "runtime/output/failures.h"
#include "runtime/output/trace.h"
#include "runtime/output/writer.h"

#include <string.h>
#include <unistd.h>

typedef struct Solving Solving;

typedef struct {
  PointSink sink;
  Solving *solving;
} Relay;

struct Solving {
  Interruptible work;
  Session *session;
  Writer *writer; /* made for the first file, whose options may choose the format */
  Format format;
  const char *path;  /* of the file in hand; NULL between files */
  Failures failures; /* of the file in hand */
  Text messages;     /* for standard error */
  TraceWriter trace;
  const char *trace_path; /* while it is open */
  bool any_refused;
  bool *used_definitions;
};

static bool take(PointSink *sink, const Point *point) {
  Solving *const solving = ((Relay *)sink)->solving;
  Session *const session = solving->session;
  pthread_mutex_lock(&session->watch.lock);
  if (solving->format == FORMAT_JSON && session->watch.progress_is_shown && isatty(STDOUT_FILENO)) {
    watch_erase(&session->watch);
    session->watch.label = NULL; /* the rows themselves now show the progress */
  }
  failures_take(&solving->failures, point);
  if (point->total == 1 && point->status == POINT_OK && !point->values.count &&
      !point->checks.count)
    diagnostic_render(&solving->messages,
                      &(Diagnostic){.path = solving->path,
                                    .message = "the spec has no model, `report` or `expect`"});
  solving->any_refused |= point->outcome >= OUTCOME_BAD_INPUT;
  session->keeps_results |=
      point->outcome < OUTCOME_BAD_INPUT || point->status == POINT_UNCONVERGED;
  const bool go_on =
      !session_is_leader(session) || solving->writer->sink.take(&solving->writer->sink, point);
  session->watch.done++;
  pthread_mutex_unlock(&session->watch.lock);
  return go_on;
}

/* These five want the lock. */

static void begin_file(Solving *solving, const char *path, const Options *options) {
  Output *const output = &solving->session->results.output;
  const bool several = solving->session->arguments.operands.count > 1;
  if (!solving->writer) {
    solving->format = options->format;
    solving->writer = writer_new(options->format, output, several);
  }
  solving->writer->begin_file(solving->writer, path,
                              (NumberStyle){options->digits, options->exact});
  solving->path = path;
}

static void end_file(Solving *solving, const char *status, const char *error) {
  Session *const session = solving->session;
  watch_erase(&session->watch);
  session->watch.label = NULL;
  solving->writer->end_file(solving->writer, status, error);
  solving->path = NULL;
  if (solving->format == FORMAT_TABLE) output_flush(&session->results.output);
  failures_finish(&solving->failures);
  text_add(&solving->messages, text_string(&solving->failures.messages));
  /* A table shows them itself. */
  if (solving->format != FORMAT_TABLE || session->results.path)
    text_add(&solving->messages, text_string(&solving->failures.expectations));
  failures_free(&solving->failures);
}

/* Messages wait for the end of a table or a document, so as not to land in the middle of it. */
static void say_messages(Solving *solving) {
  session_say(solving->session, text_string(&solving->messages));
  text_free(&solving->messages);
}

static void finish(Solving *solving) {
  if (solving->writer) solving->writer->finish(solving->writer);
  solving->session->work_is_done = true;
  say_messages(solving);
}

static void wrap_up(Interruptible *work) {
  Solving *const solving = (Solving *)work;
  const Watch *const watch = &solving->session->watch;
  const bool in_sweep = solving->path && watch->total > 1;
  if (solving->path) end_file(solving, "interrupted", "interrupted by Ctrl-C");
  text_add(&solving->messages, "qm: interrupted");
  if (in_sweep)
    text_printf(&solving->messages, " after %zu of %zu points", watch->done, watch->total);
  text_add_char(&solving->messages, '\n');
  finish(solving);
}

static Outcome close_trace(Solving *solving) {
  Session *const session = solving->session;
  if (!solving->trace_path) return OUTCOME_OK;
  pthread_mutex_lock(&session->watch.lock);
  const Outcome outcome = session_close(session, &session->side, solving->trace.runs > 0);
  if (!solving->trace.runs)
    session_error(session, OUTCOME_OK,
                  solving->any_refused ? NULL : "`--backend simulation` forces it",
                  "`%s` was not written, since nothing was simulated", solving->trace_path);
  pthread_mutex_unlock(&session->watch.lock);
  solving->trace_path = NULL;
  return outcome;
}

/* Specs that name the same file share it. */
static Outcome open_trace(Solving *solving, const char *path) {
  Session *const session = solving->session;
  if (!path || (solving->trace_path && strcmp(path, solving->trace_path) == 0)) return OUTCOME_OK;
  path = arena_string(&session->arena, path);
  Outcome outcome = session_agree(session, close_trace(solving));
  if (outcome == OUTCOME_OK) outcome = session_open(session, &session->side, path);
  if (outcome == OUTCOME_OK) solving->trace_path = path;
  solving->trace = trace_writer(&session->side.output);
  return outcome;
}

static void refuse_file(Solving *solving, const Diagnostics *diagnostics, Outcome outcome) {
  const char *error = first_error(diagnostics);
  if (!error) error = "another rank cannot read the spec, or its trace cannot be written";
  if (diagnostics->outcome == OUTCOME_OK && solving->session->team)
    text_printf(&solving->messages, "qm: error: %s\n", error);
  end_file(solving, refusal_status(outcome), error);
}

static Outcome solve_file(Solving *solving, const char *operand) {
  Session *const session = solving->session;
  SpecRequest request = session_request(session, operand, session->arguments.operands.count > 1);
  request.marks_invalid_rows = true;
  Spec *const spec = spec_open(&request);
  const Options *const options = spec_options(spec);
  definitions_mark_used(session, spec, solving->used_definitions);
  Outcome outcome = session_agree(session, spec_diagnostics(spec)->outcome);
  if (outcome == OUTCOME_OK) outcome = open_trace(solving, options->trace);
  const bool runs = outcome == OUTCOME_OK;

  pthread_mutex_lock(&session->watch.lock);
  diagnostics_render(&solving->messages, spec_diagnostics(spec));
  begin_file(solving, request.path, options);
  pthread_mutex_unlock(&session->watch.lock);
  if (runs) {
    watch_begin_work(&session->watch, request.path, "points", spec_point_count(spec));
    const RunSettings settings = {.team = session->team,
                                  .trace = options->trace ? &solving->trace.sink : NULL};
    outcome = spec_run(spec, &settings, &(Relay){{take}, solving}.sink);
  }

  pthread_mutex_lock(&session->watch.lock);
  const Failures *const failures = &solving->failures;
  if (!runs)
    refuse_file(solving, spec_diagnostics(spec), outcome);
  else
    end_file(solving, POINT_STATUS_NAMES[failures->status], failures->error.data);
  if (solving->format == FORMAT_TABLE) say_messages(solving);
  pthread_mutex_unlock(&session->watch.lock);
  spec_close(spec);
  return outcome;
}

static Outcome run(Session *session) {
  const StringList operands = session->arguments.operands;
  Solving solving = {.work = {wrap_up}, .session = session};
  solving.used_definitions =
      ARENA_NEW(&session->arena, bool, session->arguments.request.definitions.count);
  session->keeps_results = false;
  session_set_work(session, &solving.work);

  Outcome outcome = OUTCOME_OK;
  bool writable = true;
  for (size_t i = 0; writable && i < operands.count; i++) {
    outcome = outcome_worst(outcome, solve_file(&solving, operands.items[i]));
    const Outcome writing = session->results.output.error ? OUTCOME_BAD_INPUT : OUTCOME_OK;
    writable = session_agree(session, writing) == OUTCOME_OK;
  }

  pthread_mutex_lock(&session->watch.lock);
  finish(&solving);
  if (writable)
    outcome = outcome_worst(outcome, definitions_report_unused(session, solving.used_definitions));
  pthread_mutex_unlock(&session->watch.lock);
  return outcome_worst(outcome, close_trace(&solving));
}

const Command SOLVE_COMMAND = {
    "solve",
    "FILE...",
    "print the values and check the expectations",
    "Solves each spec, prints its reports, or else its standard metrics, and checks\n"
    "its expectations. The file `-` is standard input. Ctrl-C keeps the finished\n"
    "rows of a sweep.",
    FLAGS_SOLVING | FLAGS_REPORT | FLAGS_RESULTS | FLAGS_OUTPUT,
    run};
