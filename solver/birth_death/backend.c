#include "solver/backend.h"

static const char *refuses_model(const Model *model) {
  (void)model;
  return "it is not written yet";
}

const Backend BIRTH_DEATH_BACKEND = {.id = BACKEND_BIRTH_DEATH, .refuses_model = refuses_model};
