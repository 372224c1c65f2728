/* The state is the number of processes in their parallel section. Both of its rates carry the share
 * of a processor that each runnable process gets, so its law is that of a loss system, with each
 * state's weight divided by that share. */
#include "solver/birth_death/counts.h"
#include "solver/birth_death/lowering.h"

/* The first state in which the runnable processes outnumber the processors, or else the last. */
static int64_t first_crowded(const Multiprocessor *machine) {
  return lesser(machine->processors, machine->processes);
}

static Process unshared_process(Calculator calculator, const Multiprocessor *machine) {
  const Growth growth = growth_counting(real_div(calculator, machine->parallel, machine->critical),
                                        affine_constant());
  Process process = process_of(0, first_crowded(machine) - 1, growth);
  process_extend(&process, machine->processes - 1, growth);
  process_extend(&process, machine->processes, growth);
  return process;
}

static const char *refuses_question(const Model *model, const Question *question) {
  (void)model;
  if (question->statistic != STATISTIC_MEAN && metric_is_time(question->metric))
    return "of a multiprocessor's cycle time only the mean is known exactly";
  return NULL;
}

static Plan plan(const Problem *problem, Arena *arena) {
  const Arithmetic arithmetic = arithmetic_for(problem->accuracy);
  const Process process =
      unshared_process(arithmetic_calculator(&arithmetic, arena), &problem->model->multiprocessor);
  return (Plan){
      .method = "multiprocessor",
      .why = "the number of processes in their parallel section is a birth-death process",
      .cost = process_cost(&process, &arithmetic, 0, arena),
  };
}

typedef struct {
  Real throughput, locked, waiting;
} Means;

/* Over its share, a state k below the last weighs max(processors, k + 1) times as much. */
static Means means_of(Law *law, const Multiprocessor *machine) {
  const Calculator calculator = law->walker.calculator;
  const int64_t processors = machine->processors, all = machine->processes;
  const int64_t crowded = first_crowded(machine);
  const Real locked = real_add_product(calculator, law_excess(law, crowded, all - 1, -1),
                                       law_weight(law, 0, crowded - 1), real_integer(processors));
  const Real total = real_add_product(calculator, locked, law_weight(law, all, all),
                                      real_integer(greater(processors, all)));
  const Real waiting =
      real_add_product(calculator, law_between(law, crowded, all - 1, -1, all - 1),
                       law_shortfall(law, 0, crowded - 1, all - 1), real_integer(processors));
  const Real working = real_times(calculator, law_weight(law, 0, all - 1), processors);
  return (Means){
      .throughput = real_div(calculator, working, real_mul(calculator, total, machine->critical)),
      .locked = real_div(calculator, locked, total),
      .waiting = real_div(calculator, waiting, total),
  };
}

static Answer answer(const Multiprocessor *machine, const Means *means, Law *jobs,
                     const Question *question) {
  const Calculator calculator = jobs->walker.calculator;
  /* One processor is never idle, so it finishes a cycle in the sum of the two means. */
  const Real speedup = real_mul(calculator, means->throughput,
                                real_add(calculator, machine->parallel, machine->critical));
  switch (question->metric) {
  case METRIC_JOBS: return count_answer(jobs, count_of_state(), question);
  case METRIC_RESPONSE:
    return answer_per_job(calculator, real_integer(machine->processes), means->throughput);
  case METRIC_THROUGHPUT: return answer_given(means->throughput);
  case METRIC_EMPTY:
  case METRIC_LOSS: return answer_given(real_integer(0));
  case METRIC_SPEEDUP: return answer_given(speedup);
  case METRIC_EFFICIENCY: return answer_given(real_over(calculator, speedup, machine->processors));
  case METRIC_LOCKED: return answer_given(means->locked);
  case METRIC_WAITING: return answer_given(means->waiting);
  default: return answer_no_such_metric();
  }
}

static void solve(const Problem *problem, const Plan *chosen, Arena *arena, Solution *solution) {
  (void)chosen;
  const Multiprocessor *const machine = &problem->model->multiprocessor;
  const Arithmetic arithmetic = arithmetic_for(problem->accuracy);
  const Process process = unshared_process(arithmetic_calculator(&arithmetic, arena), machine);
  const Process constant =
      process_of(machine->processes, machine->processes, growth_geometric(real_integer(1)));
  Law law = law_open(&process, &arithmetic, 2, arena);
  Law jobs = law_open(&constant, &arithmetic, 2, arena);
  const Means means = means_of(&law, machine);
  for (size_t i = 0; i < problem->question_count; i++)
    solution->answers[i] = answer(machine, &means, &jobs, &problem->questions[i]);
  solution->arithmetic = arithmetic_name(arena, &arithmetic);
}

const Backend MULTIPROCESSOR_LOWERING = {
    .refuses_question = refuses_question, .plan = plan, .solve = solve};
