#include "tests/runtime/cli/shell.h"

#include "grammar/parse.h"
#include "tests/support/specs.h"

#include <criterion/criterion.h>
#include <fcntl.h>
#include <ftw.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

static char folder[] = "/tmp/qm-test-XXXXXX";

void write_file(const char *path, const char *text) {
  FILE *const file = fopen(path, "w");
  cr_assert(file && fputs(text, file) >= 0 && fclose(file) == 0);
}

void shell_enter(void) {
  cr_assert(mkdtemp(folder) && chdir(folder) == 0);
  setenv("PATH", arena_printf(test_arena(), QM_BUILD ":%s", getenv("PATH")), 1);
  write_file("good.qm", "param rho = 0.7\n"
                        "cluster m {\n"
                        "  pool node { rate = 1 }\n"
                        "  class c { arrivals = rho; assign = node }\n"
                        "}\n"
                        "expect m.jobs == rho / (1 - rho)\n");
  write_file("wrong.qm", "param x = 1\nsweep x = 1 .. 3\nreport y = 7 * x\nexpect y < 20\n");
  write_file("bad.qm", "cluster m { pool p { rate = 1 }; class c { arivals = 1; assign = p } }\n");
  write_file("unstable.qm",
             "cluster m { pool p { rate = 1 }; class c { arrivals = 2; assign = p } }\n");
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *place) {
  (void)status, (void)kind, (void)place;
  return remove(path);
}

void shell_leave(void) {
  nftw(folder, remove_entry, 16, FTW_DEPTH | FTW_PHYS);
}

static const char *read_back(int descriptor) {
  Text text = {0};
  lseek(descriptor, 0, SEEK_SET);
  source_read_bytes(descriptor, &text);
  close(descriptor);
  return text_finish(&text, test_arena());
}

Ran shell(const char *command) {
  const int out = memfd_create("out", MFD_CLOEXEC), err = memfd_create("err", MFD_CLOEXEC);
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
  posix_spawn_file_actions_adddup2(&actions, out, STDOUT_FILENO);
  posix_spawn_file_actions_adddup2(&actions, err, STDERR_FILENO);
  char *const arguments[] = {
      "timeout", "120", "bash", "-o", "pipefail", "-c", arena_string(test_arena(), command), NULL};
  pid_t child;
  int status;
  cr_assert_eq(posix_spawnp(&child, arguments[0], &actions, NULL, arguments, environ), 0);
  posix_spawn_file_actions_destroy(&actions);
  cr_assert(waitpid(child, &status, 0) == child && WIFEXITED(status));
  return (Ran){WEXITSTATUS(status), read_back(out), read_back(err)};
}

static bool holds(const char *stream, const char *fragment) {
  return !fragment || (*fragment ? strstr(stream, fragment) != NULL : !*stream);
}

void assert_shell(const char *command, int code, const char *out, const char *err) {
  const Ran ran = shell(command);
  cr_expect(ran.code == code && holds(ran.out, out) && holds(ran.err, err),
            "%s\nexit code %d\nstandard output:\n%.1500s\nstandard error:\n%.1500s", command,
            ran.code, ran.out, ran.err);
}

bool can_limit_memory(void) {
#if defined __SANITIZE_ADDRESS__ || defined __SANITIZE_THREAD__
  return false;
#else
  return true;
#endif
}
