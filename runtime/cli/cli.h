/* The `qm` command. */
#pragma once

#include "support/team.h"

/* Returns the exit code. With a team, every rank makes the call and gets the same code, and only
 * rank 0 reads standard input or writes anything. */
int cli_main(int argc, char **argv, const Team *team);
