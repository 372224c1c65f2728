#include "runtime/cli/picture.h"

#include "compiler/schema.h"

#include <string.h>

Outcome picture_format(Session *session, const char *const *formats, size_t *format) {
  const char *const path = session->arguments.output ? session->arguments.output : "";
  const char *const dot = strrchr(path, '.');
  *format = 0;
  session->keeps_results = false;
  if (!dot || strchr(dot, '/') || word_find(formats, dot + 1, format)) return OUTCOME_OK;
  Text endings = {0};
  text_add(&endings, "the endings are ");
  words_list(&endings, formats, *format, " and ");
  pthread_mutex_lock(&session->watch.lock);
  session_error(session, OUTCOME_BAD_INPUT, endings.data, "cannot draw a `%s` file", dot);
  pthread_mutex_unlock(&session->watch.lock);
  text_free(&endings);
  return OUTCOME_BAD_INPUT;
}

Outcome picture_finish(Session *session, Spec *spec, Outcome outcome) {
  pthread_mutex_lock(&session->watch.lock);
  outcome = outcome_worst(outcome, session_report(session, spec_diagnostics(spec)));
  session->keeps_results = outcome == OUTCOME_OK;
  if (!session->keeps_results) text_truncate(&session->results.output.text, 0);
  pthread_mutex_unlock(&session->watch.lock);
  spec_close(spec);
  return outcome;
}
