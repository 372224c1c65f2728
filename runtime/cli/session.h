/* One run of the command: its arguments, its outputs and its team. */
#pragma once

#include "runtime/cli/command.h"
#include "runtime/cli/heap.h"
#include "runtime/cli/watch.h"
#include "runtime/output/output.h"

/* Embed this as the first member of a command's state. */
typedef struct Interruptible Interruptible;
struct Interruptible {
  /* On Ctrl-C, from another thread and with the lock: ends the output with what is finished. */
  void (*wrap_up)(Interruptible *work);
};

typedef struct {
  Output output;
  const char *path; /* NULL for standard output */
} Destination;

struct Session {
  Watch watch;
  Heap heap;
  Arena arena;
  const Team *team; /* or NULL */
  Arguments arguments;
  Text standard_input;
  Destination results; /* open while the command runs; -o, or standard output */
  Destination side;    /* a second file that the command may open: a trace, or JUnit */
  bool keeps_results;  /* if the command clears this, an old file stays as it was */
  Interruptible *work; /* or NULL; changed only with the lock */
  bool work_is_done;   /* set with the lock: the results are whole, and Ctrl-C should keep them */
};

static inline bool session_is_leader(const Session *session) {
  return !session->team || session->team->rank == 0;
}

/* Takes the lock to set `work`. */
void session_set_work(Session *session, Interruptible *work);

/* Every rank of a team must make each of these four calls. */

/* The worst of all ranks' outcomes. */
Outcome session_agree(const Session *session, Outcome outcome);
/* Replaces the bytes with the leader's. */
void session_share(const Session *session, Text *bytes);
/* Reads standard input, if `-` is an operand. */
Outcome session_read_input(Session *session);
/* "-" and NULL are standard output. Call it without the lock. */
Outcome session_open(Session *session, Destination *destination, const char *path);

/* These write to standard error, and so want the lock while the work runs. */

/* Commits or discards the output, and reports any error that it has had. */
Outcome session_close(Session *session, Destination *destination, bool keep);
void session_say(Session *session, const char *text);
/* Returns the diagnostics' outcome. */
Outcome session_report(Session *session, const Diagnostics *diagnostics);
/* Returns the outcome; OUTCOME_OK makes it a warning. `help` may be NULL. */
PRINTF_LIKE(4, 5)
Outcome session_error(Session *session, Outcome outcome, const char *help, const char *format, ...);

/* For the file that an operand names. Among several, a -D need not fit each one. */
SpecRequest session_request(const Session *session, const char *operand, bool one_of_several);
