/* A thread beside the work that answers Ctrl-C at once, and shows progress on a terminal. */
#pragma once

#include <pthread.h>
#include <signal.h>
#include <stdbool.h>
#include <stddef.h>

/* Embed this as the first member of a struct that holds what `stop` needs. */
typedef struct Watch Watch;
struct Watch {
  /* Called with the lock on SIGINT, SIGTERM or SIGHUP, and then the process exits. */
  void (*stop)(Watch *watch, int signal);
  bool may_show_progress;

  pthread_mutex_t lock; /* hold it to write any output, or to change what follows */
  const char *label;    /* of the work in hand, or NULL */
  const char *noun;     /* what is counted */
  size_t done, total;
  bool progress_is_shown;

  bool running;
  pthread_t thread;
  /* A child process should be given `old_mask`, or it would not hear Ctrl-C. */
  sigset_t signals, old_mask;
};

/* Call it before any other thread starts. */
void watch_start(Watch *watch);
void watch_end(Watch *watch);

/* Takes the lock, and says what the work now is. */
void watch_begin_work(Watch *watch, const char *label, const char *noun, size_t total);

/* With the lock: clears the progress line, so that the terminal can be written on. */
void watch_erase(Watch *watch);
