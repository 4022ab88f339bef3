// What the engine asks of the browser. imports.js defines these.
#pragma once

extern "C" {

/// Sends the page a message at once, though the engine is still at work.
void accrue_tell(const char* json);
/// 1 if that many more bytes fit on the browser's own stack, and otherwise 0.
int accrue_stack_has_room(int bytes);
}
