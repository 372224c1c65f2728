#include "runtime/output/spool.h"

#include <criterion/criterion.h>
#include <stdlib.h>

enum { RECORDS = 30000, LENGTHS = 301 };

/* Returns the most memory that the spool held. */
static size_t fill_and_read_twice(void) {
  Spool spool = {0};
  Text record = {0};
  for (size_t i = 0; i < RECORDS; i++) {
    text_truncate(&record, 0);
    text_repeat(&record, (char)i, i % LENGTHS);
    spool_add(&spool, &record);
  }
  for (int pass = 0; pass < 2; pass++) {
    size_t count = 0, wrong = 0, length;
    spool_rewind(&spool);
    for (const char *bytes; (bytes = spool_next(&spool, &length)); count++)
      wrong += length != count % LENGTHS || (length && bytes[length - 1] != (char)count);
    cr_assert(count == RECORDS && wrong == 0 && spool.error == 0);
  }
  const size_t held = spool.block.capacity;
  spool_free(&spool);
  text_free(&record);
  return held;
}

Test(spool, memory_stays_flat) {
  cr_assert_lt(fill_and_read_twice(), 3 << 20);
}

Test(spool, memory_serves_where_there_is_no_temporary_folder) {
  setenv("TMPDIR", QM_BUILD "/absent", 1);
  cr_assert_gt(fill_and_read_twice(), 4 << 20);
}
