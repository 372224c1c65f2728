/* A network, or a lone queue seen as one, with a rough idea of where its jobs go. */
#pragma once

#include "compiler/ir.h"

typedef struct {
  bool reached;   /* exactly: some job comes here */
  bool routed_to; /* from a queue that is reached */
  bool exact;     /* its flow is as below: it is open, and no job is lost on the way here */
  bool guessed;   /* the equations were too dear, so it is taken to see all that enters */
  double share;   /* of all visits, were no job lost */
  double traffic; /* the servers that it would keep busy; no more than the jobs that exist */
} Flow;

/* A lone queue may have a population, and stays open. */
Network stations_network(const Model *model);
/* One for each queue. */
const Flow *stations_flows(const Model *model, Arena *arena);
