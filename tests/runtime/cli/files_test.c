#include "tests/runtime/cli/shell.h"

#include <criterion/criterion.h>

TestSuite(files, .init = shell_enter, .fini = shell_leave);

#define LONG_SWEEP "echo 'param x = 1; sweep x = 1 .. 40000; report 1 / x' > long.qm; "
#define OLD_FILE "mkdir o; echo old > o/a; "
#define WHAT_IS_LEFT "; echo $? $(ls -A o) $(cat o/a)"

Test(files, a_file_is_replaced_and_keeps_its_mode) {
  assert_shell("echo old > a; chmod 600 a; qm solve good.qm -o a && qm solve good.qm | cmp - a &&"
               "stat -c %a a",
               0, "600\n", "");
  assert_shell("qm solve good.qm -o a.json && head -c 13 a.json", 0, "{ \"format\": 1", "");
  assert_shell("qm solve wrong.qm -o a", 1, "", "expectation failed");
}

Test(files, links_and_pipes_stay_what_they_are) {
  assert_shell(
      "mkdir d; ln -s ../new d/link; qm solve good.qm -o d/link && test -L d/link && cat new", 0,
      "2.333", "");
  assert_shell("mkfifo p; cat p & qm solve good.qm -o p && wait && test -p p", 0, "2.333", "");
  assert_shell("(echo first; qm solve good.qm -o /dev/stdout) > a; cat a", 0, "first\ncluster", "");
  assert_shell("qm solve good.qm -o -", 0, "2.333", "");
  assert_shell("ln -s loop loop; qm solve good.qm -o loop", 2, "", "symbolic links");
}

Test(files, a_path_that_cannot_be_written_is_refused) {
  assert_shell("qm solve good.qm -o absent/a", 2, "", "cannot write `absent/a`: No such file");
  assert_shell("qm solve good.qm -o .", 2, "", "Is a directory");
  assert_shell("qm solve good.qm -o ./good.qm", 2, "", "will not write over the spec");
  assert_shell("qm test good.qm --junit absent/a", 2, "", "cannot write");
}

Test(files, a_spec_with_errors_leaves_the_old_file) {
  assert_shell(OLD_FILE "qm solve bad.qm --format json -o o/a" WHAT_IS_LEFT, 0, "2 a old\n",
               "error");
}

Test(files, a_full_disk) {
  assert_shell("qm solve good.qm > /dev/full", 2, "", "standard output: No space left");
  assert_shell("qm test good.qm > /dev/full", 2, "", "No space left");
  assert_shell("qm --version > /dev/full", 2, "", "No space left");
  assert_shell(LONG_SWEEP OLD_FILE
               "(ulimit -f 8; qm solve long.qm --format json -o o/a)" WHAT_IS_LEFT,
               0, "2 a old\n", "cannot write `o/a`: File too large");
  assert_shell("(ulimit -f 8; qm solve long.qm) | cat", 2, NULL, "TMPDIR");
}

Test(files, a_closed_pipe) {
  assert_shell(LONG_SWEEP "qm solve long.qm --format json | head -n 1", 2, "format",
               "pipe was closed");
  assert_shell("qm solve long.qm | head -n 1", 2, "1 / x", "pipe was closed");
}

Test(files, running_out_of_memory) {
  if (!can_limit_memory()) return;
  write_file("big.qm", "report len([[k / 3, k] for k in 1 .. 3000000])\n");
  assert_shell(OLD_FILE "(ulimit -v 60000; qm solve big.qm -o o/a)" WHAT_IS_LEFT, 0, "3 a old\n",
               "memory");
  assert_shell("ulimit -v 60000; qm test big.qm good.qm --threads 1", 3, "1 passed, 1 failed\n",
               "memory");
  assert_shell(LONG_SWEEP "ulimit -v 60000; qm solve long.qm --threads 200", 3, NULL,
               "`--threads`");
}
