// What web/platform/browser.hpp declares. Emscripten links this file into the engine.
addToLibrary({
  accrue_tell__sig: "vp",
  accrue_tell__deps: ["$UTF8ToString"],
  accrue_tell: (json) => Module.listen(UTF8ToString(json)),

  // A browser will not say how much stack is left, but arguments take room on it, and it throws when they do not fit.
  accrue_stack_has_room__sig: "ii",
  accrue_stack_has_room: (bytes) => {
    try {
      return Math.sign(Math.max(1, ...new Array(bytes / 8).fill(0)));
    } catch {
      return 0;
    }
  },
});
