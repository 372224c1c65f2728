/* Adds agents to a help desk until 80% of calls are answered within 20 seconds. */
#include <qm.h>
#include <stdio.h>
#include <string.h>

static const char SPEC[] = "param agents = 1\n"
                           "queue desk { arrivals = 200/h; service = 3 min; servers = agents }\n"
                           "report answered = service_level(desk, 20 s)\n";

int main(void) {
  qm_spec *spec;
  qm_status status = qm_compile("desk.qm", SPEC, strlen(SPEC), &spec);
  for (int agents = 1; status == QM_OK; agents++) {
    char text[16];
    snprintf(text, sizeof text, "%d", agents);
    status = qm_set_param(spec, "agents", text);
    /* With too few agents the queue is unstable, and there is no value. */
    if (status != QM_OK || qm_solve(spec) != QM_OK) continue;
    const qm_value *answered = qm_value_named(spec, 0, "answered");
    if (answered->low < 0.8) continue;
    printf("%d agents answer %s of the calls in time\n", agents, answered->text);
    break;
  }
  fputs(qm_diagnostics(spec), stderr);
  qm_free(spec);
  return (int)status;
}
