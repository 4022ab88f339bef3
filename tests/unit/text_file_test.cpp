#include "stdlib/io/text_file.hpp"

#include <doctest/doctest.h>

#include "tests/unit/script.hpp"

namespace accrue {
namespace {

using namespace std::string_literals;

std::string decoded(std::string bytes) { return decode_text(std::move(bytes), "f"); }

std::string utf16(std::u16string_view text, bool big_endian) {
  std::string bytes;
  for (const char16_t unit : text) {
    bytes += static_cast<char>(big_endian ? unit >> 8U : unit & 0xFFU);
    bytes += static_cast<char>(big_endian ? unit & 0xFFU : unit >> 8U);
  }
  return bytes;
}

TEST_CASE("every encoding gives the same UTF-8") {
  const std::string text = "Zoë,€5\nx";
  CHECK(decoded(text) == text);
  CHECK(decoded("\xEF\xBB\xBF" + text) == text);
  CHECK(decoded("Zo\xEB,\x80"s + "5\r\nx") == text);
  for (const bool big_endian : {false, true}) {
    CHECK(decoded(utf16(u"\uFEFFZoë,€5\r\nx", big_endian)) == text);
    CHECK(decoded(utf16(u"Zoë,€5\nx", big_endian)) == text);
    CHECK(decoded(utf16(u"\uFEFF\U00020BB7", big_endian)) == "\U00020BB7");
  }
}

TEST_CASE("every line end becomes a newline") {
  CHECK(decoded("a\r\nb\rc\n\r\nd\r") == "a\nb\nc\n\nd\n");
  CHECK(decoded("a\r\n\x1A") == "a\n");
  CHECK(decoded("").empty());
}

TEST_CASE("an odd byte is seen wherever it lies") {
  for (std::size_t i = 0; i < 20; ++i) {
    const std::string before(i, 'a');
    const std::string after(19 - i, 'z');
    CHECK(decoded(before + '\xE9' + after) == before + "é" + after);
    CHECK_THROWS_WITH(decoded(before + '\x01' + after), "f is not a text file");
  }
}

TEST_CASE("text longer than one piece of the conversion is whole") {
  std::string bytes;
  std::string expected;
  for (int i = 0; i < 20000; ++i) {
    bytes += "\x80 ";
    expected += "€ ";
  }
  CHECK(decoded(bytes) == expected);
}

TEST_CASE("damaged text is refused, not garbled") {
  CHECK_THROWS_WITH(decoded("Zoë\nZo\xEB\n"), "line 2 of f is not valid UTF-8");
  CHECK_THROWS_WITH(decoded("\xEF\xBB\xBFZo\xEB\n"), "line 1 of f is not valid UTF-8");
  CHECK_THROWS_WITH(decoded("Zo\xEB\nZoë\n"), "line 1 of f is not valid UTF-8");
  CHECK_THROWS_WITH(decoded("a\n\xC8\xE2\xE0\xED"), "line 2 of f is not valid UTF-8");  // Windows-1251
  CHECK_THROWS_WITH(decoded("a\n\x81"), "line 2 of f is not valid Windows-1252");
  CHECK_THROWS_WITH(decoded(utf16(u"\uFEFFab", false) + 'c'), "line 1 of f is not valid UTF-16LE");
  CHECK_THROWS_WITH(decoded("PK\x03\x04\x14\0\0\0\x08\0"s), "f is not a text file");
  CHECK_THROWS_WITH(decoded(std::string(64, '\0')), "f is not a text file");
}

TEST_CASE("a path that is not a file says what it is") {
  const TemporaryFile file("members.csv", "age\r\n");
  const std::filesystem::path folder = file.path().parent_path();
  CHECK(read_text_file(file.path()) == "age\n");
  CHECK_THROWS_WITH(read_text_file(folder), (folder.string() + " is a folder, not a file").c_str());
  const std::string missing = Script().error("census(\"" + folder.string() + "/member.csv\")");
  CHECK(missing.find("there is no file") != std::string::npos);
  CHECK(missing.find("Did you mean `members.csv`?") != std::string::npos);
}

}  // namespace
}  // namespace accrue
