accrue_layer(cli)
target_link_libraries(accrue_cli PUBLIC accrue_stdlib PRIVATE CLI11::CLI11 TBB::tbb Threads::Threads ${DIGEST_LIBRARY})
# Tests spend their time in the layers below, and a sanitizer's checks are slow to optimise.
target_compile_options(accrue_cli PRIVATE $<$<CONFIG:Sanitized>:-O0>)
target_link_libraries(accrue_cli PRIVATE ${TERMINAL_LIBRARIES})
accrue_embed(accrue_cli help_files ${PROJECT_SOURCE_DIR}/lang/rules.help ${PROJECT_SOURCE_DIR}/lang/block_rules.help
  ${PROJECT_SOURCE_DIR}/stdlib/valuation/terms/pension_options.help)
file(GLOB recipes CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/plans/cookbook/*.plan)
accrue_embed(accrue_cli recipe_files ${recipes})
file(GLOB starter CONFIGURE_DEPENDS starter/*)
accrue_embed(accrue_cli starter_files ${starter})
set_source_files_properties(command.cpp PROPERTIES
  COMPILE_DEFINITIONS ACCRUE_VERSION="${PROJECT_VERSION}"
  SKIP_PRECOMPILE_HEADERS ON
  # Reading a command line needs no speed, and CLI11 is slow to optimise.
  COMPILE_OPTIONS -O0)

if(EMSCRIPTEN)
  return()
endif()
add_executable(accrue main.cpp)
target_link_libraries(accrue PRIVATE accrue_cli)
accrue_compile_rules(accrue)
set_target_properties(accrue PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR} DISABLE_PRECOMPILE_HEADERS ON)
