/* One random quantity of a cluster: the jobs or the response time of some part. */
#pragma once

#include "solver/numeric/phase_law.h"
#include "solver/redundancy/walk.h"

/* A cluster's components. */
typedef struct {
  const Cluster *cluster;
  Component *components;
  size_t count;
} Components;

typedef struct {
  PhaseSource source;
  Part part;
  LIST_OF(Walk) walks; /* on the components that it depends on */
} Subject;

/* Takes the classes that have traffic, and `idle_class` unless that is NO_INDEX. */
GraphOptions components_options(const Cluster *cluster, size_t idle_class, Arena *arena);
Components components_of(const Cluster *cluster, GraphOptions options, Arena *arena);

/* The metric is the jobs or the response time. With no walks, there are no such jobs. A subject
 * of more than `most_moves` may be unfinished, and only its size is of use. */
Subject *subject_new(const Components *components, Part part, Metric metric, double most_moves,
                     Arena *arena);

/* Comes before the source is used, and may change its size. False if it would pass the limit. */
bool subject_prepare(Subject *subject, Cost limit, Deadline *deadline, Arena *arena);

/* The walk that takes the most work; there is at least one. */
const Walk *subject_main_walk(const Subject *subject);
