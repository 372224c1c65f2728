/* What the files that resolve names share. */
#pragma once

#include "compiler/program/program.h"

typedef struct Local {
  const char *name;
  const struct Local *outer;
} Local;

typedef struct {
  Program *program;
  Arena *arena;
  Diagnostics *diagnostics;
  size_t declaration;
  size_t *last_needed_by; /* keeps a need from being noted twice */
  IndexMap part_kinds;    /* of the model in hand */
  StringList part_names;
  BlockKind nameable; /* the kind of part that this expression may name, or BLOCK_TOP */
  BlockKind block;    /* whose setting is in hand, or BLOCK_TOP */
} Resolver;

/* Where a name stands. */
typedef struct {
  const Expr *path;     /* the name with its members and indices */
  const Expr *dividend; /* the factor before it, if it divides */
} Use;

static inline bool is_nameable_part(const Resolver *resolver, const char *name) {
  return resolver->nameable != BLOCK_TOP &&
         index_map_find_name(&resolver->part_kinds, name) == resolver->nameable;
}

/* unknown_names.c */
void report_unknown_name(const Resolver *resolver, const Expr *name, Use use, const Local *locals);
void report_unknown_function(const Resolver *resolver, const Expr *call);
