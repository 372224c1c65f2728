/* The state diagram of a queue, a chain or a multiprocessor. A long one keeps the states around
 * its ends, and around the one at which every server is busy. */
#include "compiler/ir_text.h"
#include "runtime/output/graph/sketch.h"
#include "solver/simulation/chain/jumps.h"

#include <inttypes.h>

enum { MOST_STATES = 11, RATE_BITS = 64 };

typedef struct {
  Sketch *sketch;
  Calculator calculator;
  int64_t first, last, turn; /* `last` may be UNLIMITED */
} Diagram;

static int64_t least(int64_t a, int64_t b) {
  return a < b ? a : b;
}

static Real queue_rate(Calculator calculator, const Queue *queue, Transition transition,
                       int64_t jobs) {
  if (transition == TRANSITION_BIRTH)
    return real_mul(calculator, queue->arrivals,
                    real_integer(queue->population == UNLIMITED ? 1 : queue->population - jobs));
  const int64_t busy = least(jobs, queue->servers);
  const Real served = real_div(calculator, real_integer(busy), queue->service.mean);
  if (!queue->impatient || busy == jobs) return served;
  return real_add(calculator, served,
                  real_div(calculator, real_integer(jobs - busy), queue->patience.mean));
}

static void link_states(const Diagram *diagram, size_t below, Transition transition,
                        int64_t state) {
  const Model *const model = diagram->sketch->model;
  const Real rate =
      model->kind == MODEL_QUEUE ? queue_rate(diagram->calculator, &model->queue, transition, state)
      : model->kind == MODEL_CHAIN
          ? model->chain.rates->at(model->chain.rates, transition, state, diagram->calculator)
          : multiprocessor_rate(&model->multiprocessor, transition, state, diagram->calculator);
  if (!real_is_zero(rate))
    sketch_link(diagram->sketch, below, below + 1,
                transition == TRANSITION_BIRTH ? LINK_BIRTH : LINK_DEATH,
                model_rate_text(diagram->sketch->arena, model, rate));
}

static void describe_queue(Diagram *diagram, const Queue *queue) {
  Sketch *const sketch = diagram->sketch;
  Arena *const arena = sketch->arena;
  diagram->last = least(queue->capacity, queue->population);
  if (queue->impatient && real_is_zero(queue->patience.mean))
    diagram->last = least(diagram->last, queue->servers);
  diagram->turn = queue->servers;
  sketch_caption(sketch, queue_summary(arena, sketch->model, queue, ", "));
  if (queue->interarrival.kind != DISTRIBUTION_EXPONENTIAL ||
      queue->service.kind != DISTRIBUTION_EXPONENTIAL ||
      (queue->impatient && queue->patience.kind != DISTRIBUTION_EXPONENTIAL))
    sketch_caption(sketch,
                   "not all times are exponential, so the rates are only the inverses of means");
}

/* The next state to draw after this one. */
static int64_t next_shown(const Diagram *diagram, int64_t state) {
  if (diagram->last - diagram->first < MOST_STATES || state < diagram->first + 2) return state + 1;
  int64_t next = diagram->last == UNLIMITED ? UNLIMITED : diagram->last - 1;
  if (diagram->turn != UNLIMITED && state <= diagram->turn) next = least(next, diagram->turn - 1);
  return next <= state + 2 ? state + 1 : next; /* one state is not worth eliding */
}

void sketch_states(Sketch *sketch) {
  const Model *const model = sketch->model;
  Diagram diagram = {sketch, {sketch->arena, RATE_BITS}, .turn = UNLIMITED};
  if (model->kind == MODEL_QUEUE) {
    describe_queue(&diagram, &model->queue);
  } else if (model->kind == MODEL_CHAIN) {
    diagram.first = model->chain.first;
    diagram.last = model->chain.last;
  } else {
    diagram.last = model->multiprocessor.processes;
    diagram.turn = model->multiprocessor.processors;
    sketch_caption(sketch,
                   arena_printf(sketch->arena,
                                "%" PRId64 " processes on %" PRId64
                                " processors; the state is the number in their parallel section",
                                diagram.last, diagram.turn));
  }
  sketch->sideways = true;
  for (int64_t state = diagram.first, next; state != UNLIMITED; state = next) {
    const size_t glyph =
        sketch_add(sketch, (Glyph){GLYPH_STATE, arena_printf(sketch->arena, "%" PRId64, state),
                                   .overloaded = sketch->stability.verdict == STABILITY_UNSTABLE &&
                                                 state >= diagram.turn,
                                   .has_part = model->kind != MODEL_MULTIPROCESSOR, .jobs = state});
    if (state == diagram.last) return;
    next = next_shown(&diagram, state);
    if (next == state + 1) {
      link_states(&diagram, glyph, TRANSITION_BIRTH, state);
      link_states(&diagram, glyph, TRANSITION_DEATH, next);
      continue;
    }
    sketch_link(sketch, glyph, sketch_add(sketch, (Glyph){GLYPH_NOTE, "…"}), LINK_ELIDED, NULL);
    if (next != UNLIMITED) sketch_link(sketch, glyph + 1, glyph + 2, LINK_ELIDED, NULL);
  }
}
