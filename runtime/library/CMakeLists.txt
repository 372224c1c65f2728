qm_sources(sources *.c)
add_library(libqm SHARED ${sources})
set_target_properties(libqm PROPERTIES
  OUTPUT_NAME qm EXPORT_NAME qm VERSION 1.0.0 SOVERSION 1
  C_VISIBILITY_PRESET default
  LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}
  PUBLIC_HEADER ${PROJECT_SOURCE_DIR}/runtime/qm.h
  LINK_DEPENDS ${CMAKE_CURRENT_SOURCE_DIR}/exports.map)
target_compile_definitions(libqm PRIVATE QM_VERSION="${PROJECT_VERSION}")
target_include_directories(libqm INTERFACE $<INSTALL_INTERFACE:include>)
target_link_libraries(libqm PRIVATE qm_output)
target_link_options(libqm PRIVATE
  LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/exports.map LINKER:--gc-sections)
