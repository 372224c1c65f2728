#define VECTOR_LANES 2
#define BLOCK_STEPS BLOCK_STEPS_PORTABLE
#include "solver/balanced/subsets/block_steps_body.h"
