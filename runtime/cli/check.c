#include "runtime/cli/library.h"

static void take(Library *library, const SpecResult *result) {
  session_say(library->session, result->messages);
}

static Outcome finish(Library *library, size_t not_run) {
  Text *const out = &library->session->results.output.text;
  const size_t count = library->passed + library->failed;
  text_printf(out, "%zu spec%s checked, ", count, count == 1 ? "" : "s");
  if (library->failed)
    text_printf(out, "%zu with errors", library->failed);
  else
    text_add(out, "no errors");
  if (not_run) text_printf(out, "; interrupted with %zu to go", not_run);
  text_add_char(out, '\n');
  return OUTCOME_OK;
}

static Outcome run(Session *session) {
  Library library = {.session = session, .shard = {0, 1}, .take = take, .finish = finish};
  return library_run(&library);
}

const Command CHECK_COMMAND = {
    "check",
    "PATH...",
    "compile only",
    "Compiles each file, and every .qm file below each folder, and reports errors.\n"
    "It solves nothing, so it does not find that a model is unstable.",
    FLAGS_SOLVING | FLAGS_REPORT,
    run};
