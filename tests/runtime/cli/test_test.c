#include "tests/runtime/cli/shell.h"

#include <criterion/criterion.h>

TestSuite(test, .init = shell_enter, .fini = shell_leave);

Test(test, one_bad_file_stops_no_other) {
  assert_shell("printf '\\0\\1' > binary.qm; qm test . absent.qm | grep -E '^(pass|FAIL|[0-9])'", 3,
               "FAIL  ./bad.qm (invalid)\n"
               "FAIL  ./binary.qm (invalid)\n"
               "pass  ./good.qm (1 expectation)\n"
               "FAIL  ./unstable.qm (unstable)\n"
               "FAIL  ./wrong.qm (3 expectations)\n"
               "FAIL  absent.qm (invalid)\n"
               "1 passed, 5 failed\n",
               "binary file");
}

Test(test, a_failure_shows_both_values_and_the_point) {
  const Ran ran = shell("qm test wrong.qm | grep -A 2 'wrong.qm:4:1: expectation failed: y < 20' |"
                        "tail -n 2");
  cr_assert(ran.code == 1 && strstr(ran.out, "21") && strstr(ran.out, "20") &&
                strstr(ran.out, "at x = 3"),
            "%s", ran.out);
}

Test(test, the_search_is_safe) {
  assert_shell(
      "mkdir -p a/b a/.hidden; cp good.qm a/b/X.QM; cp bad.qm a/.hidden; cp bad.qm a/no.txt;"
      "ln -s .. a/b/up; ln -s b a/twin; mkfifo a/pipe.qm; qm test a/ a",
      0, "pass  a/b/X.QM (1 expectation)\n1 passed, 0 failed\n", "");
  assert_shell("mkdir none; qm test none", 2, "", "no spec was found in `none`");
}

Test(test, shards_cover_the_library_once_in_an_order_that_threads_do_not_change) {
  assert_shell("mkdir a; for i in {100..160}; do cp good.qm a/$i.qm; done;"
               "for i in 1 2 3; do qm test a --shard $i/3 --threads 4; done | grep ^pass | sort |"
               "cmp - <(qm test a --threads 4 | grep ^pass) && qm test a --shard 3/3",
               0, "20 passed, 0 failed\n", "");
  assert_shell("qm test good.qm --shard 2/2", 0, "0 passed, 0 failed\n", "");
}

Test(test, junit_is_well_formed) {
  assert_shell(
      "cp good.qm $'<\"\\x01\\xff&.qm'; qm test . --junit r.xml > /dev/null; python3 -c '"
      "import xml.etree.ElementTree as tree; suite = tree.parse(\"r.xml\").find(\"testsuite\");"
      "print(*map(suite.get, [\"tests\", \"failures\", \"errors\"]),"
      "      [child.tag for case in suite for child in case])'",
      0, "5 1 2 ['error', 'error', 'failure']\n", NULL);
}

Test(test, a_definition_must_fit_some_spec) {
  assert_shell("echo 'expect 1 < 2' > a.qm; qm test a.qm good.qm -D rho=0.5", 0, "2 passed", "");
  assert_shell("qm test a.qm good.qm -D rho=2", 3, "1 passed, 1 failed", "unstable");
  assert_shell("qm test a.qm good.qm -D roh=2", 2, NULL, "no spec has a param `roh`");
}
