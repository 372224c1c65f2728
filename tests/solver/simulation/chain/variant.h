/* The vector code again, for one instruction set: the loader only ever runs the machine's best.
 * Define VARIANT(name) first. */
#include "solver/numeric/vector_clones.h"

#undef VECTOR_CLONES
#define VECTOR_CLONES
#define draw_cells VARIANT(draw_cells)
#define draw_wide VARIANT(draw_wide)
#define lanes_least_paths VARIANT(lanes_least_paths)
#define lanes_slowdown VARIANT(lanes_slowdown)
#define lanes_can_take VARIANT(lanes_can_take)
#define lanes_walk VARIANT(lanes_walk)

/* NOLINTBEGIN(bugprone-suspicious-include) */
#include "solver/simulation/chain/draws.c"
#include "solver/simulation/chain/lanes.c"
/* NOLINTEND(bugprone-suspicious-include) */
