#include "tests/runtime/cli/shell.h"

#include <criterion/criterion.h>

TestSuite(usage, .init = shell_enter, .fini = shell_leave);

Test(usage, help_and_version) {
  assert_shell("qm --help", 0, "  explain FILE", "");
  assert_shell("qm solve -h", 0, "--digits N", "");
  assert_shell("qm help test", 0, "--shard I/N", "");
  assert_shell("qm test --help | grep -c -e --format", 1, "0", "");
  assert_shell(
      "for c in '' solve test check explain graph plot; do qm $c --help; done | awk 'length > 80'",
      0, "", "");
  assert_shell("qm --version | grep -Ex 'qm [0-9]+\\.[0-9]+\\.[0-9]+'", 0, "qm ", "");
}

Test(usage, slips_are_named) {
  static const char *const SLIPS[][2] = {
      {"qm", "no command"},
      {"qm slove good.qm", "did you mean `solve`?"},
      {"qm good.qm", "did you mean `qm solve good.qm`?"},
      {"qm solve", "no file"},
      {"qm solve good.qm --digts 3", "did you mean `--digits`?"},
      {"qm solve good.qm -digits 3", "did you mean `--digits`?"},
      {"qm solve good.qm -output x", "did you mean `--output`?"},
      {"qm solve good.qm --json", "`--format json`"},
      {"qm solve good.qm --digits", "needs a value"},
      {"qm solve good.qm -o --exact", "needs a value"},
      {"qm solve good.qm --digits many", "digits"},
      {"qm solve good.qm --format yaml", "json"},
      {"qm solve good.qm --junit x", "`qm solve` does not take `--junit`"},
      {"qm --digits 3 solve good.qm", "must come before"},
      {"qm explain good.qm bad.qm", "takes one file"},
      {"qm solve good.qm -D roh=1", "rho"},
      {"qm test . --shard 3/2", "1 <= I <= N"},
      {"qm test . --shard 0/2", "1 <= I <= N"},
      {"qm solve absent.qm", "absent.qm: error: cannot read the file: No such file"},
      {"qm solve .", "it is a folder"},
      {"qm solve -", "<stdin>: error: the file is empty"},
      {"qm solve - < .", "cannot read standard input"},
  };
  for (size_t i = 0; i < COUNT_OF(SLIPS); i++) assert_shell(SLIPS[i][0], 2, "", SLIPS[i][1]);
  assert_shell("qm solve good.qm --digits 10001", 3, "", "10");
}

Test(usage, the_forms_of_a_flag) {
  assert_shell("qm solve --digits=3 -Drho=1/4 --report m.jobs good.qm", 0, "m.jobs  0.333\n", "");
  assert_shell("cp good.qm ./-a.qm; qm solve -D 'rho = 0.5' --report 'n = 3 * rho' -- -a.qm", 0,
               "n  1.5\n", "");
}
