#include "compiler/builtins.h"

#define DRAW(kind) [FUNCTION_DRAW + DRAW_##kind]
#define LAW(kind) [FUNCTION_DISTRIBUTION + DISTRIBUTION_##kind]

const FunctionInfo FUNCTIONS[FUNCTION_COUNT] = {
    [FUNCTION_MIN] = {"min", 1, SIZE_MAX, "min(a, b)"},
    [FUNCTION_MAX] = {"max", 1, SIZE_MAX, "max(a, b)"},
    [FUNCTION_SUM] = {"sum", 1, SIZE_MAX, "sum(list)"},
    [FUNCTION_LEN] = {"len", 1, 1, "len(list)"},
    [FUNCTION_ABS] = {"abs", 1, 1, "abs(x)"},
    [FUNCTION_FLOOR] = {"floor", 1, 1, "floor(x)"},
    [FUNCTION_CEIL] = {"ceil", 1, 1, "ceil(x)"},
    [FUNCTION_ROUND] = {"round", 1, 1, "round(x)"},
    [FUNCTION_MOD] = {"mod", 2, 2, "mod(x, divisor)"},
    [FUNCTION_SQRT] = {"sqrt", 1, 1, "sqrt(x)"},
    [FUNCTION_EXP] = {"exp", 1, 1, "exp(x)"},
    [FUNCTION_LOG] = {"log", 1, 1, "log(x)"},
    [FUNCTION_BINOMIAL] = {"binomial", 2, 2, "binomial(n, k)"},
    [FUNCTION_PROBABILITY] = {"P", 1, 1, "P(m.jobs > 10)"},
    [FUNCTION_VARIANCE] = {"variance", 1, 1, "variance(m.response)"},
    [FUNCTION_QUANTILE] = {"quantile", 2, 2, "quantile(m.response, 99%)"},
    [FUNCTION_SERVICE_LEVEL] = {"service_level", 2, 2, "service_level(q, 20 s)"},
    DRAW(GLOBAL) = {"global", 2, 2, "global(pool, servers)"},
    DRAW(LINE) = {"line", 2, 2, "line(pool, servers)"},
    DRAW(RING) = {"ring", 2, 2, "ring(pool, servers)"},
    LAW(EXPONENTIAL) = {"exponential", 1, 1, "exponential(mean)"},
    LAW(DETERMINISTIC) = {"deterministic", 1, 1, "deterministic(value)"},
    LAW(ERLANG) = {"erlang", 2, 2, "erlang(mean, phases)"},
    LAW(GAMMA) = {"gamma", 2, 2, "gamma(mean, cv)"},
    LAW(LOGNORMAL) = {"lognormal", 2, 2, "lognormal(mean, cv)"},
    LAW(HYPEREXPONENTIAL) = {"hyperexponential", 2, 2, "hyperexponential(mean, cv)"},
    LAW(PARETO) = {"pareto", 2, 2, "pareto(mean, shape)"},
    LAW(WEIBULL) = {"weibull", 2, 2, "weibull(mean, shape)"},
    LAW(UNIFORM) = {"uniform", 2, 2, "uniform(low, high)"},
    LAW(EMPIRICAL) = {"empirical", 1, 1, "empirical([1, 2, 5])"},
};
