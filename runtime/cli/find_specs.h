#pragma once

#include "support/arena.h"

/* Each operand that is not a folder, and every .qm file below those that are, in the order of their
 * names' bytes. Hidden entries are passed over, and no folder is entered twice. What cannot be read
 * is listed, so that trying it gives the error. */
StringList find_specs(Arena *arena, StringList operands);
