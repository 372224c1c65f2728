#include "compiler/ir.h"
