#include "solver/birth_death/lowering.h"

const Distribution *cluster_exponential_size(const Cluster *cluster) {
  static const Distribution ANY = {
      .kind = DISTRIBUTION_EXPONENTIAL,
      .mean = {.form = REAL_FRACTION, .fraction = {1, 1}},
  };
  const Distribution *size = &ANY;
  for (size_t i = 0; i < cluster->class_count; i++) {
    const JobClass *const job_class = &cluster->classes[i];
    if (real_is_zero(job_class->arrivals)) continue;
    if (job_class->size.kind != DISTRIBUTION_EXPONENTIAL ||
        (size != &ANY && real_compare(size->mean, job_class->size.mean) != 0))
      return NULL;
    size = &job_class->size;
  }
  return size;
}

bool cluster_part_is_whole(const Cluster *cluster, Part part) {
  if (part.kind != PART_CLASS) return part.kind == PART_MODEL;
  for (size_t i = 0; i < cluster->class_count; i++)
    if (i != part.index && !real_is_zero(cluster->classes[i].arrivals)) return false;
  return true;
}
