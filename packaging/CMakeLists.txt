# What `cmake --install` and `cpack` give.
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)
set(CMAKE_INSTALL_DEFAULT_COMPONENT_NAME qm)
set(share ${CMAKE_INSTALL_DATADIR})

install(TARGETS qm)
install(TARGETS libqm EXPORT qm)
if(TARGET qm-mpi)
  # Its own component, which keeps MPICH out of the package's dependencies.
  install(TARGETS qm-mpi COMPONENT mpi OPTIONAL)
endif()

install(EXPORT qm NAMESPACE qm:: FILE qmConfig.cmake DESTINATION ${CMAKE_INSTALL_LIBDIR}/cmake/qm)
write_basic_package_version_file(qmConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/qmConfigVersion.cmake
  DESTINATION ${CMAKE_INSTALL_LIBDIR}/cmake/qm)

# Paths from the file's own folder, since the prefix may be chosen only when installing.
file(RELATIVE_PATH pc_to_include
  ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig ${CMAKE_INSTALL_FULL_INCLUDEDIR})
configure_file(qm.pc.in qm.pc @ONLY)
configure_file(qm.1.in qm.1 @ONLY)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/qm.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
install(FILES ${CMAKE_CURRENT_BINARY_DIR}/qm.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES completion.bash RENAME qm DESTINATION ${share}/bash-completion/completions)
# Vim loads this package by itself under /usr, and under ~/.vim if it is linked there.
install(DIRECTORY vim/ DESTINATION ${share}/vim/vimfiles/pack/qm/start/qm)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/specs DESTINATION ${share}/qm)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/docs ${PROJECT_SOURCE_DIR}/examples TYPE DOC)
install(FILES ${PROJECT_SOURCE_DIR}/README.md TYPE DOC)

set(CPACK_GENERATOR DEB)
set(CPACK_INSTALL_CMAKE_PROJECTS "${PROJECT_BINARY_DIR};qm;qm;/")
set(CPACK_PACKAGE_CONTACT "The qm project")
set(CPACK_PACKAGE_DESCRIPTION
  "qm solves server pools, assignment graphs, queues and networks exactly, to\nany precision, or simulates them. With the C library and a library of specs.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
# Graphviz is loaded and gnuplot is run only on demand, so the linker does not know of them.
set(CPACK_DEBIAN_PACKAGE_DEPENDS "libcgraph6, libgvc6, fonts-dejavu-core, gnuplot-nox | gnuplot")
include(CPack)
