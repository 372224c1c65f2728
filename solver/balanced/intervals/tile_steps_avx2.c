#define VECTOR_LANES 4
#define TILE_STEPS TILE_STEPS_AVX2
#include "solver/balanced/intervals/tile_steps_body.h"
