/* Warns of what is valid but was hardly meant. Each is given something whose names are resolved. */
#pragma once

#include "compiler/program/program.h"

/* Looks at this node alone, not at those below it. */
void warn_of_expression(Program *program, const Expr *expr, Diagnostics *diagnostics);
void warn_of_setting(Program *program, Key key, const Expr *value, Diagnostics *diagnostics);
void warn_of_sweeps(Program *program, Diagnostics *diagnostics);
