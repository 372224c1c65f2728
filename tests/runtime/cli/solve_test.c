#include "tests/runtime/cli/shell.h"

#include <criterion/criterion.h>

TestSuite(solve, .init = shell_enter, .fini = shell_leave);

/* Python's parsers judge the formats. */
#define JSON(expression)                                                                           \
  " | python3 -c 'import json, sys; files = json.load(sys.stdin, parse_float=str)[\"files\"];"     \
  "print(" expression ")'"
#define CSV " | python3 -c 'import csv, sys; print(list(csv.reader(sys.stdin, strict=True)))'"

Test(solve, exit_codes) {
  assert_shell("qm solve good.qm", 0, "2.333333333", "");
  assert_shell("qm solve wrong.qm", 1, "wrong.qm:4:1: expectation failed: y < 20\n", "");
  assert_shell("qm solve wrong.qm --format csv", 1, "3,21,failed", "at x = 3\n");
  assert_shell("qm solve bad.qm", 2, "", "did you mean `arrivals`?");
  assert_shell("qm solve unstable.qm", 3, NULL, "unstable");
  assert_shell("echo 'param x = 1' | qm solve -", 0, "", "warning: the spec has no model");
  assert_shell("qm solve unstable.qm bad.qm good.qm", 3, "== good.qm ==", "arivals");
}

Test(solve, json) {
  assert_shell("qm solve - --format json --exact --digits 30 < good.qm" JSON(
                   "files[0][\"points\"][0][\"values\"][\"m.jobs\"]"),
               0, "{'value': '2.33333333333333333333333333333', 'exact': '7/3'}", "");
  assert_shell("qm solve good.qm wrong.qm bad.qm unstable.qm absent --format json" JSON(
                   "[(f[\"status\"], \"error\" in f, len(f[\"points\"])) for f in files]"),
               3,
               "[('ok', False, 1), ('failed', True, 3), ('invalid', True, 0), "
               "('unstable', True, 1), ('invalid', True, 0)]",
               "error");
}

Test(solve, csv) {
  assert_shell("qm solve wrong.qm --format csv --report 'min(x, 2)'" CSV, 1,
               "[['x', 'y', 'min(x, 2)', 'status'], ['1', '7', '1', 'ok'], ", NULL);
  assert_shell("qm solve good.qm wrong.qm --format csv --report 'z = 1'" CSV, 1,
               "['', '', '1', 'good.qm', 'ok'], ['1', '7', '1', 'wrong.qm', 'ok']", NULL);
}

Test(solve, an_unstable_point_is_a_marked_row) {
  assert_shell("(head -n 5 good.qm; echo 'sweep rho = [1, 0.5]; report m.jobs') | qm solve -", 0,
               "rho  m.jobs", "");
  assert_shell("(head -n 5 good.qm; echo 'sweep rho = [1, 0.5]') | qm solve - | grep '^1 '", 0,
               "unstable\n", "");
}

Test(solve, a_spec_may_choose_the_format_and_a_flag_overrides) {
  write_file("a.qm", "options { format = csv }\nreport x = 1\n");
  assert_shell("qm solve a.qm", 0, "x\r\n1\r\n", "");
  assert_shell("qm solve a.qm --format table", 0, "x  1\n", "");
}

Test(solve, a_definition_must_fit_some_file) {
  assert_shell("qm solve good.qm wrong.qm -D rho=0.5", 1, "== wrong.qm ==", "");
  assert_shell("qm solve good.qm wrong.qm -D roh=0.5", 2, NULL, "no spec has a param `roh`");
}

Test(solve, a_long_sweep_is_the_same_on_any_number_of_threads) {
  write_file("a.qm", "param x = 1\nsweep x = 1 .. 30000\nreport y = 1 / x\nexpect x < 100\n");
  assert_shell(
      "for f in table csv json; do"
      "  cmp <(qm solve a.qm --format $f --threads 1) <(qm solve a.qm --format $f --threads 3)"
      "  || exit; done",
      0, "", "... and 29881 more\n");
  assert_shell("qm solve a.qm --format csv | sed -n '$p;$='", 1,
               "30000,0.00003333333333,failed\r\n30001\n", NULL);
}

Test(solve, explain_and_check) {
  assert_shell("qm explain good.qm", 0, "balanced", "");
  assert_shell("qm explain bad.qm", 2, "", "arivals");
  assert_shell("qm check good.qm wrong.qm unstable.qm", 0, "3 specs checked, no errors\n", "");
  assert_shell("qm check .", 2, "4 specs checked, 1 with errors\n", "./bad.qm:1:");
}

Test(solve, explains_a_search_where_it_is_stable) {
  write_file("desk.qm", "param n = 1\nqueue q { arrivals = 8; rate = 1; servers = n }\n"
                        "minimize n over n = 1 .. 40 where q.wait < 1");
  assert_shell("qm explain desk.qm", 0, "erlang-c", "");
}

