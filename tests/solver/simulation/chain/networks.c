#include "tests/solver/simulation/chain/networks.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

Sketch sketch_random(Random *random, int most_queues, int most_capacity) {
  Sketch sketch = {random_between(random, 1, most_queues)};
  for (int i = 0; i < sketch.count; i++) {
    QueueSketch *const queue = &sketch.queues[i];
    queue->arrivals = random_between(random, 1, 6);
    queue->rate = random_between(random, 2, 7);
    queue->servers = random_between(random, 1, 3);
    queue->capacity = random_between(random, queue->servers + 1, most_capacity);
    queue->impatience = random_between(random, 0, 3) == 0 ? random_between(random, 1, 2) : 0;
    for (int j = 0; j < sketch.count; j++)
      if (random_between(random, 0, 1))
        queue->percent[j] = random_between(random, 1, 90 / sketch.count);
  }
  return sketch;
}

Sketch sketch_tandem(int queues, int64_t capacity) {
  Sketch sketch = {queues};
  for (int i = 0; i < queues; i++) {
    sketch.queues[i] = (QueueSketch){i == 0 ? 660 : 165, 600, 1, capacity};
    if (i + 1 < queues) sketch.queues[i].percent[i + 1] = 75;
  }
  return sketch;
}

Network sketch_network(const Sketch *sketch, Arena *arena) {
  const size_t count = (size_t)sketch->count;
  Queue *const queues = ARENA_NEW(arena, Queue, count);
  LIST_OF(Route) routes = {0};
  for (size_t i = 0; i < count; i++) {
    const QueueSketch *const queue = &sketch->queues[i];
    queues[i] = (Queue){.arrivals = real_integer(queue->arrivals),
                        .service = {.mean = real_fraction(1, queue->rate)},
                        .servers = queue->servers,
                        .capacity = queue->capacity,
                        .population = UNLIMITED,
                        .impatient = queue->impatience > 0,
                        .discipline = DISCIPLINE_FCFS};
    if (queue->impatience > 0) queues[i].patience.mean = real_fraction(1, queue->impatience);
    for (size_t j = 0; j < count; j++)
      if (queue->percent[j] > 0)
        LIST_PUSH(arena, routes, (Route){i, j, real_fraction(queue->percent[j], 100)});
  }
  return (Network){queues, count, routes.items, routes.count, UNLIMITED};
}

const char *sketch_text(const Sketch *sketch, Arena *arena) {
  Text text = {0};
  text_add(&text, "network n {\n");
  for (int i = 0; i < sketch->count; i++) {
    const QueueSketch *const queue = &sketch->queues[i];
    text_printf(&text, "queue q%d { arrivals = %d; rate = %d; servers = %d; capacity = %d", i + 1,
                queue->arrivals, queue->rate, queue->servers, (int)queue->capacity);
    if (queue->impatience > 0) text_printf(&text, "; patience = 1/%d", queue->impatience);
    text_add(&text, " }\n");
    for (int j = 0; j < sketch->count; j++)
      if (queue->percent[j] > 0)
        text_printf(&text, "route q%d -> q%d with %d%%\n", i + 1, j + 1, queue->percent[j]);
  }
  text_add(&text, "}\n");
  return text_finish(&text, arena);
}

typedef struct {
  double arrived, admitted, delayed, lost, served, abandoned;
} Flows;

typedef struct {
  const Sketch *sketch;
  int strides[SKETCH_QUEUES + 1];
  double *rates, *law; /* rates[from * states + to] */
  Flows flows[SKETCH_QUEUES + 1];
} Markov;

static int jobs_at(const Markov *markov, int state, int queue) {
  return state % markov->strides[queue + 1] / markov->strides[queue];
}

/* A job comes to `queue`, where the state is `now`. Returns the state after. */
static int arrive(Markov *markov, int now, int queue, double flow) {
  const QueueSketch *const station = &markov->sketch->queues[queue];
  const int jobs = jobs_at(markov, now, queue);
  markov->flows[queue].arrived += flow;
  if (jobs == station->capacity) {
    markov->flows[queue].lost += flow;
    markov->flows[markov->sketch->count].lost += flow;
    return now;
  }
  markov->flows[queue].admitted += flow;
  if (jobs >= station->servers) markov->flows[queue].delayed += flow;
  return now + markov->strides[queue];
}

