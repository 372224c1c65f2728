/* Real ranks, started by mpiexec on this machine. They talk through shared memory, and the launcher
 * over loopback. Each test works in a folder of its own. */
#include "support/clock.h"
#include "support/text.h"

#include <criterion/criterion.h>
#include <signal.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#define QM "'" QM_BUILD "/qm'"
#define QM_MPI "'" QM_BUILD "/qm-mpi'"
#define LAUNCH "timeout 100 mpiexec -launcher fork -iface lo -hosts 127.0.0.1"

static const char TANDEM[] = "network series {\n"
                             "  for i in 1 .. 3 {\n"
                             "    queue stage[i] { arrivals = 90; rate = 300; capacity = 30 }\n"
                             "  }\n"
                             "  for i in 1 .. 2 { route stage[i] -> stage[i + 1] }\n"
                             "}\n";

static char folder[] = "/tmp/qm-ranks-XXXXXX";
static Arena arena;

static pid_t spawn(const char *command) {
  char *const words[] = {"sh", "-c", (char *)command, NULL};
  pid_t child;
  cr_assert_eq(posix_spawnp(&child, "sh", NULL, NULL, words, environ), 0);
  return child;
}

static int exit_code(pid_t child) {
  int status;
  cr_assert_eq(waitpid(child, &status, 0), child);
  return WIFEXITED(status) ? WEXITSTATUS(status) : -1;
}

static void enter_folder(void) {
  cr_assert(mkdtemp(folder) && chdir(folder) == 0);
  setenv("UCX_TLS", "self,sm", 1);
  setenv("HWLOC_COMPONENTS", "-gl,-opencl", 1); /* which would look for displays */
  unsetenv("OMP_NUM_THREADS");
  /* MPICH and its plug-ins leave memory of their own behind. */
  const char *const options = getenv("ASAN_OPTIONS");
  setenv("ASAN_OPTIONS", arena_printf(&arena, "%s:detect_leaks=0", options ? options : ""), 1);
}

static void leave_folder(void) {
  exit_code(spawn(arena_printf(&arena, "rm -r '%s'", folder)));
  arena_free(&arena);
}

TestSuite(ranks, .init = enter_folder, .fini = leave_folder);

static void need_mpi(void) {
  if (access(QM_BUILD "/qm-mpi", X_OK) != 0) cr_skip_test("qm-mpi was not built");
}

static void write_file(const char *path, const char *text) {
  FILE *const file = fopen(path, "w");
  cr_assert(file && fputs(text, file) >= 0 && fclose(file) == 0);
}

/* Empty if there is no such file. */
static const char *read_file(const char *path) {
  Text text = {0};
  FILE *const file = fopen(path, "r");
  for (int character; file && (character = getc(file)) != EOF;)
    text_add_char(&text, (char)character);
  if (file) fclose(file);
  return text_finish(&text, &arena);
}

typedef struct {
  int code;
  const char *output, *errors;
} Ending;

static Ending ending_of(pid_t child) {
  const int code = exit_code(child);
  return (Ending){code, read_file("output"), read_file("errors")};
}

static Ending run_alone(const char *arguments) {
  return ending_of(spawn(arena_printf(&arena, QM " %s <input >output 2>errors", arguments)));
}

/* The arguments may use $PMI_RANK. Each rank leaves its process id in a file. */
static pid_t start_ranks(int ranks, const char *arguments) {
  write_file("rank.sh",
             arena_printf(&arena, "echo $$ >pid$PMI_RANK\nexec " QM_MPI " %s\n", arguments));
  return spawn(arena_printf(&arena, LAUNCH " -n %d sh rank.sh <input >output 2>errors", ranks));
}

static Ending run_ranks(int ranks, const char *arguments) {
  return ending_of(start_ranks(ranks, arguments));
}

static Ending assert_same(int ranks, int code, const char *arguments) {
  const Ending alone = run_alone(arguments), together = run_ranks(ranks, arguments);
  cr_assert_eq(alone.code, code, "%s: %s", arguments, alone.errors);
  cr_assert_eq(together.code, code, "%s: %s", arguments, together.errors);
  cr_assert_str_eq(together.output, alone.output);
  cr_assert_str_eq(together.errors, alone.errors);
  return together;
}

static double fact(const char *json, const char *name) {
  const char *const key = arena_printf(&arena, "%s\":", name), *const found = strstr(json, key);
  cr_assert(found, "no %s in %s", name, json);
  return strtod(found + strlen(key), NULL);
}

Test(ranks, spread_intervals) {
  need_mpi();
  write_file("input", TANDEM);
  const char *const schedules[] = {"auto", "smallest", "balanced", "adaptive", "one-bound"};
  const char *const solve = "solve - --format csv --events 5000000";
  const Ending expected = run_alone(arena_printf(&arena, "%s --schedule sequential", solve));
  cr_assert_eq(expected.code, 0, "%s", expected.errors);
  for (size_t i = 0; i < COUNT_OF(schedules); i++) {
    const Ending ending = run_ranks(
        i % 2 ? 3 : 4, arena_printf(&arena, "%s --schedule %s --threads $((PMI_RANK %% 2 + 1))",
                                    solve, schedules[i]));
    cr_assert_eq(ending.code, 0, "%s", ending.errors);
    cr_assert_str_eq(ending.output, expected.output);
  }
  const char *const json =
      run_ranks(4, "solve - --format json --threads 1 --events 5000000").output;
  cr_assert_eq(fact(json, "workers"), 4);
  cr_assert_gt(fact(json, "bytes_sent"), 0);
}

