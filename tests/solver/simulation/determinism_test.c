#include "tests/solver/simulation/asking.h"
#include "tests/support/specs.h"

#include <criterion/criterion.h>
#include <pthread.h>

enum { RANKS = 3 };

static const char *const SPECS[] = {
    "cluster c { discipline = jsq; pool p { servers = 5; rate = 1 }\n"
    "class k { arrivals = 3; size = gamma(1, 2); assign = global(p, 2) } }",
    "network n { queue a { arrivals = 1; service = weibull(0.5, 2) }\n"
    "queue b { service = 0.5; discipline = ps }; route a -> b }",
};

static Problem problem_for(const char *spec) {
  static const Question QUESTIONS[] = {{.metric = METRIC_JOBS, .need = NEED_REPORTED},
                                       {.metric = METRIC_RESPONSE,
                                        .statistic = STATISTIC_QUANTILE,
                                        .need = NEED_REPORTED,
                                        .argument = {.form = REAL_FRACTION, .fraction = {9, 10}}}};
  Problem problem = problem_of(compile_model("%s", spec), QUESTIONS, COUNT_OF(QUESTIONS));
  problem.sampling.tolerance = 0.03;
  return problem;
}

static bool same(const Solution *a, const Solution *b) {
  bool equal = a->events == b->events && a->out_of_time == b->out_of_time;
  for (size_t q = 0; q < 2; q++) {
    const Real x = a->answers[q].value, y = b->answers[q].value;
    equal &= real_to_double(x) == real_to_double(y) && low_of(x) == low_of(y) &&
             high_of(x) == high_of(y);
  }
  return equal;
}

Test(determinism, threads_change_nothing_and_the_seed_does) {
  for (size_t s = 0; s < COUNT_OF(SPECS); s++) {
    Problem problem = problem_for(SPECS[s]);
    const Solution alone = simulate(&problem, test_arena());
    problem.threads = 3;
    const Solution threaded = simulate(&problem, test_arena());
    problem.sampling.seed++;
    const Solution reseeded = simulate(&problem, test_arena());
    cr_expect(same(&alone, &threaded));
    cr_expect(!same(&alone, &reseeded));
  }
}

/* Threads that stand in for ranks. */
typedef struct {
  pthread_barrier_t barrier;
  const Text *posted[RANKS];
} Board;

typedef struct {
  Team team;
  Board *board;
  Problem problem;
  Arena arena;
  Solution solution;
} Rank;

static void exchange(const Team *team, const Text *mine, Text *all) {
  Board *const board = ((const Rank *)team)->board;
  board->posted[team->rank] = mine;
  pthread_barrier_wait(&board->barrier);
  for (int r = 0; r < RANKS; r++)
    text_add_bytes(&all[r], board->posted[r]->data, board->posted[r]->length);
  pthread_barrier_wait(&board->barrier);
}

static void *run_rank(void *argument) {
  Rank *const rank = argument;
  real_prepare_thread();
  rank->solution = simulate(&rank->problem, &rank->arena);
  mpfr_free_cache();
  return NULL;
}

/* Only the last rank has the problem's deadline. */
static void expect_ranks_agree(Problem problem) {
  const Solution alone = simulate(&problem, test_arena());
  Board board;
  pthread_barrier_init(&board.barrier, NULL, RANKS);
  Rank ranks[RANKS];
  pthread_t threads[RANKS];
  for (int r = 0; r < RANKS; r++) {
    ranks[r] = (Rank){{r, RANKS, exchange}, &board, problem};
    ranks[r].problem.team = &ranks[r].team;
    if (r < RANKS - 1) ranks[r].problem.sampling.deadline = 1e300;
    cr_assert_eq(pthread_create(&threads[r], NULL, run_rank, &ranks[r]), 0);
  }
  for (int r = 0; r < RANKS; r++) {
    pthread_join(threads[r], NULL);
    cr_expect(same(&alone, &ranks[r].solution));
    arena_free(&ranks[r].arena);
  }
  pthread_barrier_destroy(&board.barrier);
}

Test(determinism, ranks_change_nothing) {
  for (size_t s = 0; s < COUNT_OF(SPECS); s++) expect_ranks_agree(problem_for(SPECS[s]));
}

Test(determinism, one_rank_out_of_time_stops_all) {
  Problem problem = problem_for(SPECS[0]);
  problem.sampling.deadline = 0;
  expect_ranks_agree(problem);
}
