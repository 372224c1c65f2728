#include "solver/backend.h"

static const char *refuses_model(const Model *model) {
  (void)model;
  return "it is not written yet";
}

const Backend PRODUCT_FORM_BACKEND = {.id = BACKEND_PRODUCT_FORM, .refuses_model = refuses_model};
