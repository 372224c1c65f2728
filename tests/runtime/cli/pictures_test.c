#include "support/arena.h"
#include "tests/runtime/cli/shell.h"

#include <criterion/criterion.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

TestSuite(pictures, .init = shell_enter, .fini = shell_leave);

#define AWKWARD "a\\\\ \\\"<b>&amp; `touch ran` @x \\\\N\\\\"
#define SWEPT "param x = 1/s\nsweep x = [1/s, 2/s, 9/s]\nqueue q { arrivals = x; rate = 4/s }\n"

static int count(const char *text, const char *fragment) {
  int found = 0;
  for (; (text = strstr(text, fragment)); text++) found++;
  return found;
}

/* Of the node with this label, in DOT. */
static void position_of(const char *dot, const char *label, double *x, double *y) {
  const char *const node = strstr(dot, label);
  cr_assert(node && strstr(node, "pos=\""), "no %s in\n%s", label, dot);
  char *rest;
  *x = strtod(strstr(node, "pos=\"") + 5, &rest);
  *y = strtod(rest + 1, NULL);
}

Test(pictures, a_number_among_words_has_a_place_of_its_own) {
  write_file("laws.qm", "param d = 1\nqueue q { arrivals = 0.02; service = d }\nreport q.wait\n"
                        "sweep d = [deterministic(1), erlang(1, 2), 17]");
  assert_shell("qm plot laws.qm | grep 'erlang(1, 2)  *17'", 0, "deterministic(1)", "");
}

Test(pictures, a_cluster_is_its_bipartite_graph) {
  write_file(
      "a.qm",
      "cluster m { pool p { rate = [1/s, 2/s, 3/s] }\n"
      "class c { arrivals = 1/s; assign = p[[1, 3]] }; class d { arrivals = 1/s; assign = p } }");
  const Ran ran = shell("qm graph a.qm");
  cr_assert_eq(count(ran.out, "->"), 5);
  cr_assert(strstr(ran.out, "subgraph cluster") && strstr(ran.out, "p[2]\\nμ = 2/s"));
  assert_shell("qm graph a.qm --annotate", 0, "% busy", "");
  assert_shell("qm graph a.qm --annotate", 0, "response", "");
}

Test(pictures, a_ring_is_round_in_its_own_order_and_a_line_is_straight) {
  write_file("ring.qm", "cluster m { pool p { servers = 7; rate = 1 }\n"
                        "for i in 0 .. 6 { class c[i] { arrivals = 0.1; assign = p[[1 + mod(3 * k, "
                        "7) for k in [i, i + 1]]] } } }");
  const char *const dot = shell("qm graph ring.qm").out;
  double x[3], y[3];
  position_of(dot, "\"p[1]", &x[0], &y[0]);
  position_of(dot, "\"p[4]", &x[1], &y[1]);
  position_of(dot, "\"p[2]", &x[2], &y[2]);
  cr_assert_float_eq(hypot(x[0], y[0]), hypot(x[2], y[2]), 0.01);
  cr_assert_lt(hypot(x[0] - x[1], y[0] - y[1]), hypot(x[0] - x[2], y[0] - y[2]));
  write_file("line.qm", "cluster m { pool p { servers = 6; rate = 1 }; class c { arrivals = 1; "
                        "assign = line(p, 2) } }");
  position_of(shell("qm graph line.qm").out, "\"p[1]", &x[0], &y[0]);
  position_of(shell("qm graph line.qm").out, "\"p[6]", &x[1], &y[1]);
  cr_assert(y[0] == y[1] && x[0] < x[1]);
}

/* The height of the first pool's box, as Graphviz draws it. */
static double pool_height(const char *command) {
  const char *const svg = shell(command).out, *const box = strstr(svg, "<title>cluster_0_1<");
  cr_assert(box && strstr(box, "points=\""), "%s", svg);
  char *rest;
  const double bottom = strtod(strchr(strstr(box, "points=\""), ',') + 1, &rest);
  return bottom - strtod(strchr(rest, ',') + 1, NULL);
}

Test(pictures, a_model_looks_the_same_among_others) {
  write_file("a.qm", "cluster c { pool a { servers = 2; rate = 1 }; class x { arrivals = 1; "
                     "assign = a } }\n"
                     "network n { population = 2; queue q { rate = 1; visits = 3 } }");
  cr_assert_float_eq(pool_height("qm graph a.qm -o a.svg && cat a.svg"),
                     pool_height("qm graph a.qm --model c -o a.svg && cat a.svg"), 0.1);
  assert_shell("qm graph a.qm", 0, "rate = 1\\nvisits = 3", "");
}

Test(pictures, large_models_give_small_pictures) {
  write_file(
      "a.qm",
      "cluster a { pool p { servers = 1e5; rate = 1 }; class c { arrivals = 1; assign = global(p, "
      "500) } }\n"
      "cluster b { pool p { servers = 1e5; rate = 1 }; class c { arrivals = 1; assign = ring(p, "
      "500) } }\n"
      "cluster c { pool p { servers = 1e5; rate = 1 }\n"
      "  for i in 1 .. 2000 { class c[i] { arrivals = 1; assign = p[[i, 7 * i, 1e5 - i]] } } }\n"
      "network d { for i in 1 .. 5000 { queue q[i] { arrivals = 1; rate = 1 }; route q[i] -> q[1] "
      "with 1% } }\n"
      "queue e { arrivals = 1; rate = 1; servers = 1e6; capacity = 1e9 }\n"
      "chain f { states = 0 .. 1e5; birth(n) = 1; death(n) = n }\n"
      "multiprocessor g { processors = 64; processes = 1e5; parallel = 1; critical = 1 }\n");
  const Ran ran = shell("qm graph a.qm");
  cr_assert_eq(ran.code, 0, "%s", ran.err);
  cr_assert_lt(count(ran.out, "shape="), 130);
  assert_shell("qm graph a.qm --model e", 0, "label=1000000", "");
}

