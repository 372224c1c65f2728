find_library(MPFR_LIBRARY mpfr REQUIRED)
find_library(MPFI_LIBRARY mpfi REQUIRED)
qm_stage(compiler SOURCES *.c */*.c USES qm_grammar ${MPFI_LIBRARY} ${MPFR_LIBRARY})
