qm_sources(sources *.c)
list(FILTER sources EXCLUDE REGEX "/main\\.c$")
add_library(qm_cli STATIC ${sources})
target_link_libraries(qm_cli PUBLIC qm_output)
target_compile_definitions(qm_cli PRIVATE QM_VERSION="${PROJECT_VERSION}")

add_executable(qm main.c)
target_link_libraries(qm qm_cli)
set_target_properties(qm PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