Test(solve, an_invalid_first_point_is_a_row_like_any_other) {
  write_file("rows.qm", "param status = 1\nsweep status = [0, 2]\nreport r = 1 / status");
  assert_shell("qm solve rows.qm --format csv", 2, "status,r,qm.status\r\n0,,invalid\r\n2,0.5,ok",
               "division by zero (at status = 0)");
  assert_shell("qm check rows.qm", 2, "1 with errors", "division by zero");
}

Test(solve, json_carries_a_doubt_about_a_report) {
  write_file("short.qm", "queue q { arrivals = 0.9; rate = 1 }\nreport twice = 2 * q.jobs");
  assert_shell("qm solve short.qm --backend simulation --events 1000 --format json", 0,
               "\"note\": \"`q.jobs`: ", "warning");
}

Test(solve, keeps_the_unit_that_the_spec_writes) {
  write_file("hours.qm",
             "param r = 1/h\nqueue q { arrivals = r; service = 3 min; servers = 6 }\n"
             "sweep r = [60/h, 390/h]\nreport done = q.throughput\nexpect q.wait < 1e-3 min");
  assert_shell("qm solve hours.qm", 1, "r (/h)  done (/h)", "");
  assert_shell("qm solve hours.qm", 1,
               "jobs arrive at 390/h and its 6 servers finish at most 120/h", "");
  assert_shell("qm solve hours.qm", 1,
               "0.09914320685 min and the right is 0.001 min\n  at r = 60/h", "");
}

Test(solve, names_swept_distributions) {
  write_file(
      "laws.qm",
      "param law = 1\nqueue q { arrivals = 0.1/s; service = law }\nreport w = q.wait\n"
      "sweep law = [gamma(1 s, 2), uniform(1 s, 2 s), empirical([k * 1 s for k in 1 .. 5])]");
  assert_shell("qm solve laws.qm | cut -c1-40 | sed 's/).*/)/'", 0,
               "gamma(1 s, 2)\nuniform(1 s, 2 s)\nempirical([1 s, 2 s, 3 s, 4 s, ...])\n", "");
}

Test(solve, says_what_exact_leaves_out) {
  write_file("leave.qm", "queue q { arrivals = 0.5; rate = 1; patience = 1 }");
  assert_shell("qm solve leave.qm --exact", 0, "1/2", "no exact rational value are left out");
}

/* The second point takes half a minute. qm is interrupted when a terminal shows the first done. */
static const char INTERRUPT[] = "import os, pty, signal, subprocess, sys\n"
                                "terminal, its_end = pty.openpty()\n"
                                "qm = subprocess.Popen(['qm', *sys.argv[2:]], stderr=its_end, "
                                "env=os.environ | {'TERM': 'vt100'})\n"
                                "os.close(its_end)\n"
                                "shown = b''\n"
                                "while b'1 of 2 ' not in shown: shown += os.read(terminal, 1000)\n"
                                "qm.send_signal(getattr(signal, sys.argv[1]))\n"
                                "sys.exit(qm.wait(10))\n";
static const char SLOW[] = "param r = 0.1; sweep r = [0.1, 0.9999]\n"
                           "options { tolerance = 5%; time_limit = 30 s }\n"
                           "queue q { arrivals = r; rate = 1; backend = simulation }\n"
                           "report q.jobs\n";

Test(solve, an_interrupt_keeps_the_finished_rows) {
  write_file("interrupt.py", INTERRUPT);
  write_file("slow.qm", SLOW);
  assert_shell("python3 interrupt.py SIGINT solve slow.qm --format json" JSON(
                   "files[0][\"status\"], [p[\"params\"] for p in files[0][\"points\"]]"),
               130, "interrupted [{'r': '0.1'}]", "");
  assert_shell("python3 interrupt.py SIGINT solve slow.qm -o a.csv; cut -d, -f1 a.csv", 0,
               "r\n0.1\n", "");
  assert_shell("echo old > a.csv; python3 interrupt.py SIGTERM solve slow.qm -o a.csv; echo $?;"
               "cat a.csv",
               0, "143\nold\n", "");
  assert_shell("python3 interrupt.py SIGINT test good.qm slow.qm", 130,
               "interrupted: 1 not run\n1 passed, 0 failed\n", "");
}

Test(solve, trace) {
  write_file("a.qm", "queue q { arrivals = 1; rate = 2; capacity = 5 }\n");
  assert_shell("qm solve a.qm --backend simulation --events 20000 --trace t.csv > /dev/null;"
               "head -n 1 t.csv; test $(wc -l < t.csv) -ge 20000",
               0, "event,time,q\r\n", NULL);
  assert_shell("qm solve good.qm --trace u.csv && test ! -e u.csv", 0, NULL,
               "nothing was simulated");
}
