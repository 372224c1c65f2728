qm_stage(runtime SOURCES *.c study/*.c USES qm_solver)
add_subdirectory(output)
add_subdirectory(cli)
add_subdirectory(mpi)
