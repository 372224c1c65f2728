#include "solver/backend.h"

static const char *refuses_model(const Model *model) {
  (void)model;
  return "it is not written yet";
}

const Backend SKILLS_BACKEND = {.id = BACKEND_REDUNDANCY, .refuses_model = refuses_model};
