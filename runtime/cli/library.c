#include "runtime/cli/library.h"

#include "runtime/cli/definitions.h"
#include "runtime/cli/find_specs.h"
#include "runtime/output/failures.h"
#include "support/bytes.h"
#include "support/clock.h"
#include "support/ordered_work.h"

#include <stdlib.h>

typedef struct {
  OrderedWork work;
  Library *library;
  StringList paths;
  bool several; /* in the whole library, whatever this shard has */
  bool *used_definitions;
  Outcome outcome;
} Batch;

typedef struct {
  PointSink sink;
  Failures failures;
} Tally;

static size_t definition_count(const Batch *batch) {
  return batch->library->session->arguments.request.definitions.count;
}

static bool take_point(PointSink *sink, const Point *point) {
  failures_take(&((Tally *)sink)->failures, point);
  return true;
}

static void pack_result(Text *out, const SpecResult *result, const bool *used, size_t used_count) {
  BYTES_PUT(out, result->outcome);
  BYTES_PUT(out, result->seconds);
  BYTES_PUT(out, result->expectations);
  const char *const strings[] = {result->path, result->status, result->error, result->unmet,
                                 result->messages};
  for (size_t i = 0; i < COUNT_OF(strings); i++)
    bytes_put_string(out, strings[i] ? strings[i] : "");
  for (size_t i = 0; i < used_count; i++) text_add_char(out, (char)(!used || used[i]));
}

static SpecResult unpack_result(const Text *bytes, bool *used, size_t used_count) {
  ByteReader reader = {bytes->data};
  SpecResult result;
  BYTES_GET(&reader, result.outcome);
  BYTES_GET(&reader, result.seconds);
  BYTES_GET(&reader, result.expectations);
  const char **const strings[] = {&result.path, &result.status, &result.error, &result.unmet,
                                  &result.messages};
  for (size_t i = 0; i < COUNT_OF(strings); i++) *strings[i] = bytes_get_string(&reader);
  for (size_t i = 0; i < used_count; i++) used[i] |= reader.next[i] != 0;
  return result;
}

static void run_spec(const Batch *batch, const SpecRequest *request, Text *out) {
  const double start = clock_seconds();
  Spec *const spec = spec_open(request);
  bool *const used = MEMORY_NEW(bool, definition_count(batch));
  definitions_mark_used(batch->library->session, spec, used);
  const Diagnostics *const diagnostics = spec_diagnostics(spec);
  SpecResult result = {request->path, diagnostics->outcome,
                       .status = refusal_status(diagnostics->outcome),
                       .error = first_error(diagnostics)};
  Tally tally = {{take_point}};
  Failures *const failures = &tally.failures;
  diagnostics_render(&failures->messages, diagnostics);
  if (result.outcome == OUTCOME_OK) {
    /* The threads go to the specs, or else to the one spec. */
    const RunSettings settings = {.threads = batch->paths.count > 1 ? 1 : 0, .checks_only = true};
    if (batch->library->solves) result.outcome = spec_run(spec, &settings, &tally.sink);
    failures_finish(failures);
    result.status = POINT_STATUS_NAMES[failures->status];
    result.error = failures->error.data;
  }
  for (size_t i = 0; i < COUNT_OF(failures->checks); i++)
    result.expectations += failures->checks[i];
  result.unmet = failures->expectations.data;
  result.messages = failures->messages.data;
  result.seconds = clock_seconds() - start;
  pack_result(out, &result, used, definition_count(batch));
  failures_free(failures);
  free(used);
  spec_close(spec);
}

static void pack_exhaustion(const Batch *batch, const char *path, Text *out) {
  const Diagnostic diagnostic = {OUTCOME_UNSOLVABLE, .path = path, .message = "out of memory"};
  Text message = {0};
  diagnostic_render(&message, &diagnostic);
  const SpecResult result = {path, diagnostic.outcome, .status = refusal_status(diagnostic.outcome),
                             .error = diagnostic.message, .messages = message.data};
  text_truncate(out, 0);
  pack_result(out, &result, NULL, definition_count(batch));
  text_free(&message);
}

