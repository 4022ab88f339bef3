// What the editor asks as one types: mistakes, inputs, completions and help.
#pragma once

#include "runtime/session.hpp"
#include "web/engine/messages.hpp"

namespace accrue::web {

/// The findings of `accrue check`.
Json mistakes_in(const std::string& script);
/// The inputs and other names of a script and of those that it uses, or null if one does not parse.
Json outline_of(const std::string& script);
/// For the text before the cursor.
Json completions(const Session& session, std::string_view text);
/// Every entry of the reference, for the help that shows on hover.
Json reference_of(const Session& session);

}  // namespace accrue::web
