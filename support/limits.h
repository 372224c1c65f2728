/* What a spec may not exceed. docs/language.md lists these for users. */
#pragma once

enum {
  LIMIT_SOURCE_BYTES = 64 << 20,
  LIMIT_NESTING = 200,
  LIMIT_ITEMS = 10000000, /* servers, list items and expanded declarations */
  LIMIT_CHAIN_STATES = 100000000,
  LIMIT_SWEEP_POINTS = 1000000,
  LIMIT_DIGITS = 10000,
  LIMIT_NUMBER_BITS = 1000000,
};
