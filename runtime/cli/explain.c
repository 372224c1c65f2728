#include "runtime/cli/session.h"

static Outcome run(Session *session) {
  const SpecRequest request = session_request(session, session->arguments.operands.items[0], false);
  Spec *const spec = spec_open(&request);
  Text *const out = &session->results.output.text;
  Outcome outcome = spec_diagnostics(spec)->outcome;
  if (outcome == OUTCOME_OK) outcome = spec_explain(spec, out);
  pthread_mutex_lock(&session->watch.lock);
  session->keeps_results = out->length > 0;
  outcome = outcome_worst(outcome, session_report(session, spec_diagnostics(spec)));
  pthread_mutex_unlock(&session->watch.lock);
  spec_close(spec);
  return outcome;
}

const Command EXPLAIN_COMMAND = {
    "explain",
    "FILE",
    "show the models, the methods chosen and their cost",
    "Shows each model as compiled, the back end and method that would solve it, why,\n"
    "and the expected cost. In a sweep, it describes the first point, and in a search\n"
    "an early value at which the models are stable.",
    FLAGS_SOLVING | FLAGS_REPORT | FLAGS_OUTPUT,
    run};
