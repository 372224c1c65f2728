/* Where text goes: a descriptor, or a file that is replaced whole or not at all. */
#pragma once

#include "support/text.h"

#include <stdbool.h>

/* Writers append to `text`, and call output_pump now and then. */
typedef struct {
  Text text;
  int descriptor;    /* negative to throw the text away */
  int error;         /* the first errno; after one, nothing more is written */
  bool spool_failed; /* the error was in a temporary file on the way here */
  bool owned;        /* the descriptor is closed at the end */
  bool is_long;      /* more than a block has been written */
  Text target;       /* the file to replace, or empty */
  Text draft;        /* the name of its replacement, while that has one */
} Output;

static inline Output output_to(int descriptor) {
  return (Output){.descriptor = descriptor};
}

/* A regular file, also behind symbolic links, stays as it is until output_commit. Anything else,
 * such as a pipe or /dev/stdout, is written in place. On failure `error` is set. */
Output output_open(const char *path);

/* Each returns false once there has been an error. Pumping writes only if much has gathered. */
bool output_pump(Output *output);
bool output_flush(Output *output);

/* Fails the output if `error`, from a spool that fed it, is not 0. */
void output_blame_spool(Output *output, int error);

/* Either of these ends the output, and leaves `error` to be read. */
bool output_commit(Output *output);
void output_discard(Output *output);

/* Returns 0 or an errno. */
int write_all(int descriptor, const char *bytes, size_t count);
