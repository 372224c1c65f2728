#include "solver/redundancy/walk.h"

const Layout *component_layout(Component *component, Arena *arena) {
  if (!component->layout) {
    const Layout layout = graph_layout(component->graph, arena);
    component->layout = ARENA_COPY(arena, Layout, &layout, 1);
  }
  return component->layout;
}

void walk_choose(Walk *walk, Arena *arena) {
  /* A method is measured only against more than `worth` moves, and must beat them by its margin:
   * listing connected sets takes as long as using them. */
  static const struct {
    const WalkMethod *method;
    double worth, margin;
  } rivals[] = {{&WALK_UNIFORM, 32, 1},
                {&WALK_ARCS, 32, 1},
                {&WALK_CLASSES, 2000, 1},
                {&WALK_SPARSE, 2000, 2}};
  walk->method = &WALK_COUNTS;
  walk->method->measure(walk, arena);
  for (size_t i = 0; i < COUNT_OF(rivals) && walk->method != &WALK_UNIFORM; i++) {
    Walk rival = *walk;
    rival.method = rivals[i].method;
    const double to_beat = walk->size.moves / rivals[i].margin;
    if (walk->size.moves > rivals[i].worth && rival.method->measure(&rival, arena) &&
        rival.size.moves < to_beat)
      *walk = rival;
  }
}
