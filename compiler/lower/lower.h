/* A model's block to its IR. */
#pragma once

#include "compiler/evaluate/evaluate.h"

/* A reference to the model, or a failure that holds each of its faults. */
Value lower_model(const Context *context, const Statement *block, const char *name,
                  size_t declaration);
