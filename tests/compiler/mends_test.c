/* The slips of a newcomer, each with what it must be told. */
#include "tests/support/specs.h"

#include <criterion/criterion.h>
#include <string.h>

#define QUEUE(keys) "queue q { " keys " }\n"
#define SERVING(keys) QUEUE("arrivals = 1/h; " keys)
#define TIMED SERVING("service = 1 min")
#define NETWORK(routes)                                                                            \
  "network n { queue a { arrivals = 1; rate = 5 }; queue b { rate = 5 }; " routes " }\n"
#define SWEEP(values) "param r = 1\nreport r\nsweep r = " values "\n"

typedef struct {
  const char *spec, *message;
} Case;

static void expect_all(Outcome outcome, const Case *cases, size_t count) {
  for (size_t i = 0; i < count; i++) {
    const Run *const run = run_spec("", "%s", cases[i].spec);
    cr_expect(run->outcome == outcome && strstr(run->messages, cases[i].message), "%s\n%s",
              cases[i].spec, run->messages);
  }
}

Test(mends, of_ranges) {
  static const Case CASES[] = {
      {SWEEP("100/s .. 300/s"), "a range with units needs a `step`"},
      {SWEEP("0 .. 3 s"), "a range with units needs a `step`"},
      {SWEEP("100/s .. 300/s step 100"), "the step must be a rate"},
      {SWEEP("100 .. 300/s step 100/s"), "starts with a plain number but ends with a rate"},
  };
  expect_all(OUTCOME_BAD_INPUT, CASES, COUNT_OF(CASES));
}

Test(mends, of_units) {
  static const Case CASES[] = {
      {SERVING("service = 1/2 h"), "write `0.5 h` or `(1/2) * 1 h`"},
      {SERVING("service = erlang(1/3 h, 2)"), "write `(1/3) * 1 h`"},
      {"param t = 3/4 min\n" SERVING("service = t"), "write `0.75 min`"},
      {TIMED "expect q.wait < 1/2 min", "write `0.5 min`"},
      {TIMED "report P(q.wait < 1/2 min)", "write `0.5 min`"},
      {"report 1 h + 1/2 h", "write `0.5 h`"},
      {"report 5/week", "ns, us, ms, s, min, h and day; write `7 day`"},
      {"report 5/year", "write `365 day`"},
      {"report 5/m", "the unit `min`"},
      {"report 10/h + 20%", "multiply by `(1 + 20%)`"},
      {QUEUE("arrivals = 1/s; rate = 2/s") "report h = 1/h", "`h` on line 2 hides the unit"},
      {SERVING("service = \"3 min\""), "leave out the quotes"},
  };
  expect_all(OUTCOME_BAD_INPUT, CASES, COUNT_OF(CASES));
}

Test(mends, of_keys) {
  static const Case CASES[] = {
      {SERVING("service = exp(3 min)"), "write `exponential(3 min)`"},
      {SERVING("service = exponential(20/h)"), "write `1 / (20/h)`"},
      {SERVING("service = exponential"), "write `exponential(mean)`"},
      {SERVING("service = constant(1 s)"), "did you mean `deterministic`?"},
      {SERVING("service = normal(3 s, 1 s)"), "write `gamma(mean, cv)`"},
      {SERVING("service = gamma(3 s, 1 s)"), "standard deviation over the mean"},
      {SERVING("rate = exponential(20/h)"), "write `rate = 20/h`"},
      {QUEUE("arrivals = exponential(5 min); rate = 1/s"), "`interarrival = exponential(5 min)`"},
      {QUEUE("arrivals = erlang(5, 2); rate = 1"), "goes in `interarrival`"},
      {QUEUE("arrivals = poisson(1); rate = 2"), "give just the rate"},
      {QUEUE("arrivals = [1, 2]; rate = 3"), "`sweep` that"},
      {SERVING("rate = 1/s; discipline = lcfs"), "the choices are `fcfs` and `ps`"},
      {SERVING("rate = 1/s; discipline = FIFO"), "did you mean `fcfs`?"},
      {SERVING("rate = 1/s; agents = 2"), "did you mean `servers`?"},
      {SERVING("service_rate = 1/s"), "did you mean `rate`?"},
      {SERVING("rate = 1/s; servers = 1 .. 4"), "`sweep` that"},
      {SERVING("rate = 1/s; servers = arrivals"), "a key has no value of its own"},
      {SERVING("rate = 1/s; capacity = unlimited"), "did you mean `inf`?"},
      {SERVING("rate = 1/s; capacity = 9/s"), "the room for jobs"},
      {SERVING("rate = 1/s; patience = inf"), "leave out `patience`"},
      {NETWORK("route a -> b with 30"), "did you mean `30%`?"},
      {NETWORK("route a -> exit"), "jobs that leave need no route"},
      {TIMED NETWORK("route a -> q"), "inside the network"},
  };
  expect_all(OUTCOME_BAD_INPUT, CASES, COUNT_OF(CASES));
}

