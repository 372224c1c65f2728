/* Sums of the servers' figures over any range, in logarithmic time and with no subtraction. */
#pragma once

#include "compiler/question.h"
#include "solver/birth_death/server_groups.h"
#include "solver/structure/totals.h"

typedef enum {
  /* Of one server. */
  SERVER_SPEED,
  SERVER_WORK, /* done in a unit of time */
  SERVER_BUSY,
  SERVER_BUSY_VARIANCE,
  SERVER_JOBS,
  SERVER_JOBS_VARIANCE,
  /* For each job that is sent to it, counting a lost one as 0. */
  SERVER_SENT,
  SERVER_LOST,
  SERVER_ADMITTED,
  SERVER_DELAYED,
  SERVER_WAIT,
  SERVER_SERVICE, /* the time that a size of 1 takes */
  SERVER_FIGURE_COUNT,
} ServerFigure;

/* Zeroed but for the first three fields, it is ready. */
typedef struct {
  const ServerGroups *all;
  const Arithmetic *arithmetic;
  Calculator calculator;
  Real *trees[2][SERVER_FIGURE_COUNT];
} ServerSums;

Real server_figure(Calculator calculator, const ServerGroup *group, ServerFigure figure);
Real server_sum(ServerSums *sums, ServerFigure figure, ServerRange servers);

/* Over the jobs that a class, or the whole cluster, sends in a unit of time. */
Real server_flow(ServerSums *sums, ServerFigure figure, Part part);

Answer server_mean_answer(ServerSums *sums, Metric metric, Part part);
