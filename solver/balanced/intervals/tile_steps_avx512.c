#define VECTOR_LANES 8
#define TILE_STEPS TILE_STEPS_AVX512
#include "solver/balanced/intervals/tile_steps_body.h"
