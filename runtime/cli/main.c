#include "runtime/cli/cli.h"

#include <stdlib.h>

int main(int argc, char **argv) {
  return cli_main(argc, argv, NULL);
}

/* By default an idle OpenMP thread spins for milliseconds, on the core that a new thread or the
 * reader of our output needs. Where OpenMP is linked in, this runs before it reads its settings. */
__attribute__((constructor(101))) static void shorten_spinning(void) {
  if (!getenv("OMP_WAIT_POLICY")) setenv("GOMP_SPINCOUNT", "10000", 0);
}
