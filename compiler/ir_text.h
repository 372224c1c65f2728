#pragma once

#include "compiler/ir.h"

/* Appends the model for people, an indented line for each part; long lists are cut short. */
void model_describe(Text *out, const Model *model);

/* As the language writes it, as in "erlang(3 min, 2)"; `is_time` gives its values a unit. */
const char *distribution_text(Arena *arena, const Model *model, const Distribution *law,
                              bool is_time);

/* A queue's service and room, leaving out what is the default. */
const char *queue_summary(Arena *arena, const Model *model, const Queue *queue, const char *joint);
