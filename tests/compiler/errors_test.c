#include "tests/support/specs.h"

#include <criterion/criterion.h>
#include <string.h>

#define QUEUE "queue q { arrivals = 1; rate = 2 }\n"
#define TIMED "queue q { arrivals = 1/s; rate = 2/s }\n"
#define POOL "cluster m { pool node { servers = 4; rate = 1 }\n"
#define CLASS(assign) POOL "class c { arrivals = 1; assign = " assign " } }\n"
#define TWO_QUEUES "network n { queue a { arrivals = 1; rate = 5 }; queue b { rate = 5 }\n"
#define CLOSED "network n { population = 2; queue a { rate = 5 }; queue b { rate = 5 }\n"

typedef struct {
  const char *spec, *message;
} Case;

static void refuse_all(Outcome outcome, const Case *cases, size_t count) {
  for (size_t i = 0; i < count; i++) assert_refused(outcome, cases[i].message, cases[i].spec);
}

static int error_count(const Run *run) {
  int errors = 0;
  for (const char *at = run->messages; (at = strstr(at, "error:")); at++) errors++;
  return errors;
}

Test(errors, of_names) {
  static const Case CASES[] = {
      {"param rho = 1\nreport rh0", "did you mean `rho`"},
      {"report if true then 1 else nowhere", "unknown name `nowhere`"},
      {"report sqr(2)", "did you mean `sqrt`"},
      {"report exp(0,5)", "write 0.5"},
      {"param a = 1\nqueue a { arrivals = 1; rate = 2 }", "`a` is declared twice"},
      {"param h = 1", "unit of time"},
      {"param a = a", "`a` depends on itself"},
      {"queue q { arrivals = q.jobs; rate = 1 }", "`q` depends on itself"},
      {"for i in 1 .. 2 { param a = i }", "needs an index"},
      {"for i in [1, 1] { param a[i] = i }", "`a[1]` is declared twice"},
      {"for i in 1 .. 2 { param a[i] = i }\nreport a[3]", "there is no `a[3]`"},
      {"sweep x = 1 .. 2", "no param named `x`"},
      {"x = 3", "param x"},
      {"clustr m { }", "did you mean `cluster`"},
      {"pool p { rate = 1 }", "belongs in a cluster"},
      {QUEUE "report q.respons", "did you mean `response`"},
      {QUEUE "report if q.stable then q.jbos else 0", "did you mean `jobs`"},
      {QUEUE "report q", "name a metric"},
      {CLASS("node") "report m.wait", "has no wait"},
      {CLASS("nod"), "did you mean `node`"},
      {"options { digts = 3 }", "did you mean `digits`"},
      {"options { backend = quick }", "not `quick`"},
  };
  refuse_all(OUTCOME_BAD_INPUT, CASES, COUNT_OF(CASES));
}

Test(errors, of_values) {
  static const Case CASES[] = {
      {"report 1 s + 2", "cannot add a time and a plain number"},
      {"report 1 / (2 - 2)", "division by zero"},
      {"report log(0)", "positive"},
      {"report sqrt(-1)", "negative"},
      {"report sqrt(2 s)", "has no unit"},
      {"report [1, 2][0]", "indices start at 1"},
      {"report [1, 2][1.5]", "whole number"},
      {"report 1 .. 2 step 0", "cannot be zero"},
      {"report inf + 1", "`inf`"},
      {"expect 3", "should be true or false"},
      {TIMED "expect q.wait < 5", "give the number a unit"},
      {TIMED "report P(q.wait > 5)", "give the number a unit"},
      {QUEUE "report P(q.jobs + 1 > 3)", "can only be compared"},
      {QUEUE "report P(q.utilization > 0.5)", "an event compares"},
      {QUEUE "report quantile(q.jobs, 99)", "between 0 and 1"},
      {QUEUE "report variance(q.load)", "random quantity"},
  };
  refuse_all(OUTCOME_BAD_INPUT, CASES, COUNT_OF(CASES));
}

