# One Criterion program for each folder that has *_test.c files: tests/solver/balanced gives
# test_solver_balanced. The other C files of that folder are its own helpers.
pkg_check_modules(CRITERION REQUIRED IMPORTED_TARGET criterion)

file(GLOB helpers CONFIGURE_DEPENDS support/*.c)
add_library(qm_test_support STATIC ${helpers})
target_include_directories(qm_test_support PUBLIC ${PROJECT_SOURCE_DIR})
target_link_libraries(qm_test_support PUBLIC qm_runtime PkgConfig::CRITERION)
target_compile_definitions(qm_test_support PUBLIC
  QM_ROOT="${PROJECT_SOURCE_DIR}" QM_BUILD="${PROJECT_BINARY_DIR}")

file(GLOB_RECURSE tests CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *_test.c)
list(TRANSFORM tests REPLACE "/[^/]*$" "" OUTPUT_VARIABLE folders)
list(REMOVE_DUPLICATES folders)
foreach(folder ${folders})
  string(REPLACE "/" "_" suite test_${folder})
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.c)
  add_executable(${suite} ${sources})
  target_compile_options(${suite} PRIVATE -O1)
  target_link_libraries(${suite} $<TARGET_NAME_IF_EXISTS:qm_output> qm_test_support)
  add_test(NAME ${suite} COMMAND ${suite})
endforeach()
target_link_libraries(test_runtime_library libqm)

if(QM_SANITIZE MATCHES fuzzer)
  add_executable(fuzz_compile fuzz/compile.c)
  target_link_options(fuzz_compile PRIVATE -fsanitize=fuzzer)
else()
  add_library(fuzz_compile OBJECT fuzz/compile.c)
endif()
target_link_libraries(fuzz_compile qm_runtime)

# Each C file in bench/ is a program of its own: bench/erlang.c gives bench_erlang.
file(GLOB benchmarks CONFIGURE_DEPENDS bench/*.c)
add_custom_target(benchmarks)
foreach(source ${benchmarks})
  get_filename_component(name ${source} NAME_WE)
  add_executable(bench_${name} ${source})
  target_include_directories(bench_${name} PRIVATE ${PROJECT_SOURCE_DIR})
  target_link_libraries(bench_${name} qm_runtime)
  set_target_properties(bench_${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
  add_dependencies(benchmarks bench_${name})
endforeach()