Test(ranks, write_the_sequential_trace_and_stop_where_one_process_does) {
  need_mpi();
  write_file("input", TANDEM);
  cr_assert_eq(run_alone("solve - --events 9000 --schedule sequential --trace one.csv").code, 0);
  cr_assert_eq(run_ranks(3, "solve - --events 9000 --schedule balanced --trace all.csv").code, 0);
  cr_assert(strstr(read_file("one.csv"), "\n9000,"));
  cr_assert(strcmp(read_file("all.csv"), read_file("one.csv")) == 0);
  assert_same(4, 0, "solve - --format csv");
}

Test(ranks, spread_replications) {
  need_mpi();
  write_file("input", "queue q { interarrival = erlang(2, 3); service = lognormal(1, 1) }\n"
                      "report quantile(q.response, 90%)\n");
  const Ending ending = assert_same(4, 0, "solve - --format csv --seed 1");
  cr_assert_str_neq(run_ranks(4, "solve - --format csv --seed $((PMI_RANK + 1))").output,
                    ending.output, "the other ranks' seeds made no difference");
}

Test(ranks, spread_sweep_points) {
  need_mpi();
  write_file("input", "param rho = 0\nparam who = 1000\nqueue q { arrivals = rho; rate = 1 }\n"
                      "sweep rho = 0.05 .. 1.1 step 0.05\nreport q.jobs\nreport worker = who\n");
  assert_same(4, 0, "solve - --format csv");
  const char *const rows = run_ranks(4, "solve - --format csv -D who=777$PMI_RANK").output;
  for (int rank = 0; rank < 4; rank++)
    cr_assert(strstr(rows, arena_printf(&arena, ",777%d", rank)), "%s", rows);
}

Test(ranks, spread_test_files) {
  need_mpi();
  write_file("input", "");
  for (int i = 0; i < 8; i++)
    write_file(arena_printf(&arena, "%d.qm", i),
               "param who = 0\nqueue q { arrivals = 1; rate = 2 }\nexpect q.jobs == 1 + who\n");
  cr_assert(strstr(assert_same(4, 0, "test .").output, "8 passed, 0 failed"));
  const Ending mixed = run_ranks(4, "test . -D who=$PMI_RANK");
  cr_assert_eq(mixed.code, 1);
  cr_assert(strstr(mixed.output, "2 passed, 6 failed"), "%s", mixed.output);
}

Test(ranks, fail_once_and_with_the_same_code) {
  need_mpi();
  write_file("input", "queue q { arivals = 1; rate = 2 }\n");
  assert_same(3, 2, "solve -");
  write_file("input", "queue q { arrivals = 3; rate = 2 }\n");
  assert_same(3, 3, "solve -");
  assert_same(3, 2, "solve - -o missing/folder");
}

static void await_file(const char *path) {
  const double deadline = clock_seconds() + 60;
  while (!strchr(read_file(path), '\n')) {
    cr_assert_lt(clock_seconds(), deadline, "%s never came", path);
    usleep(20000);
  }
}

/* The first spec's trace is in place once the second's run begins, with the first's rows ready. */
static void lose_rank(int rank, const char *flags) {
  write_file("input", "");
  write_file("first.qm",
             arena_printf(&arena, "%soptions { events = 100; trace = \"begun\" }\n", TANDEM));
  write_file("second.qm",
             arena_printf(&arena, "%soptions { events = 1e13; trace = \"/dev/null\" }\n", TANDEM));
  const pid_t launcher = start_ranks(3, arena_printf(&arena, "solve first.qm second.qm %s", flags));
  await_file("begun");
  const long victim = strtol(read_file(arena_printf(&arena, "pid%d", rank)), NULL, 10);
  cr_assert(victim > 1 && kill((pid_t)victim, SIGKILL) == 0);
  const Ending ending = ending_of(launcher);
  cr_assert(ending.code != 0 && ending.code != 124, "exit code %d", ending.code);
  cr_assert(!strstr(ending.output, "series"), "%s", ending.output);
}

Test(ranks, print_no_rows_when_one_dies) {
  need_mpi();
  lose_rank(2, "");
}

Test(ranks, leave_the_output_file_as_it_was_when_one_dies) {
  need_mpi();
  cr_assert_eq(exit_code(spawn("mkdir results && echo old >results/out.json")), 0);
  lose_rank(1, "--format json -o results/out.json");
  cr_assert_str_eq(read_file("results/out.json"), "old\n");
  cr_assert_eq(exit_code(spawn("test \"$(ls -A results)\" = out.json")), 0);
}
