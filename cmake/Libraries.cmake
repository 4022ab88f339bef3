# Finds the libraries of a native build. web/cmake/Libraries.cmake gives the same names to the web page's.
find_path(BOOST_MATH_INCLUDE boost/math/quadrature/gauss.hpp REQUIRED)
# These are on the compiler's own path. Looking for them stops a build that lacks one before it starts, not minutes in.
find_path(KISSFFT_INCLUDE kissfft/kissfft.hh REQUIRED)
find_path(RANDOM123_INCLUDE Random123/philox.h REQUIRED)
find_library(XLSXWRITER xlsxwriter REQUIRED)
find_package(fmt REQUIRED)
find_package(pegtl REQUIRED)
find_package(hwy REQUIRED)
find_package(FastFloat REQUIRED)
find_package(TBB REQUIRED)
find_package(pugixml REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(Threads REQUIRED)
find_package(ZLIB REQUIRED)
find_library(OLECF_LIBRARY olecf REQUIRED)
# Debian's CMake files for libzip insist on its command-line tools.
find_library(ZIP_LIBRARY zip REQUIRED)
find_package(CLI11 REQUIRED)
# Static, so that a run with no report loads nothing more.
find_library(DIGEST_LIBRARY NAMES libmd.a md REQUIRED)
# Static too, for the start of every run that is not a REPL.
foreach(name edit tinfo bsd)
  find_library(${name}_LIBRARY NAMES lib${name}.a ${name} REQUIRED)
  list(APPEND TERMINAL_LIBRARIES ${${name}_LIBRARY})
endforeach()
