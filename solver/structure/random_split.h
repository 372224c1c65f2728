/* What reaches each server when a job picks one of its servers at random. */
#pragma once

#include "compiler/ir.h"

/* Each of these servers gets this share of the class's jobs. */
typedef struct {
  ServerRange servers;
  Real share;
} ServerShare;
typedef LIST_OF(ServerShare) ServerShares;

/* A rough time for class_split, which must list the outcomes of a union of draws that can overlap.
 */
double class_split_seconds(const Cluster *cluster, const JobClass *job_class);

/* Exact and positive shares, of ascending and disjoint ranges. */
ServerShares class_split(const Cluster *cluster, const JobClass *job_class, Arena *arena);

/* Sums shares whose ranges overlap, into ascending and disjoint ranges with a positive sum. */
ServerShares shares_summed(const ServerShare *shares, size_t count, Arena *arena);
