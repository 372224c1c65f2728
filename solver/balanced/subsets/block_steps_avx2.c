#define VECTOR_LANES 4
#define BLOCK_STEPS BLOCK_STEPS_AVX2
#include "solver/balanced/subsets/block_steps_body.h"
