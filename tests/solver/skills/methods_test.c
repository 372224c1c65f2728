/* The ways to solve an fcfs cluster agree with each other, and with Erlang C. */
#include "tests/support/random.h"
#include "tests/support/specs.h"

#include <criterion/criterion.h>
#include <string.h>

static const char *const REPORTS =
    "report x = [m.jobs, m.empty, m.busy, m.delayed, m.wait, m.a.response, m.a.delayed, m.b.wait,"
    " m.b.service_rate, m.p.utilization, m.p.jobs_per_server, m.q[2].jobs, m.q[1].utilization]\n";
static const char *const LAWS =
    "report y = [variance(m.wait), variance(m.a.response), variance(m.busy), variance(m.jobs),"
    " P(m.b.wait > 0), P(m.busy >= 3), P(m.jobs == 4)]\n";

/* Every value of one run may equal that of the other, and is accurate. */
static void assert_agree(const Run *a, const Run *b, const char *spec) {
  const FigureList left = a->points.items[0].values, right = b->points.items[0].values;
  cr_assert(left.count == right.count && left.count > 10);
  for (size_t i = 0; i < left.count; i++) {
    cr_assert(real_equal(left.items[i].number, right.items[i].number) != TRUTH_FALSE,
              "%s: %.15g and %.15g in\n%s", left.items[i].name,
              real_to_double(left.items[i].number), real_to_double(right.items[i].number), spec);
    cr_assert(real_accuracy(left.items[i].number) > 33 &&
              real_accuracy(right.items[i].number) > 33);
  }
}

static const char *random_set(Random *random, int half) {
  Text text = {0};
  for (int i = random_between(random, 1, 3); i >= 0; i--)
    text_printf(&text, "%s[%d]%s", random_between(random, 0, 1) ? "p" : "q",
                random_between(random, 1, half), i ? ", " : "");
  return text_finish(&text, test_arena());
}

/* Up to 14 servers in two pools, some of them twins. */
static const char *random_cluster(Random *random, int half) {
  Text text = {0};
  text_add(&text, "cluster m {\ndiscipline = fcfs\n");
  for (int pool = 0; pool < 2; pool++) {
    text_printf(&text, "pool %s { servers = %d; rate = [", pool ? "q" : "p", half);
    for (int k = 1; k <= half; k++)
      text_printf(&text, "%d/2%s", random_between(random, 2, 5), k < half ? ", " : "] }\n");
  }
  text_printf(&text, "class a { arrivals = %d/10; size = 2; assign = [p, q[1]] }\n",
              random_between(random, 1, 3 * half));
  text_printf(&text, "class b { arrivals = %d/10; size = 2; assign = q }\n",
              random_between(random, 1, 2 * half));
  for (int i = 0; i < half; i++)
    text_printf(&text, "class c[%d] { arrivals = %d/100; size = 2; assign = [%s] }\n", i,
                random_between(random, 1, 6), random_set(random, half));
  text_add(&text, "}\n");
  return text_finish(&text, test_arena());
}

Test(skills_methods, doubles_agree_with_the_lattice_in_every_arithmetic) {
  Random random = {31};
  for (int trial = 0; trial < 18; trial++) {
    const int half = 2 + trial % 6;
    const char *const spec = random_cluster(&random, half);
    const Run *const truth = run_passing(half <= 3 ? "exact" : "digits=15", "%s%s", spec, REPORTS);
    assert_agree(run_passing("", "%s%s", spec, REPORTS), truth, spec);
    if (half <= 4) assert_agree(run_passing("digits=40", "%s%s", spec, REPORTS), truth, spec);
  }
}

Test(skills_methods, doubles_are_the_same_on_any_number_of_threads) {
  Random random = {32};
  const char *const spec = random_cluster(&random, 10);
  const Run *const one = run_passing("threads=1", "%s%s", spec, REPORTS);
  const Run *const three = run_passing("threads=3", "%s%s", spec, REPORTS);
  const FigureList left = one->points.items[0].values, right = three->points.items[0].values;
  for (size_t i = 0; i < left.count; i++)
    cr_assert_eq(real_to_double(left.items[i].number), real_to_double(right.items[i].number));
}

/* A class for each server, with next to no traffic, tells all the servers apart. */
Test(skills_methods, counts_agree_with_subsets) {
  static const char *const ASSIGNS[] = {"q", "global(q, 2)", "[global(p, 1), global(q, 2)]",
                                        "[q[1], global(q, 1), global(q, 2)]", "ring(q, 2)"};
  static const char *const SPEC =
      "cluster m {\ndiscipline = fcfs\npool p { servers = 3; rate = 2 }\npool q { servers = 4; "
      "rate = 1 }\n"
      "class a { arrivals = 5; assign = [p, q[1 .. 2]] }\nclass b { arrivals = 1.5; assign = %s }\n"
      "for k in 1 .. 3 { class u[k] { arrivals = %s; assign = p[k] } }\n"
      "for k in 1 .. 4 { class v[k] { arrivals = %s; assign = q[k] } }\n}\n%s%s"
      "report z = [P(m.b.wait > 1), P(m.response <= 1/2), quantile(m.b.response, 99%%)]\n";
  for (size_t i = 0; i < COUNT_OF(ASSIGNS); i++) {
    const Run *const counted = run_passing("digits=12", SPEC, ASSIGNS[i], "0", "0", REPORTS, LAWS);
    const Run *const apart =
        run_passing("digits=12", SPEC, ASSIGNS[i], "1e-60", "1e-60", REPORTS, LAWS);
    cr_assert_str_eq(run_provenance(counted, "m")->method, "fcfs-counts");
    cr_assert_str_eq(run_provenance(apart, "m")->method, "fcfs-subsets");
    assert_agree(counted, apart, ASSIGNS[i]);
  }
}

