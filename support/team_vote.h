#pragma once

#include "support/team.h"

#include <stdbool.h>

/* Whether it holds on any rank. Every rank calls this. */
bool team_any(const Team *team, bool holds);
