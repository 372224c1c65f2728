#include "grammar/source.h"
