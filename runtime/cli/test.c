#include "grammar/unicode.h"
#include "runtime/cli/library.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
  Library library;
  JUnit junit;
} Testing;

static void take(Library *library, const SpecResult *result) {
  Testing *const testing = (Testing *)library;
  Session *const session = library->session;
  Text *const out = &session->results.output.text;
  if (session->arguments.junit) junit_add(&testing->junit, result);
  text_add(out, result->outcome == OUTCOME_OK ? "pass  " : "FAIL  ");
  utf8_add_printable(out, result->path, strlen(result->path));
  if (result->outcome > OUTCOME_EXPECTATION_FAILED)
    text_printf(out, " (%s)\n", result->status);
  else
    text_printf(out, " (%zu expectation%s)\n", result->expectations,
                result->expectations == 1 ? "" : "s");
  text_add(out, result->unmet);
  session_say(session, result->messages);
  watch_erase(&session->watch);
  output_flush(&session->results.output);
}

static Outcome finish(Library *library, size_t not_run) {
  Session *const session = library->session;
  Outcome outcome = OUTCOME_OK;
  if (session->arguments.junit) {
    junit_finish(&((Testing *)library)->junit, &session->side.output);
    /* A part of the results would pass for the whole. */
    outcome = session_close(session, &session->side, not_run == 0);
  }
  Text *const out = &session->results.output.text;
  if (not_run) text_printf(out, "interrupted: %zu not run\n", not_run);
  text_printf(out, "%zu passed, %zu failed\n", library->passed, library->failed);
  return outcome;
}

static bool parse_shard(const char *text, Shard *shard) {
  if (strspn(text, "0123456789/") != strlen(text)) return false;
  char *end;
  const size_t index = strtoul(text, &end, 10);
  if (*end != '/') return false;
  *shard = (Shard){index - 1, strtoul(end + 1, &end, 10)};
  return !*end && index >= 1 && index <= shard->count && shard->count <= INT32_MAX;
}

static Outcome run(Session *session) {
  const Arguments *const arguments = &session->arguments;
  Testing testing = {
      {.session = session, .solves = true, .shard = {0, 1}, .take = take, .finish = finish}};
  if (arguments->shard && !parse_shard(arguments->shard, &testing.library.shard))
    return session_error(session, OUTCOME_BAD_INPUT, "the second of four shares is `--shard 2/4`",
                         "`--shard` takes I/N with 1 <= I <= N, not `%s`", arguments->shard);
  Outcome outcome =
      arguments->junit ? session_open(session, &session->side, arguments->junit) : OUTCOME_OK;
  if (outcome == OUTCOME_OK) outcome = library_run(&testing.library);
  return outcome_worst(outcome, session_close(session, &session->side, false));
}

const Command TEST_COMMAND = {
    "test",
    "PATH...",
    "run every spec below the paths, in parallel",
    "Runs each file, and every .qm file below each folder, in parallel. A spec passes\n"
    "if it can be solved and all of its expectations hold. The last line is\n"
    "`N passed, N failed`. Finding no spec is an error.",
    FLAGS_SOLVING | FLAGS_TEST,
    run};
