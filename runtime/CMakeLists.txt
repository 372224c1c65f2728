qm_stage(runtime SOURCES *.c study/*.c USES qm_solver)
add_subdirectory(output)
# Graphviz is loaded on demand, by the versioned name of the library that was found here.
pkg_check_modules(GRAPHVIZ REQUIRED libgvc)
list(FILTER GRAPHVIZ_LINK_LIBRARIES INCLUDE REGEX "libgvc")
file(REAL_PATH ${GRAPHVIZ_LINK_LIBRARIES} graphviz_file)
string(REGEX MATCH "libgvc\\.so(\\.[0-9]+)?" graphviz_name ${graphviz_file})
target_include_directories(qm_output SYSTEM PRIVATE ${GRAPHVIZ_INCLUDE_DIRS})
target_compile_definitions(qm_output PRIVATE QM_GRAPHVIZ_LIBRARY="${graphviz_name}")
target_link_libraries(qm_output PRIVATE ${CMAKE_DL_LIBS})

add_subdirectory(cli)
add_subdirectory(mpi)
add_subdirectory(library)
