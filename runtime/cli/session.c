#include "runtime/cli/session.h"

#include "grammar/parse.h"
#include "support/bytes.h"

#include <errno.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

void session_set_work(Session *session, Interruptible *work) {
  pthread_mutex_lock(&session->watch.lock);
  session->work = work;
  pthread_mutex_unlock(&session->watch.lock);
}

static Text *exchange(const Team *team, const Text *mine) {
  Text *const all = MEMORY_NEW(Text, (size_t)team->size);
  team->exchange(team, mine, all);
  return all;
}

static void free_exchanged(const Team *team, Text *all) {
  for (int rank = 0; rank < team->size; rank++) text_free(&all[rank]);
  free(all);
}

Outcome session_agree(const Session *session, Outcome outcome) {
  if (!session->team) return outcome;
  Text mine = {0};
  text_add_char(&mine, (char)outcome);
  Text *const all = exchange(session->team, &mine);
  for (int rank = 0; rank < session->team->size; rank++)
    outcome = outcome_worst(outcome, (Outcome)all[rank].data[0]);
  free_exchanged(session->team, all);
  text_free(&mine);
  return outcome;
}

void session_share(const Session *session, Text *bytes) {
  if (!session->team) return;
  if (!session_is_leader(session)) text_truncate(bytes, 0);
  Text *const all = exchange(session->team, bytes);
  if (!session_is_leader(session)) text_add_bytes(bytes, all[0].data, all[0].length);
  free_exchanged(session->team, all);
}

void session_say(Session *session, const char *text) {
  if (!*text || !session_is_leader(session)) return;
  watch_erase(&session->watch);
  /* The two streams often share a terminal or a log, where the order matters. */
  if (session->results.output.descriptor == STDOUT_FILENO) output_flush(&session->results.output);
  write_all(STDERR_FILENO, text, strlen(text));
}

Outcome session_report(Session *session, const Diagnostics *diagnostics) {
  Text text = {0};
  diagnostics_render(&text, diagnostics);
  session_say(session, text_string(&text));
  text_free(&text);
  return diagnostics->outcome;
}

Outcome session_error(Session *session, Outcome outcome, const char *help, const char *format,
                      ...) {
  Text message = {0}, text = {0};
  va_list arguments;
  va_start(arguments, format);
  text_vprintf(&message, format, arguments);
  va_end(arguments);
  diagnostic_render(&text, &(Diagnostic){outcome, {0}, NULL, text_string(&message), help});
  session_say(session, text.data);
  text_free(&message);
  text_free(&text);
  return outcome;
}

static bool is_dash(const char *operand) {
  return strcmp(operand, "-") == 0;
}

Outcome session_read_input(Session *session) {
  const StringList operands = session->arguments.operands;
  bool wanted = false;
  for (size_t i = 0; i < operands.count; i++) wanted |= is_dash(operands.items[i]);
  if (!wanted) return OUTCOME_OK;
  const int error =
      session_is_leader(session) ? source_read_bytes(STDIN_FILENO, &session->standard_input) : 0;
  session_share(session, &session->standard_input);
  if (error)
    session_error(session, OUTCOME_BAD_INPUT, NULL, "cannot read standard input: %s",
                  strerror(error));
  return session_agree(session, error ? OUTCOME_BAD_INPUT : OUTCOME_OK);
}

static bool is_operand(const Session *session, const char *path) {
  struct stat file, operand;
  if (stat(path, &file) != 0 || !S_ISREG(file.st_mode)) return false;
  const StringList operands = session->arguments.operands;
  for (size_t i = 0; i < operands.count; i++)
    if (stat(operands.items[i], &operand) == 0 && operand.st_dev == file.st_dev &&
        operand.st_ino == file.st_ino)
      return true;
  return false;
}

Outcome session_open(Session *session, Destination *destination, const char *path) {
  if (path && is_dash(path)) path = NULL;
  Outcome outcome = OUTCOME_OK;
  *destination = (Destination){output_to(-1), path};
  if (session_is_leader(session) && path && is_operand(session, path))
    outcome = session_error(session, OUTCOME_BAD_INPUT, "name another file for the output",
                            "will not write over the spec `%s`", path);
  else if (session_is_leader(session))
    destination->output = path ? output_open(path) : output_to(STDOUT_FILENO);
  if (destination->output.error) outcome = session_close(session, destination, false);
  return session_agree(session, outcome);
}

Outcome session_close(Session *session, Destination *destination, bool keep) {
  Output *const output = &destination->output;
  watch_erase(&session->watch);
  if (keep || !output->target.length)
    output_commit(output);
  else
    output_discard(output);
  const Output ended = *output;
  *output = output_to(-1);
  if (!ended.error) return OUTCOME_OK;
  const char *const cause = ended.error == EPIPE ? "the pipe was closed" : strerror(ended.error);
  if (ended.spool_failed)
    return session_error(session, OUTCOME_BAD_INPUT, "set TMPDIR to a folder with more room",
                         "cannot keep the rows in a temporary file: %s", cause);
  if (destination->path)
    return session_error(session, OUTCOME_BAD_INPUT, NULL, "cannot write `%s`: %s",
                         destination->path, cause);
  return session_error(session, OUTCOME_BAD_INPUT, NULL, "cannot write to standard output: %s",
                       cause);
}

SpecRequest session_request(const Session *session, const char *operand, bool one_of_several) {
  SpecRequest request = session->arguments.request;
  request.path = operand;
  request.optional_definitions = one_of_several;
  if (is_dash(operand)) {
    request.path = "<stdin>";
    request.bytes = text_string(&session->standard_input);
    request.size = session->standard_input.length;
  }
  return request;
}
