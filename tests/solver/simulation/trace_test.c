#include "tests/solver/simulation/asking.h"
#include "tests/support/specs.h"

#include <criterion/criterion.h>
#include <math.h>

enum { EVENTS = 20001 };

typedef struct {
  TraceSink sink;
  const char *last_station;
  size_t stations;
  uint64_t events;
  double time, area;
  int64_t jobs;
} Record;

static void begin(TraceSink *sink, const char *model, const char *const *stations, size_t count) {
  Record *const record = (Record *)sink;
  cr_assert_str_eq(model, "m");
  record->last_station = arena_string(test_arena(), stations[count - 1]);
  record->stations = count;
}

static void row(TraceSink *sink, uint64_t event, double time, const int64_t *jobs) {
  Record *const record = (Record *)sink;
  if (event != ++record->events || time < record->time) cr_assert_fail("rows out of order");
  record->area += (time - record->time) * (double)record->jobs;
  record->time = time;
  record->jobs = 0;
  for (size_t i = 0; i < record->stations; i++) record->jobs += jobs[i];
}

static void expect_trace(const char *spec, const char *last_station, double seconds, double jobs) {
  const Question question = {.metric = METRIC_JOBS, .need = NEED_REPORTED};
  Problem problem = problem_of(compile_model("%s", spec), &question, 1);
  Record record = {{begin, row}};
  problem.sampling.events = EVENTS;
  problem.sampling.trace = &record.sink;
  simulate(&problem, test_arena());
  cr_expect_eq(record.events, EVENTS);
  cr_expect_str_eq(record.last_station, last_station);
  cr_expect_float_eq(record.time, seconds, 0.05 * seconds);
  cr_expect_float_eq(record.area / record.time, jobs, 0.1 * jobs);
}

Test(trace, has_a_row_for_each_event_in_the_models_time) {
  expect_trace("queue m { arrivals = 5/s; service = deterministic(100 ms) }", "m", 2000, 0.75);
  expect_trace("cluster m { discipline = redundancy; pool p { servers = 2; rate = 10 }\n"
               "class k { arrivals = 10; assign = p } }",
               "p[2]", 1000, 2);
}