Test(pictures, mark_only_the_overloaded_set) {
  write_file(
      "a.qm",
      "cluster m { pool p { servers = 3; rate = 1 }\n"
      "class hot { arrivals = 1.1; assign = p[1] }; class cold { arrivals = 0.5; assign = p } }");
  const Ran ran = shell("qm graph a.qm --annotate");
  cr_assert(ran.code == 0 && strstr(ran.out, "unstable"));
  cr_assert_eq(count(ran.out, "class=overloaded"), 2);
}

Test(pictures, keep_any_name_as_text) {
  write_file("a.qm", SWEPT "queue r[\"" AWKWARD "\"] { arrivals = 1; rate = 2 }\n"
                           "plot { y = q.jobs; title = \"" AWKWARD "\" }");
  assert_shell("qm graph a.qm -o a.svg && cat a.svg", 0,
               "a\\ &quot;&lt;b&gt;&amp;amp; `touch ran` @x \\N\\", "");
  assert_shell("qm plot a.qm", 0, "a\\ \"<b>&amp; `touch ran` @x \\N\\", "");
  assert_shell("qm plot a.qm -o a.svg && python3 -c 'import xml.dom.minidom as x; "
               "x.parse(\"a.svg\")' && ! test -e ran",
               0, NULL, NULL);
}

Test(pictures, come_in_each_format_or_not_at_all) {
  write_file("a.qm", SWEPT);
  assert_shell("qm graph a.qm -o a.png && qm plot a.qm -o b.PNG && head -qc4 a.png b.PNG", 0,
               "PNG\x89PNG", "");
  assert_shell("qm graph a.qm -o a.pdf && qm plot a.qm -o b.pdf && head -qc4 a.pdf b.pdf", 0,
               "%PDF%PDF", "");
  assert_shell("qm graph a.qm -o a.jpg; echo $?; test -e a.jpg", 1, "2", "the endings are");
  assert_shell("qm graph bad.qm -o c.svg; echo $?; test -e c.svg", 1, "2", "error");
  assert_shell("qm graph a.qm --model p", 2, "", "no model `p`");
  assert_shell("qm plot a.qm --plot p", 2, "", "no plot `p`");
  assert_shell("qm plot good.qm", 2, "", "no sweep");
  assert_shell("q=$(command -v qm); PATH=/nowhere $q plot a.qm", 2, "", "gnuplot-nox");
}

Test(pictures, a_plot_has_units_a_curve_for_each_other_param_and_error_bars) {
  write_file("a.qm", SWEPT "param c = 1\nsweep c = 1 .. 2\nreport t = c * q.response");
  const Ran ran = shell("qm plot a.qm -o a.svg && cat a.svg");
  cr_assert(strstr(ran.out, "x (1/s)") && strstr(ran.out, "t (ms)"), "%s", ran.out);
  cr_assert(strstr(ran.out, "c = 1") && strstr(ran.out, "c = 2"));
  /* A stand-in for gnuplot that draws its own script. */
  assert_shell("mkdir bin && printf '#!/bin/sh\\ncat' >bin/gnuplot && chmod +x bin/gnuplot &&"
               "PATH=$PWD/bin:$PATH qm plot a.qm --backend simulation --tolerance 10%",
               0, "yerrorlines", "");
  assert_shell("qm plot a.qm --backend simulation --tolerance 10%", 0, "x (1/s)", "");
}

Test(pictures, a_plot_has_a_panel_for_each_dimension) {
  write_file("a.qm", SWEPT "report t = q.response\nreport p = q.empty\nreport w = q.wait\n"
                           "report none = q.loss");
  static const char *const COMMANDS[] = {"qm plot a.qm", "qm plot a.qm -o a.svg && cat a.svg"};
  for (size_t i = 0; i < COUNT_OF(COMMANDS); i++) {
    const char *const out = shell(COMMANDS[i]).out;
    cr_assert_eq(count(out, "x (1/s)"), 2, "%s", out);
    cr_assert(strstr(out, "t, w (ms)") && strstr(out, "p, none") && !strchr(out, '\f'), "%s", out);
  }
  /* Nothing of the second dimension fits the axis, so it has no panel. */
  write_file("b.qm", SWEPT "plot { y = [q.response, q.loss]; logy = true }");
  cr_assert_eq(count(shell("qm plot b.qm").out, "x (1/s)"), 1);
}

Test(pictures, say_when_a_simulation_was_too_short) {
  write_file("a.qm", "options { backend = simulation; events = 300 }\n"
                     "param x = 0.99\nsweep x = [0.99, 0.5]\n"
                     "queue q { arrivals = x; rate = 1 }\nreport q.jobs");
  assert_shell("qm plot a.qm", 0, "q.jobs (no bounds at 1 point)", "too few");
  assert_shell("qm graph a.qm --annotate -o a.svg && cat a.svg", 0, "300 events are too few", "");
  assert_shell("qm solve a.qm", 0, "± inf", "too few");
  assert_shell("qm solve a.qm --format json", 0, "\"high\": null", "too few");
  assert_shell("qm solve a.qm --format csv", 0, ",0,inf", "too few");
}
