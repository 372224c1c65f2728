/* The functions of the language. */
#pragma once

#include "compiler/ir.h"

typedef enum {
  FUNCTION_MIN,
  FUNCTION_MAX,
  FUNCTION_SUM,
  FUNCTION_LEN,
  FUNCTION_ABS,
  FUNCTION_FLOOR,
  FUNCTION_CEIL,
  FUNCTION_ROUND,
  FUNCTION_MOD,
  FUNCTION_SQRT,
  FUNCTION_EXP,
  FUNCTION_LOG,
  FUNCTION_BINOMIAL,
  FUNCTION_PROBABILITY,
  FUNCTION_VARIANCE,
  FUNCTION_QUANTILE,
  FUNCTION_SERVICE_LEVEL,
  FUNCTION_DRAW,                                         /* plus a DrawKind */
  FUNCTION_DISTRIBUTION = FUNCTION_DRAW + DRAW_RING + 1, /* plus a DistributionKind */
  FUNCTION_COUNT = FUNCTION_DISTRIBUTION + DISTRIBUTION_EMPIRICAL + 1,
} Function;

typedef struct {
  const char *name;
  size_t fewest, most; /* arguments */
  const char *usage;
} FunctionInfo;
extern const FunctionInfo FUNCTIONS[FUNCTION_COUNT];