Test(errors, of_models) {
  static const Case CASES[] = {
      {"queue q { arrivals = 1 }", "needs `rate` or `service`"},
      {"queue q { arrivals = 1; rate = 1; service = 1 }", "say the same thing"},
      {"queue q { arrivals = 1; rate = 1; rate = 2 }", "set twice"},
      {"queue q { arrivals = -1; rate = 1 }", "cannot be negative"},
      {"queue q { arrivals = 1; rate = 1; servers = 2.5 }", "servers must be a whole number"},
      {"queue q { arrivals = 5 min; rate = 1/s }", "`interarrival = 5 min`"},
      {"queue q { arrivals = 1; rate = 2; discipline = jsq }", "not a discipline of a queue"},
      {"queue q { arrivals = 1; service = pareto(1, 1) }", "above 1"},
      {"queue q { arrivals = 1; service = uniform(2, 1) }", "low end first"},
      {"queue q { arrivals = 1; service = erlang(1, 2.5) }", "whole number"},
      {CLASS("node[5]"), "has 4 servers"},
      {CLASS("node[2 .. 5]"), "has 4 servers"},
      {CLASS("[]"), "assigned no server"},
      {CLASS("[1, 2]"), "takes pools, servers and draws"},
      {CLASS("global(node[1 .. 3], 2)"), "whole pool"},
      {POOL "}", "no class"},
      {"cluster m { pool p { servers = 3; rate = [1, 2] }; class c { arrivals = 1; assign = p } }",
       "lists 2 values for 3 servers"},
      {"cluster m { pool p { rate = 2; capacity = 2 }; class c { arrivals = 1; assign = p } }",
       "unlimited room"},
      {POOL "discipline = transfer; class c { arrivals = 1; assign = node[1] } }", "whole pool"},
      {TWO_QUEUES "route a -> b with 60%; route a -> a with 50% }", "out of `a` sum to 110%"},
      {TWO_QUEUES "route a -> b; route b -> b }", "trap jobs at `a`"},
      {CLOSED "route a -> b; route b -> a with 90% }", "out of `b` sum to 90%"},
      {CLOSED "route a -> b; route b -> b }", "trap jobs at `b`"},
      {"network n { population = 2; queue a { rate = 1; capacity = 1; visits = 1 } }",
       "no `capacity`"},
      {"chain c { states = 0 .. 9; birth(n) = 4 - n; death(n) = 1 }", "negative in state 5"},
      {"chain c { states = 0 .. 9; birth(n) = 1 / (7 - n)^2; death(n) = 1 }", "zero, in state 7"},
      {"chain c { states = 0 .. 9; birth(n) = abs(n - 3); death(n) = abs(n - 6) }",
       "cannot leave 0 .. 3, nor 6 .. 9"},
      {"chain c { states = 0 .. 9; birth(n) = 1/s; death(n) = n }", "`death` has no unit"},
  };
  refuse_all(OUTCOME_BAD_INPUT, CASES, COUNT_OF(CASES));
}

Test(errors, past_a_limit) {
  static const Case CASES[] = {
      {"report 1e999999999999", "10^6 bits"},
      {"report 0.5^2e6", "10^6 bits"},
      {"report binomial(1e9, 5e8)", "10^6 bits"},
      {"report exp(1e30)", "limit"},
      {"report len([[1 for i in 1 .. 1e4] for j in 1 .. 1e4])", "10^7 list items"},
      {"report len([10^300000 for k in 1 .. 1e7])", "10^9 steps"},
      {"report len(1 .. 1e8)", "10^7 list items"},
      {"for i in 1 .. 1e4 { for j in 1 .. 1e4 { param a[i][j] = 1 } }", "expanded declarations"},
      {"param a = 1\nparam b = 1\nsweep a = 1 .. 2000\nsweep b = 1 .. 2000", "10^6 sweep points"},
      {"queue q { arrivals = 1; rate = 1; servers = 1e8 }", "limit of 10^7"},
      {"chain c { states = 0 .. 1e9; birth(n) = 1; death(n) = 1 }", "10^8 chain states"},
      {"options { digits = 10001 }", "10,000"},
      {QUEUE "report P(q.jobs > 1e19)", "2^62"},
      {QUEUE "report P(q.jobs > 1 and q.wait > 1)", "joint law"},
  };
  refuse_all(OUTCOME_UNSOLVABLE, CASES, COUNT_OF(CASES));
}

Test(errors, come_several_to_a_run_and_once_for_a_loop) {
  const Run *const run =
      run_spec("", POOL "for i in 1 .. 50 { class c[i] { arrivals = -i; assign = node[9] } } }\n"
                        "queue q { arrivals = 1; service = 0 }");
  cr_assert_eq(error_count(run), 3, "%s", run->messages);
}

Test(errors, of_names_do_not_hide_those_of_values_nor_cause_more) {
  const Run *const run = run_spec(
      "", "queue q { arrivals = 1; rate = 2; servers = 2.5 }\n"
          "queue r { arivals = 1; rate = 2 }\nparam a = nowhere\nreport r.jobs + a\nreport q.jobs");
  cr_assert_eq(error_count(run), 3, "%s", run->messages);
}
