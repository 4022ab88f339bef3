#include "tests/unit/script.hpp"

#include <cstdlib>
#include <fstream>
#include <stdexcept>

#include "stdlib/builtins/library.hpp"
#include "stdlib/io/text_file.hpp"

namespace accrue {

namespace fs = std::filesystem;

Script::Script() : session(*this, read_text_file) { install_library(session); }

std::string Script::run(std::string text) {
  shown_ = Value();
  std::string rendered;
  try {
    session.run_interactive("test", std::move(text));
  } catch (const Error& error) {
    rendered = render(error);
  } catch (const Errors& errors) {
    for (const Error& error : errors.all) rendered += render(error);
  }
  return rendered;
}

Value Script::eval(std::string text) {
  const std::string rendered = run(std::move(text));
  if (!rendered.empty()) throw std::runtime_error(rendered);
  return shown_;
}

double Script::number(std::string text) {
  const Value value = eval(std::move(text));
  if (!value.is(Kind::number))
    throw std::runtime_error("a number was expected, but the script gave " + describe(value));
  return value.number();
}

std::string Script::error(std::string text) {
  std::string rendered = run(std::move(text));
  if (rendered.empty()) throw std::runtime_error("an error was expected, but the script gave " + describe(shown_));
  return rendered;
}

void Script::show(const std::string& /*title*/, const Value& value) { shown_ = value; }
void Script::plot(const std::string& /*title*/, const Value& rows) { shown_ = rows; }
void Script::save(const Value& value, const fs::path& /*file*/) { shown_ = value; }
void Script::warn(const Error& warning) { warnings.push_back(render(warning, "warning")); }

void Script::checked(const Span& /*statement*/, const std::optional<Error>& failure) {
  if (failure) throw Error(*failure);
}

TemporaryFile::TemporaryFile(std::string_view name, std::string_view bytes) {
  std::string folder = fs::temp_directory_path() / "accrue-XXXXXX";
  if (mkdtemp(folder.data()) == nullptr) throw std::runtime_error("cannot make " + folder);
  path_ = fs::path(folder) / name;
  std::ofstream(path_, std::ios::binary) << bytes;
}

TemporaryFile::~TemporaryFile() {
  std::error_code ignored;
  fs::remove_all(path_.parent_path(), ignored);
}

}  // namespace accrue
