/* The reach of a class of a cluster. */
#pragma once

#include "compiler/ir.h"

/* Bounds on the number of servers that a job of a class may use. */
typedef struct {
  size_t least, most;
} Width;

static inline Width class_width(const JobClass *job_class) {
  Width width = {0};
  for (size_t r = 0; r < job_class->fixed_count; r++) width.most += job_class->fixed[r].count;
  width.least = width.most;
  for (size_t d = 0; d < job_class->draw_count; d++) {
    width.most += job_class->draws[d].size;
    if (job_class->draws[d].size > width.least) width.least = job_class->draws[d].size;
  }
  return width;
}

/* The class's fixed ranges, and after them the pools of its draws. */
static inline ServerRange class_range(const Cluster *cluster, const JobClass *job_class,
                                      size_t index) {
  if (index < job_class->fixed_count) return job_class->fixed[index];
  return cluster->pools[job_class->draws[index - job_class->fixed_count].pool].servers;
}
