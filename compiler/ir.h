/* The intermediate representation: one model, checked, with every name resolved.
 * Every Real in it is exact. Times are in seconds and rates per second, if the model has units. */
#pragma once

#include "compiler/display_unit.h"
#include "grammar/source.h"

#define UNLIMITED INT64_MAX

typedef enum {
  DISTRIBUTION_EXPONENTIAL, /* also any other law whose parameters make it one */
  DISTRIBUTION_DETERMINISTIC,
  DISTRIBUTION_ERLANG,           /* shape: the phases, 2 or more */
  DISTRIBUTION_GAMMA,            /* shape: the coefficient of variation, positive */
  DISTRIBUTION_LOGNORMAL,        /* likewise */
  DISTRIBUTION_HYPEREXPONENTIAL, /* likewise, above 1; two phases with balanced means */
  DISTRIBUTION_PARETO,           /* shape: the tail index, above 1 */
  DISTRIBUTION_WEIBULL,          /* shape: positive */
  DISTRIBUTION_UNIFORM,          /* points: the two ends, in order and distinct */
  DISTRIBUTION_EMPIRICAL,        /* points: equally likely, none negative */
} DistributionKind;

typedef struct {
  DistributionKind kind;
  Real mean; /* positive, except that a patience may be a deterministic 0 */
  Real shape;
  const Real *points;
  size_t point_count;
} Distribution;

typedef enum {
  DISCIPLINE_BALANCED,
  DISCIPLINE_REDUNDANCY,
  DISCIPLINE_PARALLEL,
  DISCIPLINE_FCFS,
  DISCIPLINE_RANDOM,
  DISCIPLINE_JSQ,
  DISCIPLINE_TRANSFER, /* one pool of equal servers, which every class has whole */
  DISCIPLINE_PS,       /* queues only */
} Discipline;

/* A cluster numbers its servers from 0, pool after pool. */
typedef struct {
  size_t first, count;
} ServerRange;

typedef struct {
  const char *name;
  Span span;
  ServerRange servers; /* at least one */
  bool uniform;        /* the rates are all equal, and only rates[0] exists */
  const Real *rates;   /* positive */
  int64_t capacity;    /* of each server; UNLIMITED but for random, jsq and transfer */
} Pool;

typedef enum { DRAW_GLOBAL, DRAW_LINE, DRAW_RING } DrawKind;

/* 1 <= size < the pool's servers, since a draw of all is fixed; a draw of 1 is DRAW_GLOBAL. */
typedef struct {
  DrawKind kind;
  size_t pool, size;
} Draw;

/* A job may use the union of the fixed servers and of each draw. There is at least one of these.
 * Draws are independent, and may overlap each other and the fixed servers. */
typedef struct {
  const char *name; /* with its index, as in "shard[3]" */
  Span span;
  Real arrivals; /* may be 0 */
  Distribution size;
  const ServerRange *fixed; /* ascending, neither overlapping nor touching; may cross pools */
  size_t fixed_count;
  const Draw *draws;
  size_t draw_count;
} JobClass;

typedef struct {
  Discipline discipline;
  const Pool *pools; /* at least one */
  size_t pool_count;
  const JobClass *classes; /* at least one */
  size_t class_count;
  size_t server_count;
} Cluster;

typedef struct {
  const char *name;
  Span span;
  Real arrivals;             /* mean rate from outside, or of each idle source; may be 0 */
  Distribution interarrival; /* when `arrivals` is 0, only its kind is set: exponential */
  Distribution service;
  int64_t servers;    /* at least 1, or UNLIMITED */
  int64_t capacity;   /* at least `servers`, or UNLIMITED */
  int64_t population; /* of Poisson sources, at least 1; UNLIMITED for an open queue */
  bool impatient;     /* never with ps */
  Distribution patience;
  Discipline discipline; /* fcfs or ps */
  Real visits;           /* in a network that has them; may be 0 */
} Queue;