static void produce(OrderedWork *work, size_t task, int worker, Text *out) {
  (void)worker;
  const Batch *const batch = (const Batch *)work;
  const SpecRequest request =
      session_request(batch->library->session, batch->paths.items[task], batch->several);
  real_prepare_thread();
  /* A spec that asks for too much at once fails alone, though what it held is lost. */
  jmp_buf guard;
  if (setjmp(guard) == 0) {
    memory_guard(&guard);
    run_spec(batch, &request, out);
    memory_guard(NULL);
  } else {
    memory_guard(NULL);
    pack_exhaustion(batch, request.path, out);
  }
}

static bool consume(OrderedWork *work, size_t task, const Text *bytes) {
  Batch *const batch = (Batch *)work;
  Library *const library = batch->library;
  Watch *const watch = &library->session->watch;
  const SpecResult result = unpack_result(bytes, batch->used_definitions, definition_count(batch));
  batch->outcome = outcome_worst(batch->outcome, result.outcome);
  pthread_mutex_lock(&watch->lock);
  library->passed += result.outcome == OUTCOME_OK;
  library->failed += result.outcome != OUTCOME_OK;
  library->take(library, &result);
  watch->done = task + 1;
  watch->label = watch->done < work->count ? batch->paths.items[watch->done] : NULL;
  const bool go_on = output_pump(&library->session->results.output);
  pthread_mutex_unlock(&watch->lock);
  return go_on;
}

/* The leader's list holds for all, so that the ranks cannot disagree about it. */
static StringList find_shared_specs(Session *session) {
  StringList paths = {0};
  if (session_is_leader(session)) paths = find_specs(&session->arena, session->arguments.operands);
  if (!session->team) return paths;
  Text bytes = {0};
  for (size_t i = 0; i < paths.count; i++) bytes_put_string(&bytes, paths.items[i]);
  session_share(session, &bytes);
  paths.count = 0;
  for (ByteReader reader = {bytes.data}; bytes.length && reader.next < bytes.data + bytes.length;)
    LIST_PUSH(&session->arena, paths, arena_string(&session->arena, bytes_get_string(&reader)));
  text_free(&bytes);
  return paths;
}

static void wrap_up(Interruptible *work) {
  Library *const library = (Library *)work;
  const Watch *const watch = &library->session->watch;
  library->finish(library, watch->total - watch->done);
}

Outcome library_run(Library *library) {
  Session *const session = library->session;
  const StringList found = find_shared_specs(session), operands = session->arguments.operands;
  if (!found.count)
    return session_error(session, OUTCOME_BAD_INPUT, "a spec's name ends in .qm",
                         "no spec was found in `%s`%s", operands.items[0],
                         operands.count > 1 ? " or the other folders" : "");
  Batch batch = {.library = library, .several = found.count > 1};
  for (size_t i = library->shard.index; i < found.count; i += library->shard.count)
    LIST_PUSH(&session->arena, batch.paths, found.items[i]);
  batch.used_definitions = ARENA_NEW(&session->arena, bool, definition_count(&batch));
  batch.work = (OrderedWork){batch.paths.count, session->arguments.options.threads, session->team,
                             produce, consume};
  watch_begin_work(&session->watch, batch.paths.count ? batch.paths.items[0] : NULL, "specs",
                   batch.paths.count);
  library->work.wrap_up = wrap_up;
  session_set_work(session, &library->work);

  ordered_work_run(&batch.work);

  pthread_mutex_lock(&session->watch.lock);
  session->work_is_done = true;
  session->watch.label = NULL;
  const size_t not_run = batch.paths.count - session->watch.done;
  if (library->shard.count == 1 && !not_run)
    batch.outcome =
        outcome_worst(batch.outcome, definitions_report_unused(session, batch.used_definitions));
  batch.outcome = outcome_worst(batch.outcome, library->finish(library, not_run));
  pthread_mutex_unlock(&session->watch.lock);
  return batch.outcome;
}
