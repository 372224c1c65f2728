#include "tests/solver/redundancy/random_cluster.h"

#include "tests/support/specs.h"

SmallCluster random_cluster(Random *random, int servers, int classes, int load_percent) {
  SmallCluster cluster = {servers, classes};
  int users[MOST_SERVERS] = {0};
  for (int i = 0; i < classes; i++)
    cluster.sets[i] = (unsigned)random_between(random, 1, (1 << servers) - 1);
  for (int k = 0; k < servers; k++) {
    cluster.rates[k] = random_between(random, 1, 4);
    for (int i = 0; i < classes; i++) users[k] += (int)(cluster.sets[i] >> k & 1);
  }
  for (int i = 0; i < classes; i++)
    for (int k = 0; k < servers; k++)
      if (cluster.sets[i] >> k & 1)
        cluster.percents[i] += cluster.rates[k] * load_percent / users[k];
  return cluster;
}

const char *cluster_text(const SmallCluster *cluster, const char *discipline) {
  Text text = {0};
  text_printf(&text, "cluster m {\ndiscipline = %s\npool n { servers = %d; rate = [", discipline,
              cluster->servers);
  for (int k = 0; k < cluster->servers; k++)
    text_printf(&text, "%s%d", k ? ", " : "", cluster->rates[k]);
  text_add(&text, "] }\n");
  for (int i = 0; i < cluster->classes; i++) {
    text_printf(&text, "class c[%d] { arrivals = %d%%; assign = n[[", i + 1, cluster->percents[i]);
    for (int k = 0; k < cluster->servers; k++)
      if (cluster->sets[i] >> k & 1)
        text_printf(&text, "%d%s", k + 1, cluster->sets[i] >> k > 1 ? ", " : "");
    text_add(&text, "]] }\n");
  }
  text_add(&text, "}\n");
  return text_finish(&text, test_arena());
}
