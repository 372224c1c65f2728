/* Means that conservation gives, whatever the distributions: in a steady state, jobs that cannot be
 * lost leave as fast as they come, and their work is done as fast as it is brought. */
#pragma once

#include "solver/simulation/profile.h"

/* Sets those of the pending answers. The model must be known to be stable. */
void conserved_answers(const Problem *problem, const Profile *const *profiles, Answer *answers,
                       Arena *arena);
