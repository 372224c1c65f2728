#define VECTOR_LANES 2
#define TILE_STEPS TILE_STEPS_PORTABLE
#include "solver/balanced/intervals/tile_steps_body.h"
