qm_sources(sources *.c */*.c)
add_library(qm_output STATIC ${sources})
target_link_libraries(qm_output PUBLIC qm_runtime)
