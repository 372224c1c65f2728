find_package(FLEX 2.6 REQUIRED)
find_package(BISON 3.6 REQUIRED)
bison_target(parser parser.y ${CMAKE_CURRENT_BINARY_DIR}/parser.tab.c
  COMPILE_FLAGS "-Wall -Wno-precedence -Werror=conflicts-sr -Werror=conflicts-rr")
flex_target(scanner scanner.l ${CMAKE_CURRENT_BINARY_DIR}/scanner.yy.c)
add_flex_bison_dependency(scanner parser)

qm_stage(grammar SOURCES *.c USES qm_support)
target_sources(qm_grammar PRIVATE ${BISON_parser_OUTPUTS} ${FLEX_scanner_OUTPUTS})
target_include_directories(qm_grammar SYSTEM PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
