#include "support/team_vote.h"

#include <stdlib.h>

bool team_any(const Team *team, bool holds) {
  if (!team) return holds;
  Text mine = {0};
  Text *const all = MEMORY_NEW(Text, (size_t)team->size);
  if (holds) text_add_char(&mine, '!');
  team->exchange(team, &mine, all);
  for (int rank = 0; rank < team->size; rank++) {
    holds |= all[rank].length > 0;
    text_free(&all[rank]);
  }
  free(all);
  text_free(&mine);
  return holds;
}
