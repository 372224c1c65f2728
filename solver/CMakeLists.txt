find_path(RANDOM123_INCLUDE_DIR Random123/philox.h REQUIRED)
qm_stage(solver SOURCES *.c */*.c */*/*.c USES qm_compiler)
target_include_directories(qm_solver SYSTEM PUBLIC ${RANDOM123_INCLUDE_DIR})
