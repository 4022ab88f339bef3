// What web/platform/browser.hpp declares. Emscripten links this file into the engine.
addToLibrary({
  accrue_tell__sig: "vp",
  accrue_tell__deps: ["$UTF8ToString"],
  accrue_tell: (json) => Module.listen(UTF8ToString(json)),

  // A "promising" call gets a stack of its own, and runs to its end at once since it never waits. An older browser has
  // no such calls, and overflows its one stack, which web/page/worker.ts reports.
  $callsUnderWay: 0,
  accrue_call_on_fresh_stack__sig: "vp",
  accrue_call_on_fresh_stack__deps: ["$wasmTable", "$callsUnderWay"],
  accrue_call_on_fresh_stack: (pointer) => {
    const work = wasmTable.get(pointer);
    const before = callsUnderWay++;
    if (WebAssembly.promising) WebAssembly.promising(work)().catch(() => undefined);
    else work();
    if (callsUnderWay !== before) throw new RangeError("the call stack overflowed");
  },
  accrue_call_is_over__sig: "v",
  accrue_call_is_over__deps: ["$callsUnderWay"],
  accrue_call_is_over: () => {
    callsUnderWay--;
  },
});
