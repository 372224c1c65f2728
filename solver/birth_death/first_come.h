/* The wait and the response at a first-come queue whose service and patience are exponential. */
#pragma once

#include "solver/birth_death/process.h"
#include "solver/birth_death/time_law.h"

/* Of the queue these use only the servers, the service and the patience. `found` is the number of
 * jobs that an admitted job finds. */

/* Any statistic but the mean. A service level is a share of the admitted jobs. */
Answer first_come_answer(const Queue *queue, const Process *found, const Question *question,
                         Accuracy accuracy, Arena *arena);
Cost first_come_cost(const Queue *queue, const Process *found, const Question *question,
                     Accuracy accuracy, Arena *arena);

/* As TimeLaw's `chance`, for the time that the question is about. */
Real first_come_chance(const Queue *queue, const Process *found, const Question *question,
                       TimeSide side, Real time, Accuracy accuracy, Arena *arena);
