// What the engine tells the page, as JSON. web/page/protocol.ts has the same shapes.
#pragma once

#include <nlohmann/json.hpp>

#include "lang/error.hpp"

namespace accrue::web {

using Json = nlohmann::json;

void tell(const Json& message);
/// For the editor.
Json place_of(const Span& span);
/// An error or a warning, as the command prints it and with its place for the editor.
Json finding_of(const Error& error, std::string_view severity);
/// The page takes a copy of the file at once, so that Stop cannot lose it.
void tell_of_saved(const std::filesystem::path& file);
/// From now on, long work tells the page how far it has got.
void tell_of_progress();

}  // namespace accrue::web
