/* What each discipline makes of a cluster, and how an overload is put. */
#include "solver/structure/stability.h"
#include "tests/support/specs.h"

#include <criterion/criterion.h>
#include <string.h>

static Stability stability_of(const char *discipline, const char *body) {
  return cluster_stability(compile_model("cluster m { discipline = %s\n%s\n}", discipline, body),
                           test_arena());
}

static StabilityVerdict verdict_of(const char *discipline, const char *body) {
  return stability_of(discipline, body).verdict;
}

static void assert_reason(const char *discipline, const char *body, const char *reason) {
  const Stability stability = stability_of(discipline, body);
  cr_assert_eq(stability.verdict, STABILITY_UNSTABLE);
  cr_assert_str_eq(stability.reason, reason);
}

Test(cluster_disciplines, the_message_names_the_set_and_its_figures) {
  assert_reason("balanced",
                "pool node { servers = 4; rate = 1 }\n"
                "class hot { arrivals = 1.1; assign = node[1] }; class cold { arrivals = 0.5; "
                "assign = node }",
                "class `hot` brings a traffic of 1.1 that only server `node[1]` can serve, against "
                "a capacity of 1");
  assert_reason(
      "fcfs",
      "pool n { servers = 20; rate = 1 }\n"
      "for i in 1 .. 10 { class c[i] { arrivals = 1; assign = n[[2 * k for k in 1 .. 10]] } }",
      "classes `c[1]`, `c[2]`, `c[3]`, `c[4]` and 6 more bring a traffic of 10 that only servers "
      "`n[2]`, `n[4]`, `n[6]`, `n[8]` and 6 more can serve, which is exactly their capacity");
  assert_reason(
      "random",
      "pool a { servers = 2; rate = 1 }; pool b { servers = 2; rate = 9 }\n"
      "class c { arrivals = 6; assign = [a, b] }",
      "class `c` brings a traffic of 1.5 to each of servers `a[1 .. 2]`, against a capacity of 1");
  const Stability barely =
      stability_of("balanced", "pool a { rate = 1 }; class c { arrivals = 1 + 1e-40; assign = a }");
  cr_assert_not_null(strstr(barely.reason, "passes its capacity by 1e-40"), "%s", barely.reason);
}

static StabilityVerdict with_arrivals(const char *discipline, const char *arrivals,
                                      const char *rest) {
  return verdict_of(discipline,
                    arena_printf(test_arena(), "class c { arrivals = %s; %s", arrivals, rest));
}

static void assert_boundary(const char *discipline, const char *arrivals, const char *rest) {
  const char *const below = arena_printf(test_arena(), "(%s) * (1 - 1e-40)", arrivals);
  cr_assert_eq(with_arrivals(discipline, below, rest), STABILITY_STABLE, "%s", rest);
  cr_assert_eq(with_arrivals(discipline, arrivals, rest), STABILITY_UNSTABLE, "%s", rest);
}

Test(cluster_disciplines, large_draws_are_not_expanded) {
  assert_boundary("balanced", "1e7",
                  "assign = global(n, 5000) }; pool n { servers = 1e7; rate = 1 }");
  assert_boundary("jsq", "1e7", "assign = line(n, 9) }; pool n { servers = 1e7; rate = 1 }");
  assert_boundary("random", "1e7", "assign = ring(n, 9) }; pool n { servers = 1e7; rate = 1 }");
  assert_boundary("transfer", "1e7", "assign = n }; pool n { servers = 1e7; rate = 1 }");
  assert_boundary("balanced", "1",
                  "assign = n[5] }; pool n { servers = 1e7; rate = 1 }\n"
                  "class d { arrivals = 1e6; assign = line(n, 3) }");
  /* The slow half fills first. */
  assert_boundary("parallel", "500 * binomial(1000, 5) / binomial(500, 5)",
                  "assign = global(n, 5) }\npool n { servers = 1000; rate = [1 + 999 * mod(k, 2) "
                  "for k in 1 .. 1000] }");
}

Test(cluster_disciplines, rates_may_differ_by_any_factor) {
  assert_boundary("balanced", "1e-400",
                  "assign = a }; pool a { rate = 1e-400 }; pool b { rate = 1e400 }\n"
                  "class d { arrivals = 1e399; assign = [a, b] }");
}

Test(cluster_disciplines, long_ranges_share_their_load) {
  assert_boundary("balanced", "91",
                  "assign = n[5 .. 95] }; pool n { servers = 200; rate = 1 }\n"
                  "for i in 1 .. 100 { class d[i] { arrivals = 0.5; assign = n[i .. i + 100] } }");
}

Test(cluster_disciplines, finite_room_sheds_load) {
  const char *const pools = "pool a { rate = 1; capacity = 3 }; pool b { rate = 1 }";
  const char *const both = arena_printf(test_arena(), "assign = [a, b] }; %s", pools);
  cr_assert_eq(with_arrivals("jsq", "50", arena_printf(test_arena(), "assign = a }; %s", pools)),
               STABILITY_STABLE);
  cr_assert_eq(with_arrivals("jsq", "0.9", both), STABILITY_STABLE);
  cr_assert_eq(with_arrivals("jsq", "1.5", both), STABILITY_UNKNOWN);
  cr_assert_eq(with_arrivals("jsq", "2", both), STABILITY_UNSTABLE);
  assert_boundary("random", "2", both);
  cr_assert_eq(with_arrivals("transfer", "50",
                             "assign = n }; pool n { servers = 2; rate = 1; capacity = 2 }"),
               STABILITY_STABLE);
}

Test(cluster_disciplines, jsq_with_unequal_sizes_is_known_only_in_part) {
  assert_boundary("jsq", "2",
                  "assign = global(n, 2) }; pool n { servers = 4; rate = 1 }\n"
                  "class big { arrivals = 0.2; size = 10; assign = global(n, 2) }");
  const char *const rest = "assign = n[1 .. 2] }; pool n { servers = 3; rate = 1 }\n"
                           "class big { arrivals = 0.1; size = 4; assign = n[2 .. 3] }";
  cr_assert_eq(with_arrivals("jsq", "0.4", rest), STABILITY_STABLE);
  cr_assert_eq(with_arrivals("jsq", "1.5", rest), STABILITY_UNKNOWN);
  cr_assert_eq(with_arrivals("jsq", "2", rest), STABILITY_UNSTABLE);
  assert_boundary("fcfs", "2", rest);
}

Test(cluster_disciplines, redundancy_depends_on_the_law_of_sizes) {
  const char *const fixed =
      "size = deterministic(1); assign = global(n, 2) }; pool n { servers = 4; rate = 1 }";
  const char *const wild =
      "size = pareto(1, 1.5); assign = global(n, 2) }; pool n { servers = 4; rate = 1 }";
  cr_assert_eq(with_arrivals("redundancy", "1.9", fixed), STABILITY_STABLE);
  cr_assert_eq(with_arrivals("redundancy", "3", fixed), STABILITY_UNKNOWN);
  cr_assert_eq(with_arrivals("redundancy", "4", fixed), STABILITY_UNSTABLE);
  cr_assert_eq(with_arrivals("redundancy", "5", wild), STABILITY_UNKNOWN);
  assert_boundary("parallel", "4", wild);
  assert_boundary(
      "redundancy", "4",
      "size = pareto(1, 1.5); assign = global(n, 1) }; pool n { servers = 4; rate = 1 }");
}
