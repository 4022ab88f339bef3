// All that the page keeps in the browser. Members' data, inputs and results never come here.
import { notify } from "./dom";

const PREFIX = "accrue:";

export function recall(key: string): string | undefined {
  try {
    return localStorage.getItem(PREFIX + key) ?? undefined;
  } catch {
    return undefined;
  }
}

/** Each key that starts with `kind`, without it, and its text. */
export function recallAll(kind: string): Map<string, string> {
  const start = PREFIX + kind;
  try {
    const entries = Object.entries<string>(localStorage).filter(([key]) => key.startsWith(start));
    return new Map(entries.map(([key, text]) => [key.slice(start.length), text]));
  } catch {
    return new Map();
  }
}

/** With no text, forgets the key. Gives whether the browser did it. */
export function keep(key: string, text?: string): boolean {
  try {
    if (text === undefined) localStorage.removeItem(PREFIX + key);
    else localStorage.setItem(PREFIX + key, text);
    return true;
  } catch {
    notify("This browser will not keep your scripts. Download each one before you close the page.");
    return false;
  }
}

/** Calls `hear` when the page in another tab changes a key that starts with `kind`. */
export function watch(kind: string, hear: (key: string, text?: string) => void): void {
  const start = PREFIX + kind;
  addEventListener("storage", ({ key, newValue }) => {
    if (key?.startsWith(start)) hear(key.slice(start.length), newValue ?? undefined);
  });
}
