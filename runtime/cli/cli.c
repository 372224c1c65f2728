#include "runtime/cli/cli.h"

#include "runtime/cli/last_resort.h"

#include <sys/stat.h>

static void stop(Watch *watch, int signal) {
  Session *const session = (Session *)watch;
  /* A team's other ranks are dying too, and half of a run is then no result. */
  if (signal == SIGINT && session->work && !session->team) {
    real_prepare_thread();
    if (!session->work_is_done) session->work->wrap_up(session->work);
    session_close(session, &session->results, session->keeps_results);
  }
  last_resort_remove_drafts(session);
}

static size_t first_spec_bytes(const Session *session) {
  struct stat file;
  const bool is_file =
      stat(session->arguments.operands.items[0], &file) == 0 && S_ISREG(file.st_mode);
  return is_file ? (size_t)file.st_size : session->standard_input.length;
}

static Outcome run_command(Session *session) {
  const Outcome reading = session_read_input(session);
  if (reading != OUTCOME_OK) return reading;
  const Outcome opening = session_open(session, &session->results, session->arguments.output);
  if (opening != OUTCOME_OK) return opening;
  watch_start(&session->watch);
  if (session->arguments.options.threads > 1) heap_warm(&session->heap, first_spec_bytes(session));
  const Outcome outcome = session->arguments.command->run(session);
  watch_end(&session->watch);
  return outcome;
}

static Outcome run(Session *session, int argc, char **argv) {
  Diagnostics diagnostics = {0};
  session->arguments = arguments_parse(&session->arena, argc, argv, &diagnostics);
  const Outcome usage = session_report(session, &diagnostics);
  diagnostics_free(&diagnostics);
  if (usage != OUTCOME_OK) return usage;
  if (!session->arguments.help && !session->arguments.version) return run_command(session);
  const Outcome outcome = session_open(session, &session->results, NULL);
  if (session->arguments.help)
    help_write(&session->results.output.text, session->arguments.command);
  else
    text_add(&session->results.output.text, "qm " QM_VERSION "\n");
  return outcome;
}

int cli_main(int argc, char **argv, const Team *team) {
  Session session = {.watch = {.stop = stop},
                     .heap = heap_prepare(),
                     .team = team && team->size > 1 ? team : NULL,
                     .results = {output_to(-1)},
                     .side = {output_to(-1)},
                     .keeps_results = true};
  session.watch.may_show_progress = session_is_leader(&session);
  /* A closed pipe and a file past its size limit then show as errors of write. */
  signal(SIGPIPE, SIG_IGN);
  signal(SIGXFSZ, SIG_IGN);
  last_resort_arm(&session);
  real_prepare_thread();

  Outcome outcome = run(&session, argc, argv);
  outcome =
      outcome_worst(outcome, session_close(&session, &session.results, session.keeps_results));
  outcome = session_agree(&session, outcome);

  last_resort_arm(NULL);
  text_free(&session.standard_input);
  arena_free(&session.arena);
  heap_finish(&session.heap);
  return (int)outcome;
}
