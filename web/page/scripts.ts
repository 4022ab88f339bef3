// The scripts: the examples, the user's changes to them, and the user's own.
import { samples } from "./contents";
import { notify } from "./dom";
import { isScript } from "./paths";
import { keep, recall, recallAll, watch } from "./storage";

const FIRST = "plans/county.plan";

export class Scripts {
  /** Those that are the user's own, or differ from the example. */
  private readonly written = recallAll("script:");
  private readonly unkept = new Set<string>();
  private path: string;

  constructor(changedElsewhere: (path: string) => void) {
    const last = recall("open");
    this.path = last !== undefined && this.has(last) ? last : FIRST;
    watch("script:", (path, text) => {
      if (text !== undefined) this.written.set(path, text);
      else if (samples.has(path) || path !== this.path) this.written.delete(path);
      else {
        this.unkept.add(path);
        notify(`${path} was deleted or renamed in another tab. To keep this copy, edit it or download it.`);
      }
      changedElsewhere(path);
    });
    addEventListener("beforeunload", (event) => {
      if (this.unkept.size > 0) event.preventDefault();
    });
  }

  get open(): string {
    return this.path;
  }

  set open(path: string) {
    this.path = this.has(path) ? path : FIRST;
    keep("open", this.path);
  }

  has(path: string): boolean {
    return this.written.has(path) || (isScript(path) && samples.has(path));
  }

  isOwn(path: string): boolean {
    return !samples.has(path);
  }

  isEdited(path: string): boolean {
    return this.written.has(path) && samples.has(path);
  }

  get changed(): ReadonlyMap<string, string> {
    return this.written;
  }

  text(path: string): string {
    return this.written.get(path) ?? samples.get(path) ?? "";
  }

  /** With no text, deletes the user's script or restores the example. */
  write(path: string, text?: string): void {
    const own = text === samples.get(path) ? undefined : text;
    if (own === undefined) this.written.delete(path);
    else this.written.set(path, own);
    if (keep(`script:${path}`, own) || own === undefined) this.unkept.delete(path);
    else this.unkept.add(path);
  }

  unusedName(stem: string): string {
    for (let copy = 1; ; copy++) {
      const name = copy === 1 ? `${stem}.plan` : `${stem}_${copy}.plan`;
      if (!this.has(name)) return name;
    }
  }
}