/* At most one for each pair; the shares are positive, and those out of a queue sum to 1 or less. */
typedef struct {
  size_t from, to;
  Real share;
  Span span;
} Route;

/* An open network traps no job that can enter it. In a closed one every queue that the first can
 * reach leads back to it, and no queue has arrivals, a capacity or a patience. */
typedef struct {
  const Queue *queues; /* at least one; none has a population */
  size_t queue_count;
  const Route *routes; /* ascending by `from`, then `to` */
  size_t route_count;
  int64_t population; /* at least 1; UNLIMITED for an open network */
  bool has_visits;    /* then it is closed, has no routes, and some visits are positive */
} Network;

typedef struct {
  int64_t processors, processes; /* at least 1 */
  Real parallel, critical;       /* positive mean times */
} Multiprocessor;

typedef enum { TRANSITION_BIRTH, TRANSITION_DEATH } Transition;

/* A chain's rates, computed on demand since there may be 10^8. One thread at a time. */
typedef struct ChainRates ChainRates;
struct ChainRates {
  /* The quick way, for `count` states from `first`. These fractions need not be in lowest terms;
   * one with a denominator of 0 is out of its reach, and needs `at`. */
  void (*fill)(const ChainRates *rates, Transition transition, int64_t first, size_t count,
               Fraction *out);
  /* Exact, or an interval of the calculator's precision if the rate is irrational. */
  Real (*at)(const ChainRates *rates, Transition transition, int64_t state, Calculator calculator);
};

/* The rates are never negative, and there is one closed class: [closed_first, closed_last].
 * Ask for births in [first, last) and deaths in (first, last] only: the ends have no way out. */
typedef struct {
  int64_t first, last; /* 0 <= first <= last */
  int64_t closed_first, closed_last;
  const ChainRates *rates;
} Chain;

typedef enum {
  MODEL_CLUSTER,
  MODEL_QUEUE,
  MODEL_NETWORK,
  MODEL_MULTIPROCESSOR,
  MODEL_CHAIN,
} ModelKind;

typedef enum {
  BACKEND_AUTO,
  BACKEND_BIRTH_DEATH,
  BACKEND_PRODUCT_FORM,
  BACKEND_BALANCED,
  BACKEND_REDUNDANCY,
  BACKEND_SIMULATION,
} BackendId;

typedef struct {
  ModelKind kind;
  const char *name; /* with its index */
  Span span;
  bool has_units;
  UnitId rate_unit;  /* that its first rate is written in */
  BackendId backend; /* its `backend` key */
  /* 0 if the numbers are the user's own. Otherwise some stand in for irrational ones, to a
   * relative 2^-input_bits; the planner allows for that, and a back end need not. */
  long input_bits;
  union {
    Cluster cluster;
    Queue queue;
    Network network;
    Multiprocessor multiprocessor;
    Chain chain;
  };
} Model;

/* The words of the language, each list in the order of its enum and ending with NULL. */
extern const char *const DISTRIBUTION_NAMES[], *const DISCIPLINE_NAMES[],
                                                   *const DRAW_NAMES[], *const MODEL_KIND_NAMES[],
                                                                            *const BACKEND_NAMES[];

/* `server` counts within the pool. */
static inline Real pool_rate(const Pool *pool, size_t server) {
  return pool->rates[pool->uniform ? 0 : server];
}
Real pool_total_rate(Calculator calculator, const Pool *pool);
size_t cluster_pool_of(const Cluster *cluster, size_t server);
/* As the language names it: "node[3]", or "a" for a pool of one. */
const char *cluster_server_name(Arena *arena, const Cluster *cluster, size_t server);

/* Whether a job is served by one server, so that it has a wait. */
bool discipline_has_one_server(Discipline discipline);

/* For a message: "45/h" or "200 ms" in a model with units, else the bare number. */
const char *model_rate_text(Arena *arena, const Model *model, Real rate);
const char *model_time_text(Arena *arena, const Model *model, Real time);
