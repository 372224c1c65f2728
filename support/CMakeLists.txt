find_library(GMP_LIBRARY gmp REQUIRED)
qm_stage(support SOURCES *.c USES OpenMP::OpenMP_C ${GMP_LIBRARY} m)
