/* Records to be read back in order. Past a megabyte they wait in a nameless temporary file. */
#pragma once

#include "support/text.h"

#include <stdbool.h>

/* Zeroed, it is empty. */
typedef struct {
  Text block;     /* the records being written, or being read */
  size_t offset;  /* of the next to be read, in the block */
  int descriptor; /* of the file, once `file_bytes` is not 0 */
  size_t file_bytes, file_offset;
  bool reading;
  int error; /* the first errno */
} Spool;

void spool_add(Spool *spool, const Text *record);

/* Ends the adding. May be called again, to read once more. */
void spool_rewind(Spool *spool);

/* The next record, which lasts until the next call; NULL at the end. */
const char *spool_next(Spool *spool, size_t *length);
void spool_free(Spool *spool);

/* In TMPDIR, or else /tmp. Negative on failure. */
int open_nameless_file(void);
