/* Exact sums over a whole cluster or network, and the servers of a cluster's parts. */
#pragma once

#include "compiler/question.h"
#include "solver/structure/graph.h"

Real cluster_arrivals(const Cluster *cluster, Arena *arena);
Real cluster_traffic(const Cluster *cluster, Arena *arena);
/* The traffic over the total rate. */
Real cluster_load(const Cluster *cluster, Arena *arena);

/* From outside. */
Real network_arrivals(const Network *network, Arena *arena);

/* Of a class, every server. */
ServerRange servers_of_part(const Cluster *cluster, Part part);
