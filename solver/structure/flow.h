/* Whether supplies can flow through a network to sinks with room to spare. Amounts are rounded to
 * integers of a chosen width, always against the flow, so a yes is a proof. */
#pragma once

#include "compiler/real.h"

typedef struct {
  size_t vertex;
  Real amount; /* exact and positive */
} FlowAmount;

typedef struct {
  uint32_t from, to;
} FlowArc;

/* It has no cycle, and a vertex is at most one supply and one sink. */
typedef struct {
  size_t vertex_count;
  LIST_OF(FlowAmount) supplies, sinks;
  LIST_OF(FlowArc) arcs;
  LIST_OF(FlowAmount) bounds; /* of the arcs that have one, whose index is `vertex` */
} FlowNetwork;

/* True if all the supply is placed, leaving every sink short of its amount. Otherwise marks the
 * vertices that one stranded supply can reach: a set that is overloaded, or within rounding of it.
 */
bool flow_places_all(const FlowNetwork *network, size_t limbs, bool *reached);
