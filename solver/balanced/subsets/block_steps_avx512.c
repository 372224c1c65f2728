#define VECTOR_LANES 8
#define BLOCK_STEPS BLOCK_STEPS_AVX512
#include "solver/balanced/subsets/block_steps_body.h"
