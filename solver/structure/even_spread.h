/* A quick proof of stability for most clusters without draws, before any graph is built. */
#pragma once

#include "compiler/ir.h"

/* Whether it finds a way to divide each class's traffic among its servers that leaves every server
 * clearly below its rate. False proves nothing. */
bool traffic_spreads_evenly(const Cluster *cluster);
