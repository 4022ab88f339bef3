// Emscripten's files have no /dev/fd, by which a workbook is written to a scratch file. The linker sends fopen here.
#include <unistd.h>

#include <cstdio>
#include <cstdlib>
#include <string_view>

namespace accrue::web {

std::FILE* open_by_name(const char* name, const char* mode) __asm__("__real_fopen");
std::FILE* open_by_name_or_number(const char* name, const char* mode) __asm__("__wrap_fopen");

std::FILE* open_by_name_or_number(const char* name, const char* mode) {
  constexpr std::string_view numbered = "/dev/fd/";
  if (!std::string_view(name).starts_with(numbered)) return open_by_name(name, mode);
  return fdopen(dup(std::atoi(name + numbered.size())), mode);
}

}  // namespace accrue::web
