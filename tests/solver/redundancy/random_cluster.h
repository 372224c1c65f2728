/* Small random clusters, as spec text. */
#pragma once

#include "support/text.h"
#include "tests/support/random.h"

enum { MOST_SERVERS = 8, MOST_CLASSES = 6 };

typedef struct {
  int servers, classes;
  int rates[MOST_SERVERS];
  unsigned sets[MOST_CLASSES]; /* bit k stands for server k + 1 */
  int percents[MOST_CLASSES];  /* arrivals, in hundredths */
} SmallCluster;

/* No set of servers has more than the given load. */
SmallCluster random_cluster(Random *random, int servers, int classes, int load_percent);

/* The model `m`, with the pool `n` and the classes `c[1]`, `c[2]`, ... It lasts as long as the
 * test.
 */
const char *cluster_text(const SmallCluster *cluster, const char *discipline);
