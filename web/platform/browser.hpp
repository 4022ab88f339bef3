// What the engine asks of the browser. imports.js defines these.
#pragma once

#include <cstddef>

extern "C" {

/// Sends the page a message at once, though the engine is still at work.
void accrue_tell(const char* json);
/// `work` must end by calling `accrue_call_is_over`.
void accrue_call_on_fresh_stack(void (*work)());
void accrue_call_is_over();

/// Emscripten's own.
std::size_t emscripten_stack_get_free();
}
