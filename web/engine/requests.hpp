// Does what the page asks. web/page/protocol.ts lists the requests.
#pragma once

#include <filesystem>

namespace accrue::web {

/// Reads one request as JSON, and ends by telling the page the answer or a failure.
void serve(const std::filesystem::path& request);

}  // namespace accrue::web
