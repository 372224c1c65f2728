#if defined(__x86_64__) && !defined(__clang__)
#pragma GCC optimize("O2")
#pragma GCC target("avx2")
#endif

#define VARIANT(name) avx2_##name
#include "tests/solver/simulation/chain/variant.h"
