# A layer's only include path is a folder that holds one link, to the layer itself. So it can see
# the layers that it links to and no others: an include that points the wrong way does not compile.
function(accrue_layer name)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/${name}/*.cpp)
  list(FILTER sources EXCLUDE REGEX "/main\\.cpp$")
  list(REMOVE_ITEM sources ${SOURCES_LEFT_OUT} "")
  add_library(accrue_${name} STATIC ${sources})
  accrue_unite_folders(accrue_${name} ${sources})

  set(view ${PROJECT_BINARY_DIR}/include/${name})
  file(MAKE_DIRECTORY ${view})
  file(CREATE_LINK ${PROJECT_SOURCE_DIR}/${name} ${view}/${name} SYMBOLIC)
  target_include_directories(accrue_${name} PUBLIC $<BUILD_INTERFACE:${view}>)
  accrue_compile_rules(accrue_${name})
endfunction()

# Under CMAKE_UNITY_BUILD, the standard templates are read and compiled once for each folder.
function(accrue_unite_folders target)
  set_target_properties(${target} PROPERTIES UNITY_BUILD_MODE GROUP)
  foreach(source IN LISTS ARGN)
    get_filename_component(folder ${source} DIRECTORY)
    get_filename_component(folder ${folder} NAME)
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${folder})
  endforeach()
endfunction()

function(accrue_compile_rules target)
  # Without contraction every processor gives the same digits.
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wpedantic -Wno-missing-field-initializers -ffp-contract=off)
  if(ACCRUE_STRICT)
    target_compile_options(${target} PRIVATE -Werror)
  endif()
  target_link_libraries(${target} PRIVATE fmt::fmt)
  # A precompiled header repays its own time only over many units.
  if(NOT CMAKE_UNITY_BUILD)
    target_precompile_headers(${target} PRIVATE
      <algorithm> <cmath> <deque> <filesystem> <functional> <map> <memory> <mutex> <optional> <span> <string>
      <unordered_map> <variant> <vector> <fmt/format.h>)
  endif()
endfunction()

# Compiles text files into `target`, as `std::span<const EmbeddedFile> function()`.
function(accrue_embed target function)
  set(output ${PROJECT_BINARY_DIR}/embedded/${function}.cpp)
  add_custom_command(
    OUTPUT ${output}
    COMMAND ${CMAKE_COMMAND} -DOUTPUT=${output} -DFUNCTION=${function} "-DFILES=${ARGN}"
            -P ${PROJECT_SOURCE_DIR}/cmake/Embed.cmake
    DEPENDS ${ARGN} ${PROJECT_SOURCE_DIR}/cmake/Embed.cmake
    VERBATIM)
  target_sources(${target} PRIVATE ${output})
  set_source_files_properties(${output} PROPERTIES COMPILE_OPTIONS -Wno-overlength-strings)
endfunction()