Test(mends, of_metrics) {
  static const Case CASES[] = {
      {NETWORK("") "report b.wait", "did you mean `n.b.wait`?"},
      {"cluster m { pool p { rate = 9 }\n"
       "for i in 1 .. 2 { class c[i] { arrivals = 1; assign = p } } }\nreport 2 * c[1].jobs",
       "did you mean `m.c[1].jobs`?"},
      {TIMED "report wait", "did you mean `q.wait`?"},
      {TIMED "report other.wait", "no model has that name"},
      {TIMED "report q.latency", "did you mean `response`?"},
      {TIMED "report q.waiting_time", "did you mean `wait`?"},
      {TIMED "expect q.waiting < 1 s", "did you mean `wait`?"},
      {TIMED "report q.p99", "write `quantile(q.response, 99%)`"},
      {TIMED "report q.wait.p999", "write `quantile(q.wait, 99.9%)`"},
      {TIMED "report mean(q.wait)", "`q.wait` alone is the mean"},
      {TIMED "report stddev(q.wait)", "write `sqrt(variance(q.wait))`"},
      {TIMED "report quantile(99%, q.wait)", "the quantity first"},
      {TIMED "report q.servers", "a key cannot be read back"},
      {TIMED "report q.service_level", "write `service_level(q, 20 s)`"},
      {TIMED "report service_level(q, 80%)", "gives the share"},
      {"report ln(2)", "did you mean `log`?"},
      {"report range(1, 5)", "write `first .. last`"},
  };
  expect_all(OUTCOME_BAD_INPUT, CASES, COUNT_OF(CASES));
}

Test(mends, a_model_that_hides_a_unit_is_no_cycle) {
  const Run *const run = run_spec("", "queue s { arrivals = 1/s; rate = 2/s }");
  cr_assert(strstr(run->messages, "the queue `s` on line 1 hides the unit"), "%s", run->messages);
  cr_assert_null(strstr(run->messages, "depends on itself"));
}

Test(warnings, leave_the_spec_valid) {
  static const Case CASES[] = {
      {"for s in 1 .. 2 { report b[s] = 100/s }", "`s`, which hides the unit"},
      {"report h = 2\nreport 100/h", "write `100 / 1 h` for a rate"},
      {SWEEP("0.1 .. 0.9"), "add `step`"},
      {SWEEP("0 .. 0.05"), "stops short of its end"},
      {SWEEP("50% .. 100%"), "stops short of its end"},
      {SWEEP("0.5 .. 2"), "stops short of its end"},
      {"param top = 0.9\n" SWEEP("0 .. top"), "stops short of its end"},
      {SWEEP("0 .. 100%"), "goes up by 100%"},
      {SWEEP("1 .. 10 step 20"), "longer than the range"},
      {SWEEP("[1 .. 3]"), "leave out the square brackets"},
      {TIMED "param n = 1\nsweep n = 1 .. 2", "nothing depends on `n`"},
      {TIMED "expect q.utilization < 80", "did you mean `80%`?"},
      {TIMED "report max(q.wait)", "stands for its mean"},
      {QUEUE("arrivals = 0.01; service = exp(3)"), "write `exponential(3)`"},
  };
  expect_all(OUTCOME_OK, CASES, COUNT_OF(CASES));
}

Test(warnings, spare_what_makes_sense) {
  const Run *const run = run_passing("", "%s",
                                     "param n = 3\nparam S = 2\n"
                                     "queue s { arrivals = 1 / 2 s; service = 1 s }\n"
                                     "expect len(1 .. n/2) == 1 and len(1 .. 0.5) == 0\n"
                                     "expect len(0.5 .. 2.5) == 3 and len(0.5 .. 0.5) == 1\n"
                                     "expect len(0.1 .. 0.3 step 0.2) == 2\n"
                                     "expect [s*2 for s in 1 .. 2] == [2, 4]\n"
                                     "expect 1/S == 0.5 and 1/s.jobs == 1 and s.loss <= 1");
  cr_assert_str_empty(run->messages);
}

Test(warnings, never_crowd_out_an_error) {
  Text text = {0};
  for (int i = 0; i < 50; i++) text_printf(&text, "report a%d = len(0.5 .. 2)\n", i);
  const Run *const run = run_spec("", "%sparam x = x", text.data);
  cr_assert(strstr(run->messages, "`x` depends on itself"), "%s", run->messages);
  text_free(&text);
}

Test(errors, a_flood_does_not_let_a_cycle_through) {
  Text text = {0};
  for (int i = 0; i < 50; i++) text_add(&text, "report nowhere\n");
  cr_assert_eq(run_spec("", "%sparam x = x", text.data)->outcome, OUTCOME_BAD_INPUT);
  text_free(&text);
}

/* Building these up to the limit would take a gigabyte. */
Test(limits, are_foreseen, .timeout = 5) {
  static const Case CASES[] = {
      {"report len([[1 for i in 1 .. 1e4] for j in 1 .. 3e3])", "10^7 list items"},
      {"report sum(sum(i * j for i in 1 .. 1e4) for j in 1 .. 3e3)", "10^7 list items"},
      {"report len([[1 for i in 1 .. j] for j in 1 .. 1e6])", "10^7 list items"},
  };
  expect_all(OUTCOME_UNSOLVABLE, CASES, COUNT_OF(CASES));
  run_passing("", "report len([[1 for i in 1 .. max(1, min(1e4, 1e4 * (4 - j)))] "
                  "for j in 1 .. 3e3])");
}
