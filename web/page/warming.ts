// A browser optimises WebAssembly only once it has seen it at work, which would make a user's first run the slowest.
import { samples } from "./contents";
import type { Engine } from "./engine";

const COPIES = 25;

/** Values a few thousand of the sample's members, unseen, while the user is still reading the page. */
export function warm(engine: Engine): void {
  const withoutIds = (samples.get("plans/county.csv") ?? "").replace(/^[^,\n]*,/gm, "");
  const rows = withoutIds.slice(withoutIds.indexOf("\n") + 1);
  const files = new Map([
    ["county.plan", samples.get("plans/county.plan") ?? ""],
    ["county.csv", withoutIds + rows.repeat(COPIES)],
  ]);
  // If the engine cannot start, the checker says so.
  engine.request("run", { script: "county.plan", settings: {} }, { folder: "", files }).catch(() => undefined);
}
