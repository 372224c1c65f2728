qm_sources(sources *.c)
list(FILTER sources EXCLUDE REGEX "/main\\.c$")
add_library(qm_cli STATIC ${sources})
target_link_libraries(qm_cli PUBLIC qm_output)
target_compile_definitions(qm_cli PRIVATE QM_VERSION="${PROJECT_VERSION}")

add_executable(qm main.c)
target_link_libraries(qm qm_cli)
set_target_properties(qm PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

# Loading these four as shared libraries takes longer than solving a small spec. Placed after the
# stages, the archives leave the shared libraries with nothing to supply.
option(QM_STATIC_NUMERICS "Link GMP, MPFR, MPFI and OpenMP into qm, where their archives exist" ON)
set(archives "")
foreach(library mpfi mpfr gmp gomp)
  find_library(${library}_ARCHIVE lib${library}.a HINTS ${CMAKE_C_IMPLICIT_LINK_DIRECTORIES})
  list(APPEND archives ${${library}_ARCHIVE})
endforeach()
if(QM_STATIC_NUMERICS AND CMAKE_C_COMPILER_ID STREQUAL GNU AND NOT archives MATCHES NOTFOUND)
  target_link_libraries(qm qm_output qm_runtime qm_solver qm_compiler qm_grammar qm_support
    ${archives})
  target_link_options(qm PRIVATE LINKER:--as-needed)
endif()
