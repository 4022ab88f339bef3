// The engine's one entry. web/page/worker.ts writes a request to a file, calls this, and listens for JSON.
#include "web/engine/requests.hpp"

extern "C" void accrue_serve() { accrue::web::serve("/request.json"); }