/* Adds to the rates, and to the flows under the present law. */
static void visit(Markov *markov, int state, int i) {
  const int count = markov->sketch->count, states = markov->strides[count];
  const QueueSketch *const queue = &markov->sketch->queues[i];
  double *const rates = markov->rates + (size_t)state * (size_t)states;
  const double chance = markov->law[state];
  const int jobs = jobs_at(markov, state, i), busy = jobs < queue->servers ? jobs : queue->servers;
  const int entered = arrive(markov, state, i, chance * queue->arrivals);
  rates[entered] += queue->arrivals;
  markov->flows[count].arrived += chance * queue->arrivals;
  if (entered != state) markov->flows[count].admitted += chance * queue->arrivals;
  if (jobs == 0) return;
  const int left = state - markov->strides[i];
  double leaving = busy * queue->rate;
  markov->flows[i].served += chance * leaving;
  for (int j = 0; j < count; j++) {
    const double rate = busy * queue->rate * queue->percent[j] / 100.0;
    rates[arrive(markov, left, j, chance * rate)] += rate;
    leaving -= rate;
  }
  markov->flows[count].served += chance * leaving;
  markov->flows[i].abandoned += chance * (jobs - busy) * queue->impatience;
  rates[left] += leaving + (jobs - busy) * queue->impatience;
}

static void visit_all(Markov *markov) {
  for (int state = 0; state < markov->strides[markov->sketch->count]; state++)
    for (int i = 0; i < markov->sketch->count; i++) visit(markov, state, i);
}

/* State reduction, after Grassmann, Taksar and Heyman. */
static void find_law(double *rates, size_t states, double *law) {
  for (size_t k = states - 1; k > 0; k--) {
    double out = 0;
    for (size_t j = 0; j < k; j++) out += rates[k * states + j];
    for (size_t i = 0; i < k; i++) {
      const double share = rates[i * states + k] /= out;
      for (size_t j = 0; j < k; j++) rates[i * states + j] += share * rates[k * states + j];
    }
  }
  double total = law[0] = 1;
  for (size_t k = 1; k < states; k++) {
    for (size_t i = 0; i < k; i++) law[k] += law[i] * rates[i * states + k];
    total += law[k];
  }
  for (size_t k = 0; k < states; k++) law[k] /= total;
}

static Exact summarize(const Markov *markov, int part) {
  const int count = markov->sketch->count;
  const int servers = part < count ? markov->sketch->queues[part].servers : 1;
  Exact exact = {0};
  double *const metrics = exact.metrics;
  for (int state = 0; state < markov->strides[count]; state++) {
    int jobs = 0;
    for (int i = 0; i < count; i++)
      jobs += i == part || part == count ? jobs_at(markov, state, i) : 0;
    const double chance = markov->law[state];
    metrics[METRIC_JOBS] += chance * jobs;
    metrics[METRIC_EMPTY] += chance * (jobs == 0);
    metrics[METRIC_WAITING] += chance * fmax(jobs - servers, 0);
    metrics[METRIC_UTILIZATION] += chance * fmin(jobs, servers) / servers;
    exact.variance += chance * jobs * jobs;
    exact.chance_of_two_or_more += chance * (jobs >= 2);
  }
  exact.variance -= metrics[METRIC_JOBS] * metrics[METRIC_JOBS];
  const Flows flows = markov->flows[part];
  metrics[METRIC_RESPONSE] = metrics[METRIC_JOBS] / flows.admitted;
  metrics[METRIC_WAIT] = metrics[METRIC_WAITING] / flows.admitted;
  metrics[METRIC_THROUGHPUT] = flows.served;
  metrics[METRIC_DELAYED] = flows.delayed / flows.admitted;
  metrics[METRIC_LOSS] = flows.lost / flows.arrived;
  metrics[METRIC_ABANDON] = flows.abandoned / flows.arrived;
  if (part < count)
    metrics[METRIC_LOAD] = flows.arrived / (servers * markov->sketch->queues[part].rate);
  return exact;
}

void sketch_solve(const Sketch *sketch, Exact *exact) {
  Markov markov = {sketch, {1}};
  for (int i = 0; i < sketch->count; i++)
    markov.strides[i + 1] = markov.strides[i] * (int)(sketch->queues[i].capacity + 1);
  const size_t states = (size_t)markov.strides[sketch->count];
  markov.rates = MEMORY_NEW(double, states *states);
  markov.law = MEMORY_NEW(double, states);
  visit_all(&markov); /* for the rates: the flows stay 0, as the law is */
  find_law(markov.rates, states, markov.law);
  visit_all(&markov);
  for (int part = 0; part <= sketch->count; part++) exact[part] = summarize(&markov, part);
  free(markov.rates);
  free(markov.law);
}
