/* The method follows from the graph, however the spec writes it. */
#include "tests/support/specs.h"

#include <criterion/criterion.h>

static void assert_method(const char *method, const char *body, const char *rest) {
  const Run *const run = run_passing("backend=balanced", "cluster m {\n%s\n}\n%s", body, rest);
  cr_assert_str_eq(run_provenance(run, "m")->method, method);
}

Test(plan, a_shuffled_ring_written_out_is_a_uniform_ring) {
  assert_method("ring",
                "pool n { servers = 101; rate = 1 }\n"
                "for i in 1 .. 101 { class c[i] { arrivals = 0.9\n"
                "  assign = n[[1 + mod(37 * (i + o), 101) for o in 0 .. 3]] } }",
                "cluster drawn { pool n { servers = 101; rate = 1 }\n"
                "  class c { arrivals = 90.9; assign = ring(n, 4) } }\n"
                "expect m.c[7].response ~ drawn.response");
}

Test(plan, a_shuffled_uneven_line_is_a_line) {
  assert_method("line",
                "pool n { servers = 101; rate = [2 + mod(k, 3) for k in 1 .. 101] }\n"
                "for i in 1 .. 98 { class c[i] { arrivals = i / 99\n"
                "  assign = n[[1 + mod(37 * (i + o), 101) for o in 0 .. 3]] } }",
                "");
}

Test(plan, a_small_ring_is_named_as_one) {
  assert_method("ring",
                "pool n { servers = 5; rate = [1, 2, 3, 2, 1] }; class c { arrivals = 1; assign = "
                "ring(n, 2) }",
                "");
}

Test(plan, long_windows_keep_a_line_uniform) {
  const Run *const run = run_passing("backend=balanced time_limit=1s",
                                     "cluster m { pool n { servers = 4000; rate = 1 }; class c { "
                                     "arrivals = 2000; assign = line(n, 2100) } }\n"
                                     "report m.jobs\nexpect m.jobs > 1");
  cr_assert_str_eq(run_provenance(run, "m")->method, "line");
}

Test(plan, all_pairs_written_out_are_a_global_draw) {
  assert_method("counts",
                "pool n { servers = 40; rate = 1 }\n"
                "for i in 1 .. 39 { for j in 1 .. 40 - i {\n"
                "  class c[40 * i + j] { arrivals = 30 / 780; assign = n[[i, i + j]] } } }",
                "cluster drawn { pool n { servers = 40; rate = 1 }\n"
                "  class c { arrivals = 30; assign = global(n, 2) } }\n"
                "expect m.c[41].response ~ drawn.response\nexpect m.n[5].jobs ~ drawn.n[5].jobs");
}

Test(plan, a_ring_less_one_server_is_a_global_draw) {
  assert_method(
      "counts",
      "pool n { servers = 1e5; rate = 1 }; class c { arrivals = 1; assign = ring(n, 99999) }", "");
}

Test(plan, a_pinned_class_splits_a_drawn_pool_in_two) {
  assert_method("counts",
                "pool n { servers = 2000; rate = 1 }\n"
                "class c { arrivals = 1000; assign = global(n, 20) }\n"
                "class hot { arrivals = 0.5; assign = n[7] }",
                "expect m.n[7].utilization + 1999 * m.n[8].utilization ~ 1000.5");
}

Test(plan, few_classes_on_many_servers_go_by_classes) {
  assert_method(
      "class-subsets",
      "pool n { servers = 256; rate = 1 }\n"
      "for i in 0 .. 7 { class c[i] { arrivals = 10 + i\n"
      "  assign = n[[if mod(floor(k / 2^i), 2) == 1 then k else 2^i for k in 1 .. 255]] } }",
      "");
}

Test(plan, three_joined_paths_are_sparse) {
  assert_method(
      "sparse",
      "pool n { servers = 40; rate = 1 }\n"
      "for i in 2 .. 40 { class c[i] { arrivals = 0.8; assign = n[[max(1, i - 3), i]] } }",
      "expect sum([m.n[k].utilization for k in 1 .. 40]) ~ 39 * 0.8\n"
      "expect m.c[38].jobs ~ m.c[40].jobs");
}

Test(plan, nested_sets_have_a_closed_form) {
  /* Class i leaves a gap of i / 2, so Z is the product of (i + 1) / i. */
  assert_method("nested",
                "pool n { servers = 3000; rate = 1 }\n"
                "for i in 1 .. 3000 { class c[i] { arrivals = 0.5; assign = n[1 .. i] } }",
                "expect m.empty ~ 1 / 3001");
}

Test(plan, nested_sets_keep_their_closed_form_near_saturation) {
  assert_method("nested",
                "pool n { servers = 1000; rate = 1 }\n"
                "for i in 1 .. 1000 { class c[i] { arrivals = 1 - 1e-40; assign = n[1 .. i] } }",
                "expect m.c[1000].response ~ 1e37");
}

/* Where the whole tree nears saturation and no part does, the mean tends to traffic / gap. */
Test(plan, sparse_gaps_keep_their_digits_near_saturation) {
  assert_method("sparse",
                "pool n { servers = 40; rate = 1 }\n"
                "for i in 2 .. 40 { class c[i] { arrivals = (1 - 1e-40) * 40 / 39\n"
                "  assign = n[[max(1, i - 3), i]] } }",
                "expect m.jobs ~ 1e40");
}

static const char *const TANGLE =
    "pool n { servers = 200; rate = 1 }\n"
    "for i in 1 .. 200 { class c[i] { arrivals = 0.5\n"
    "  assign = n[[i, 1 + mod(7 * i, 200), 1 + mod(i * i, 200)]] } }\n";

Test(plan, only_the_components_asked_about_are_solved) {
  assert_method(
      "nested",
      arena_printf(test_arena(),
                   "%spool own { rate = 1 }; class alone { arrivals = 0.5; assign = own }", TANGLE),
      "report m.alone.jobs\nexpect m.alone.jobs ~ 1\nexpect m.n.utilization == 1/2");
}

static void assert_unsolvable(const char *fragment, const char *body) {
  assert_refused(
      OUTCOME_UNSOLVABLE, fragment,
      arena_printf(test_arena(), "cluster m { backend = balanced\n%s\n}\nreport m.jobs", body));
}

Test(plan, what_is_too_large_is_refused) {
  assert_unsolvable("limit", TANGLE);
  assert_unsolvable("limit", "pool n { servers = 10_000_000; rate = 1 }\n"
                             "class c { arrivals = 1e6; assign = ring(n, 3) }");
  assert_unsolvable("limit", "pool n { servers = 100_000; rate = 1 }\n"
                             "class c { arrivals = 1; assign = [ring(n, 3), line(n, 2)] }");
}

Test(plan, sizes_matter_without_balanced_fairness) {
  assert_unsolvable("exponential sizes of one mean",
                    "discipline = parallel; pool n { servers = 3; rate = 1 }\n"
                    "class a { arrivals = 0.1; assign = n[1 .. 2] }\n"
                    "class b { arrivals = 0.1; size = 2; assign = n[2 .. 3] }");
  assert_unsolvable("needs an exponential size",
                    "discipline = redundancy; pool n { servers = 3; rate = 1 }\n"
                    "class a { arrivals = 0.1; size = deterministic(1); assign = n }");
  assert_unsolvable("infinite variance",
                    "discipline = parallel; pool n { rate = 1 }\n"
                    "class a { arrivals = 0.1; size = pareto(1, 2); assign = n }");
}
