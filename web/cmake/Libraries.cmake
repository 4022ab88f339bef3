# The native build's libraries, for WebAssembly. scripts/web-tools unpacks their sources in LIBRARY_SOURCES.
enable_language(C)
set(LIBRARY_SOURCES "" CACHE PATH "The folder in which the libraries' sources are unpacked")
set(made ${PROJECT_BINARY_DIR}/libraries)
set(from ${LIBRARY_SOURCES})

# Libraries that are all headers come from the machine. Links keep its C library's headers out of sight.
file(MAKE_DIRECTORY ${made}/include)
foreach(folder boost CLI fast_float kissfft nlohmann Random123 tao)
  find_path(${folder}_HOME ${folder} PATHS /usr/include /usr/local/include NO_CMAKE_FIND_ROOT_PATH REQUIRED)
  file(CREATE_LINK ${${folder}_HOME}/${folder} ${made}/include/${folder} SYMBOLIC)
endforeach()
set(BOOST_MATH_INCLUDE ${made}/include)
# Random123 refuses a processor that it does not know. For this one it uses plain C, whose draws the golden files check.
file(CONFIGURE OUTPUT ${made}/ahead/Random123/philox.h CONTENT
  "#define R123_USE_GNU_UINT128 1\n#define __s390x__\n#include_next <Random123/philox.h>\n#undef __s390x__\n")
include_directories(SYSTEM ${made}/ahead ${made}/include)
foreach(name CLI11::CLI11 FastFloat::fast_float taocpp::pegtl TBB::tbb Threads::Threads)
  add_library(${name} INTERFACE IMPORTED GLOBAL)
endforeach()
foreach(header enumerable_thread_specific global_control parallel_for parallel_pipeline task_arena)
  file(CONFIGURE OUTPUT ${made}/include/tbb/${header}.h CONTENT "#include \"${PROJECT_SOURCE_DIR}/web/platform/one_thread.hpp\"\n")
endforeach()

# The libraries' own builds spend longer probing the machine than compiling, so each is given as a list of files.
function(web_library name)
  cmake_parse_arguments(PARSE_ARGV 1 the "" "" "SOURCES;HEADERS;PRIVATE_HEADERS;DEFINITIONS;USES")
  file(GLOB sources ${the_SOURCES})
  add_library(${name} STATIC EXCLUDE_FROM_ALL ${sources})
  set_target_properties(${name} PROPERTIES UNITY_BUILD OFF)
  target_include_directories(${name} SYSTEM PUBLIC ${the_HEADERS} PRIVATE ${the_PRIVATE_HEADERS})
  target_compile_definitions(${name} PRIVATE ${the_DEFINITIONS})
  target_compile_options(${name} PRIVATE -w)
  target_link_libraries(${name} PRIVATE ${the_USES})
endfunction()

web_library(fmt SOURCES ${from}/fmtlib/src/format.cc HEADERS ${from}/fmtlib/include)
add_library(fmt::fmt ALIAS fmt)

web_library(hwy SOURCES ${from}/highway/hwy/targets.cc HEADERS ${from}/highway)
target_compile_definitions(hwy PUBLIC HWY_COMPILE_ONLY_SCALAR)
add_library(hwy::hwy ALIAS hwy)

web_library(pugixml SOURCES ${from}/pugixml/src/pugixml.cpp HEADERS ${from}/pugixml/src)
add_library(pugixml::pugixml ALIAS pugixml)

web_library(zlib SOURCES ${from}/zlib/*.c HEADERS ${from}/zlib DEFINITIONS HAVE_UNISTD_H)
add_library(ZLIB::ZLIB ALIAS zlib)

file(CONFIGURE OUTPUT ${made}/libmd/config.h CONTENT "#include <endian.h>\n#include <unistd.h>\n")
web_library(md SOURCES ${from}/libmd/src/sha2.c ${from}/libmd/src/sha256hl.c HEADERS ${from}/libmd/include
  PRIVATE_HEADERS ${made}/libmd)
set(DIGEST_LIBRARY md)

set(home ${from}/libxlsxwriter)
web_library(xlsxwriter SOURCES ${home}/src/*.c ${home}/third_party/minizip/ioapi.c ${home}/third_party/minizip/zip.c
  HEADERS ${home}/include DEFINITIONS USE_STANDARD_TMPFILE USE_NO_MD5 NOCRYPT NOUNCRYPT IOAPI_NO_64 USES zlib)
set(XLSXWRITER xlsxwriter)

# Its source comes with the small libraries that it uses, configured for 64-bit Linux. A few features must go.
set(home ${from}/libolecf)
file(STRINGS ${home}/common/config.h features REGEX "^#define")
list(FILTER features EXCLUDE REGEX "LINUX_FS_H|THREAD|NLS|INTL|TEXT|FADVISE")
list(JOIN features "\n" features)
file(CONFIGURE OUTPUT ${made}/libolecf/features.h CONTENT "${features}\n")
set(parts bfio cdata cerror cfile clocale cnotify cpath csplit fdatetime fguid fole fvalue fwps olecf una)
list(TRANSFORM parts PREPEND ${home}/lib)
list(TRANSFORM parts APPEND /*.c OUTPUT_VARIABLE sources)
web_library(olecf SOURCES ${sources} HEADERS ${home}/include PRIVATE_HEADERS ${home}/common ${parts})
target_compile_options(olecf PRIVATE "SHELL:-include ${made}/libolecf/features.h")
set(OLECF_LIBRARY olecf)

# Its own list of files, since that writes one of them. The machine's zipconf.h only names the standard integers.
find_file(ZIPCONF zipconf.h PATHS /usr/include /usr/local/include NO_CMAKE_FIND_ROOT_PATH REQUIRED)
block()
  set(PROJECT_SOURCE_DIR ${from}/libzip)
  set(PROJECT_BINARY_DIR ${made}/libzip)
  foreach(feature FILENO FSEEKO FTELLO LOCALTIME_R MKSTEMP SNPRINTF STRCASECMP STRDUP STRTOLL STRTOULL STDBOOL_H STRINGS_H UNISTD_H)
    set(HAVE_${feature} ON)
  endforeach()
  set(SIZEOF_OFF_T 8)
  set(SIZEOF_SIZE_T 8)
  configure_file(${from}/libzip/cmake-config.h.in ${made}/libzip/config.h)
  configure_file(${ZIPCONF} ${made}/libzip/zipconf.h COPYONLY)
  set(CMAKE_UNITY_BUILD OFF)
  add_subdirectory(${from}/libzip/lib ${made}/libzip/lib EXCLUDE_FROM_ALL SYSTEM)
endblock()
target_compile_options(zip PRIVATE -w)
set(ZIP_LIBRARY zip)
