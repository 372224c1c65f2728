/* What an expression evaluates to. Values are immutable, and point into arenas. */
#pragma once

#include "compiler/question.h"
#include "grammar/diagnostics.h"
#include "support/index_map.h"

/* What could settle a comparison that its intervals leave open. */
typedef enum {
  DOUBT_DIGITS,
  DOUBT_SAMPLING,
  DOUBT_LASTING, /* an equality of sampled values, which more sampling can only refute */
} Doubt;

/* Where two meet, the later kind wins. */
typedef enum {
  FAILURE_OPEN, /* it turns on a comparison that is still open */
  FAILURE_UNSTABLE,
  FAILURE_UNSOLVABLE,
  FAILURE_VALUE, /* wrong for these values, like a division by zero */
  FAILURE_TYPE,  /* wrong for any values, like a time added to a rate */
} FailureKind;

typedef struct Failure Failure;
typedef LIST_OF(const Failure *) FailureList;
struct Failure {
  FailureKind kind;
  Doubt doubt;
  Span span;
  const char *message, *help;
  FailureList others; /* a model reports all of its faults at once */
};

typedef enum {
  VALUE_FAILED,
  VALUE_NUMBER,
  VALUE_INFINITY,
  VALUE_TRUTH,
  VALUE_STRING,
  VALUE_LIST,
  VALUE_DISTRIBUTION,
  VALUE_DRAW,
  VALUE_PART,   /* a model or a part of one */
  VALUE_METRIC, /* a random quantity, before it is taken for its mean */
  VALUE_FAMILY, /* an indexed name, short of an index */
} ValueKind;

typedef struct Value Value;
typedef struct List List;
typedef struct Directory Directory;
typedef struct ModelInstance ModelInstance;

typedef struct {
  const ModelInstance *instance;
  Part part;
  union {
    size_t server_count; /* of VALUE_PART: a run of servers starts at the part */
    Metric metric;
  };
} Reference;

struct Value {
  ValueKind kind;
  int time_power; /* of a number or distribution: 1 for a time, -1 for a rate */
  union {
    const Failure *failure;
    Real number;
    struct {
      Truth truth;
      Doubt doubt; /* of a settled truth, what it rests on */
    };
    const char *string;
    const List *list;
    const Distribution *distribution; /* its numbers may be inexact */
    Draw draw;
    Reference reference;
    struct {
      const Directory *directory;
      const char *prefix;
    } family;
  };
};

/* A range has no items: it is first, first + step, and so on. */
struct List {
  size_t count;
  const Value *items;
  Value first;
  Real step;
};

/* The loop variables in force, innermost first. */
typedef struct Scope {
  const char *name;
  Value value;
  const struct Scope *outer;
} Scope;

typedef struct {
  const char *name;
  Value value;
  const struct Statement *statement;
  const Scope *scope;
} Instance;

/* Things by their full names, such as "shard[3]", in source order. */
struct Directory {
  LIST_OF(Instance) instances;
  IndexMap names;
  IndexMap families; /* "shard", to the first instance that starts with it */
};

struct ModelInstance {
  Model model;
  Directory parts;
  size_t declaration;
};

static inline Value value_number(Real number, int time_power) {
  return (Value){VALUE_NUMBER, time_power, .number = number};
}
static inline Value value_truth(Truth truth, Doubt doubt) {
  return (Value){VALUE_TRUTH, .truth = truth, .doubt = doubt};
}
static inline Value value_failed(const Failure *failure) {
  return (Value){VALUE_FAILED, .failure = failure};
}
static inline bool value_is_failed(Value value) {
  return value.kind == VALUE_FAILED;
}
static inline Doubt doubt_of(Real x) {
  return x.certainty == CERTAINTY_SAMPLED ? DOUBT_SAMPLING : DOUBT_DIGITS;
}
static inline Doubt doubt_worst(Doubt a, Doubt b) {
  return a > b ? a : b;
}

/* Of two values of which at least one has failed, the worse failure. */
Value value_worse(Value a, Value b);

Value list_item(Calculator calculator, const List *list, size_t index);

/* For messages: "a time", "a list". */
const char *value_kind_text(Value value);
const char *dimension_text(int time_power);

/* Appends a number, truth, string, list or distribution, with its unit and, if sampled, its
 * interval. */
void value_format_in(Text *out, Value value, UnitId written, int digits);
void value_format(Text *out, Value value, int digits);

/* Appends a value as it stands in an index. False if it cannot be one. */
bool value_format_index(Text *out, Value value);

/* False if the name is taken, as an instance or as a family. */
bool directory_add(Directory *directory, Arena *arena, Instance instance);
/* An instance's value, or a family. */
bool directory_find(const Directory *directory, Arena *arena, const char *name, Value *found);

const Failure *failure_copy(Arena *arena, const Failure *failure);
Outcome failure_outcome(const Failure *failure);
/* Adds it and its others; `context`, unless NULL, is added to each message. */
void failure_report(const Failure *failure, const char *context, Diagnostics *diagnostics);
