/* qm-mpi: the `qm` command, run by a team of MPI ranks. */
#include "runtime/cli/cli.h"
#include "runtime/mpi/world.h"
#include "runtime/output/output.h"
#include "runtime/output/spool.h"
#include "support/outcome.h"

#include <errno.h>
#include <omp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { COPY_BYTES = 1 << 16 };

/* Standard output goes to a nameless file until every rank has ended well, so that a run that
 * loses a rank prints no rows. Returns the real one's descriptor, or -1 with errno set. */
static int hold_output(void) {
  const int file = open_nameless_file();
  if (file < 0) return -1;
  const int real = dup(STDOUT_FILENO);
  const bool held = real >= 0 && dup2(file, STDOUT_FILENO) >= 0;
  close(file);
  return held ? real : -1;
}

/* Returns 0 or an errno. */
static int release_output(int real) {
  char bytes[COPY_BYTES];
  for (off_t offset = 0;;) {
    const ssize_t count = pread(STDOUT_FILENO, bytes, sizeof bytes, offset);
    if (count <= 0) return count < 0 ? errno : 0;
    const int error = write_all(real, bytes, (size_t)count);
    if (error) return error;
    offset += count;
  }
}

static int fail(const char *action, int error) {
  fprintf(stderr, "qm: error: cannot %s: %s\n", action, strerror(error));
  return OUTCOME_BAD_INPUT;
}

int main(int argc, char **argv) {
  const Team team = world_join(&argc, &argv);
  const int cores = world_share_of_cores(&team);
  if (!getenv("OMP_NUM_THREADS")) omp_set_num_threads(cores);
  const bool holds = team.rank == 0 && team.size > 1;
  const int real_output = holds ? hold_output() : STDOUT_FILENO;
  /* Leaving without a word makes the launcher end the other ranks. */
  if (real_output < 0) return fail("keep the output in a temporary file", errno);

  const int code = cli_main(argc, argv, &team);
  world_leave();
  const int error = holds ? release_output(real_output) : 0;
  return error ? fail("write to standard output", error) : code;
}
