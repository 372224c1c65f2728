#include "solver/structure/stability.h"

Stability cluster_stability(const Model *model, Arena *arena) {
  (void)model;
  (void)arena;
  return (Stability){.verdict = STABILITY_UNKNOWN, .reason = "the test is not written yet"};
}
