# Compiler settings, and the function that makes a folder a stage of the build.
set(CMAKE_C_STANDARD 17)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_C_VISIBILITY_PRESET hidden)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_C_FLAGS_RELEASE "-O2")

find_package(PkgConfig REQUIRED)
find_package(OpenMP REQUIRED COMPONENTS C)

add_compile_definitions(_GNU_SOURCE)
# The error bounds count roundings, so the compiler may not fuse any.
add_compile_options(-ffp-contract=off -fno-math-errno)
if(QM_SANITIZE)
  add_compile_options(-fsanitize=${QM_SANITIZE} -fno-sanitize-recover=all -g1)
  add_link_options(-fsanitize=${QM_SANITIZE})
endif()

set(QM_WARNINGS
  -Wall -Wextra -Wpedantic -Wconversion -Wshadow -Wstrict-prototypes -Wmissing-prototypes
  -Wcast-qual -Wwrite-strings -Wformat=2 -Wundef -Wvla -Wno-missing-field-initializers)
if(QM_STRICT)
  list(APPEND QM_WARNINGS -Werror)
endif()

# The C files that match the patterns, set to compile with the project's warnings.
function(qm_sources variable)
  file(GLOB sources CONFIGURE_DEPENDS ${ARGN})
  set_source_files_properties(${sources} PROPERTIES COMPILE_OPTIONS "${QM_WARNINGS}")
  set(${variable} ${sources} PARENT_SCOPE)
endfunction()

# Makes the library qm_NAME. Its include path holds a link to its own folder and no other, so it
# can include only from the stages that it USES.
function(qm_stage name)
  cmake_parse_arguments(PARSE_ARGV 1 STAGE "" "" "SOURCES;USES")
  qm_sources(sources ${STAGE_SOURCES})
  set(view ${PROJECT_BINARY_DIR}/include/${name})
  file(MAKE_DIRECTORY ${view})
  file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR} ${view}/${name} SYMBOLIC)
  add_library(qm_${name} STATIC ${sources})
  target_include_directories(qm_${name} PUBLIC ${view})
  target_link_libraries(qm_${name} PUBLIC ${STAGE_USES})
endfunction()
