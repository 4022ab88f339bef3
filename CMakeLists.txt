cmake_minimum_required(VERSION 3.25)
project(Accrue VERSION 0.3.0 DESCRIPTION "A language for valuing pension plans" LANGUAGES CXX)

option(ACCRUE_STRICT "Treat compiler warnings as errors" OFF)
option(CMAKE_UNITY_BUILD "Compile each folder as one unit, which shortens a first build" ON)
option(ACCRUE_TESTS "Build the tests" ON)
option(ACCRUE_PYTHON "Build the Python module, which needs nanobind" OFF)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release)
endif()
set(CMAKE_CXX_FLAGS_RELEASE "-O2")

if(EMSCRIPTEN)
  include(web/cmake/Platform.cmake)
  include(web/cmake/Libraries.cmake)
else()
  # So that one build serves the command and the Python module, at no cost to the command.
  set(CMAKE_POSITION_INDEPENDENT_CODE ON)
  add_compile_options(-fno-semantic-interposition -fvisibility=hidden)
  include(cmake/Libraries.cmake)
endif()
include(cmake/Layers.cmake)

accrue_layer(lang)
target_link_libraries(accrue_lang PRIVATE $<BUILD_INTERFACE:taocpp::pegtl> $<BUILD_INTERFACE:FastFloat::fast_float>)

accrue_layer(runtime)
target_link_libraries(accrue_runtime PUBLIC accrue_lang PRIVATE hwy::hwy TBB::tbb Threads::Threads)
# The first is slow enough to deserve a core of its own, and the second includes itself once for each processor.
set_source_files_properties(lang/grammar.cpp runtime/formula/kernels.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

accrue_layer(stdlib)
target_link_libraries(accrue_stdlib PUBLIC accrue_runtime PRIVATE TBB::tbb $<BUILD_INTERFACE:FastFloat::fast_float>)
target_link_libraries(accrue_stdlib PRIVATE pugixml::pugixml ZLIB::ZLIB ${ZIP_LIBRARY} ${OLECF_LIBRARY})
target_include_directories(accrue_stdlib SYSTEM PRIVATE ${BOOST_MATH_INCLUDE})
target_link_libraries(accrue_stdlib PRIVATE ${XLSXWRITER})
set(prelude methods samples changing_payments death_benefit sensitivity screening input_checks carrying
  gasb_discount_rate gasb_liability gasb_expense irc_bases irc_funding irc_limits accounts asc_715 ias_19
  fitting graduation mortality_models interest_risk drop)
# These have plain loops that GCC turns into vector code only at -O3, where it also misjudges fmt's buffers.
set_source_files_properties(stdlib/actuarial/value_grid.cpp stdlib/actuarial/distribution.cpp stdlib/actuarial/level_pension.cpp
  PROPERTIES COMPILE_OPTIONS "$<$<CONFIG:Release>:-O3;$<$<CXX_COMPILER_ID:GNU>:-Wno-stringop-overflow>>")
list(TRANSFORM prelude REPLACE "(.+)" "${PROJECT_SOURCE_DIR}/stdlib/prelude/\\1.plan")
accrue_embed(accrue_stdlib prelude_files ${prelude})
file(GLOB tables CONFIGURE_DEPENDS stdlib/tables/*.rates)
accrue_embed(accrue_stdlib table_files ${tables})
accrue_embed(accrue_stdlib report_styles ${PROJECT_SOURCE_DIR}/stdlib/io/document/report.css)

add_subdirectory(cli)
add_subdirectory(web)
if(EMSCRIPTEN)
  return()
endif()
add_subdirectory(embed)
if(ACCRUE_PYTHON)
  add_subdirectory(python)
endif()
include(cmake/Install.cmake)
if(ACCRUE_TESTS)
  add_subdirectory(tests)
endif()
