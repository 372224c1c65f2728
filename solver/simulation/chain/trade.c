#include "solver/simulation/chain/trade.h"

#include "support/stages.h"

enum { OPEN, CLAIMED, OFFERED, OVER };

void trade_join(Trade *trade) {
  atomic_fetch_add(&trade->arrived, 1);
}

void trade_visit(Trade *trade, void *work, size_t size, bool half_done, bool finished) {
  size_t stage = atomic_load(&trade->stage);
  if (stage == OPEN && !finished && !(half_done && atomic_load(&trade->arrived) == 2)) return;
  if (stage == OPEN &&
      atomic_compare_exchange_strong(&trade->stage, &stage, finished ? OVER : CLAIMED)) {
    if (finished) return;
    trade->offered = work;
    atomic_store(&trade->stage, OFFERED);
    wait_for_count(&trade->stage, OVER);
    return;
  }
  if (stage == OVER) return;
  wait_for_count(&trade->stage, OFFERED);
  char *const mine = work;
  for (size_t i = 0; i < size; i++) {
    const char byte = mine[i];
    mine[i] = trade->offered[i];
    trade->offered[i] = byte;
  }
  atomic_store(&trade->stage, OVER);
}
