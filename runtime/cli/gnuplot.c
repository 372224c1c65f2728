#include "runtime/cli/gnuplot.h"

#include "runtime/output/output.h"
#include "runtime/output/spool.h"

#include <errno.h>
#include <spawn.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

enum { STREAMS = 3, CHUNK = 1 << 16 };

static void read_whole(int descriptor, Text *out) {
  char chunk[CHUNK];
  off_t offset = 0;
  for (ssize_t count; (count = pread(descriptor, chunk, sizeof chunk, offset)) > 0; offset += count)
    text_add_bytes(out, chunk, (size_t)count);
}

/* Returns 0 or an errno. */
static int spawn(const int *files, const sigset_t *mask, int *status) {
  char program[] = "gnuplot", no_startup_files[] = "--default-settings";
  char *const arguments[] = {program, no_startup_files, NULL};
  posix_spawn_file_actions_t actions;
  posix_spawnattr_t attributes;
  posix_spawn_file_actions_init(&actions);
  posix_spawnattr_init(&attributes);
  for (int stream = 0; stream < STREAMS; stream++)
    posix_spawn_file_actions_adddup2(&actions, files[stream], stream);
  posix_spawnattr_setsigmask(&attributes, mask);
  posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGMASK);
  pid_t child;
  int error = posix_spawnp(&child, program, &actions, &attributes, arguments, environ);
  while (!error && waitpid(child, status, 0) < 0) error = errno == EINTR ? 0 : errno;
  posix_spawn_file_actions_destroy(&actions);
  posix_spawnattr_destroy(&attributes);
  return error;
}

/* Its three streams are files rather than pipes, so that neither side can wait on the other. */
bool gnuplot_run(const Text *script, const sigset_t *mask, Text *picture, Text *error) {
  int files[STREAMS], failure = 0, status = 0;
  for (int stream = 0; stream < STREAMS; stream++)
    if ((files[stream] = open_nameless_file()) < 0) failure = errno;
  if (!failure) failure = write_all(files[STDIN_FILENO], script->data, script->length);
  if (!failure && lseek(files[STDIN_FILENO], 0, SEEK_SET) < 0) failure = errno;
  if (failure) {
    text_printf(error, "cannot write a temporary file for gnuplot: %s", strerror(failure));
  } else if ((failure = spawn(files, mask, &status))) {
    text_printf(error,
                "cannot run gnuplot: %s; install it (on Debian: apt-get install gnuplot-nox)",
                strerror(failure));
  } else {
    read_whole(files[STDOUT_FILENO], picture);
    if (status || !picture->length) text_add(error, "gnuplot could not draw this: ");
    if (error->length) read_whole(files[STDERR_FILENO], error);
  }
  for (int stream = 0; stream < STREAMS; stream++)
    if (files[stream] >= 0) close(files[stream]);
  return !error->length;
}
