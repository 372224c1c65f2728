/* Beyond the means of a cluster under `random`. */
#pragma once

#include "solver/birth_death/server_groups.h"
#include "solver/problem.h"

/* A probability or quantile of the jobs at one server, or of the jobs or busy servers in all the
 * groups. The cost needs no solved groups. */
Cost random_count_cost(const ServerGroups *all, const Question *question, Accuracy accuracy,
                       Arena *arena);
Answer random_count_answer(const ServerGroups *all, const Question *question, Accuracy accuracy,
                           Cost limit, Arena *arena);

/* Any statistic but the mean, of the wait or the response of a class or of all jobs. */
Cost random_time_cost(const ServerGroups *all, const Question *question, Accuracy accuracy,
                      Arena *arena);
Answer random_time_answer(const ServerGroups *all, const Question *question, Accuracy accuracy,
                          Arena *arena);
