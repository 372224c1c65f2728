/* Two threads trade their work once, when the first is half done. Cores often differ in speed, and
 * then each piece of work gets a share of the quicker one. Neither ever waits for a partner that
 * has not started. */
#pragma once

#include <stdatomic.h>
#include <stdbool.h>
#include <stddef.h>

/* Shared by the two, and zeroed. */
typedef struct {
  atomic_size_t arrived, stage;
  char *offered;
} Trade;

void trade_join(Trade *trade);

/* Call it often. It may exchange the `size` bytes of `work` with the partner's. After a call with
 * `finished` that leaves the work as it was, there is no trade. */
void trade_visit(Trade *trade, void *work, size_t size, bool half_done, bool finished);
