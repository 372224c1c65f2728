/* Graphviz's libraries, loaded only when a picture is wanted: linking them would triple the time
 * that every other command takes to start. They are not thread-safe. */
#pragma once

#include "support/text.h"

#include <gvc.h>
#include <stdbool.h>

// clang-format off
#define GRAPHVIZ_FUNCTIONS(X) \
  X(agopen) X(agclose) X(agsubg) X(agnode) X(agedge) X(agsafeset) X(agget) X(agwrite) X(agseterr) \
  X(gvContext) X(gvFreeContext) X(gvLayout) X(gvFreeLayout) X(gvRender)
// clang-format on

typedef struct {
#define GRAPHVIZ_MEMBER(name) __typeof__(name) *(name);
  GRAPHVIZ_FUNCTIONS(GRAPHVIZ_MEMBER)
#undef GRAPHVIZ_MEMBER
} Graphviz;

bool graphviz_load(Graphviz *graphviz, Text *error);
