#ifndef __clang__
#pragma GCC optimize("O2")
#endif

#define VARIANT(name) baseline_##name
#include "tests/solver/simulation/chain/variant.h"