Test(skills_methods, a_draw_equals_its_subsets_written_out) {
  static const char *const SPEC =
      "cluster m {\ndiscipline = fcfs\npool p { servers = 2; rate = 2 }\npool q { servers = 3; "
      "rate = %s }\n"
      "class a { arrivals = 3; assign = [p, q] }\n%s\n}\n"
      "report x = [m.jobs, m.empty, m.delayed, m.wait, m.a.response, m.q[1].jobs, m.q[3].jobs,"
      " m.p.utilization, m.q.jobs_per_server, variance(m.response), variance(m.jobs)]\n";
  static const char *const RATES[] = {"1", "[1, 1, 3]", "[1, 2, 3]"};
  for (size_t i = 0; i < COUNT_OF(RATES); i++)
    assert_agree(
        run_passing("exact", SPEC, RATES[i], "class b { arrivals = 1.5; assign = global(q, 2) }"),
        run_passing(
            "exact", SPEC, RATES[i],
            "for k in 1 .. 3 { class b[k] { arrivals = 0.5; assign = q[[k, mod(k, 3) + 1]] } }"),
        RATES[i]);
}

/* Erlang's recurrence in rationals; the wait of a delayed job is exponential. */
Test(skills_methods, one_class_on_equal_servers_is_erlang_c) {
  const Calculator exact = {test_arena(), GMP_NUMB_BITS};
  const Real one = real_integer(1);
  static const int SERVERS[] = {1, 2, 14, 200};
  static const int64_t ROOM[] = {2, 1000000000000};
  for (size_t i = 0; i < COUNT_OF(SERVERS) * COUNT_OF(ROOM); i++) {
    const int servers = SERVERS[i / 2];
    const Real load = real_fraction(ROOM[i % 2] - 1, ROOM[i % 2]);
    const Real traffic = real_mul(exact, load, real_integer(servers));
    Real inverse = one; /* of Erlang B */
    for (int n = 1; n <= servers; n++)
      inverse =
          real_add(exact, one, real_div(exact, real_mul(exact, inverse, real_integer(n)), traffic));
    const Real delayed = real_div(
        exact, one, real_add(exact, load, real_mul(exact, real_sub(exact, one, load), inverse)));
    const Run *const run = run_passing(
        "digits=25",
        "param c = %d\nparam gap = c / %lld\ncluster m {\ndiscipline = fcfs\npool p { servers = c; "
        "rate = 1 }\n"
        "class a { arrivals = c - gap; assign = p }\n}\nreport delayed = m.delayed\n"
        "expect m.wait ~ delayed / gap within 1e-24\n"
        "expect P(m.a.wait > 28 / gap) ~ delayed * exp(-28) within 1e-24\n"
        "expect service_level(m, 1/3) ~ 1 - delayed * exp(-gap / 3) within 1e-24\n"
        "expect quantile(m.wait, 1 - delayed_bound) ~ log(delayed / delayed_bound) / gap within "
        "1e-24\n"
        "param delayed_bound = 1e-40\n"
        "expect variance(m.response) ~ 1 + delayed * (2 - delayed) / gap^2 within 1e-24\n",
        servers, (long long)ROOM[i % 2]);
    cr_assert(real_equal(run_value(run, "delayed"), delayed) != TRUTH_FALSE);
    cr_assert_str_eq(run_provenance(run, "m")->backend, "redundancy");
  }
}

Test(skills_methods, refusals_say_why) {
  assert_refused(
      OUTCOME_UNSOLVABLE, "exponential sizes of one mean",
      "cluster m { discipline = fcfs; backend = redundancy; pool p { servers = 3; rate = 1 }\n"
      "class a { arrivals = 1; assign = p }\n"
      "class b { arrivals = 0.1; size = 2; assign = p[1] } }");
  assert_refused(OUTCOME_UNSOLVABLE, "limit",
                 "cluster m { discipline = fcfs; backend = redundancy\n"
                 "pool p { servers = 90; rate = 1 .. 90 }\nclass a { arrivals = 1; assign = p } }\n"
                 "report P(m.response > 1)");
  assert_refused(OUTCOME_UNSOLVABLE, "no job arrives",
                 "cluster m { discipline = fcfs; pool p { servers = 3; rate = 1 }\n"
                 "class a { arrivals = 0; assign = p } }\nreport quantile(m.a.wait, 0.5)");
}

/* At 10 digits the draws are written out for the kernel in doubles; at 15 they stay draws. */
Test(skills_methods, draws_among_uneven_servers) {
  static const char *const SPEC =
      "cluster m {\ndiscipline = fcfs\npool p { servers = 5; rate = 1 .. 5 }\n"
      "pool q { servers = 10; rate = [1 + k / 7 for k in 1 .. 10] }\n"
      "class a { arrivals = 14; assign = [global(p, 2), q[1]] }\n"
      "class b { arrivals = 11; assign = global(q, 3) }\n}\n%s";
  assert_agree(run_passing("", SPEC, REPORTS), run_passing("digits=15", SPEC, REPORTS), "draws");
}
