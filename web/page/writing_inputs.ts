// Makes what is typed in the fields the script's own defaults.
import { resolved } from "./paths";
import type { Input, Position } from "./protocol";
import type { Scripts } from "./scripts";

function offsetOf(position: Position, text: string): number {
  const lines = text.split("\n").slice(0, position.line);
  return lines.reduce((sum, line) => sum + line.length + 1, position.before.length);
}

function asWritten(input: Input, typed: string): string {
  return input.written.startsWith('"') ? `"${typed.replace(/["\\{}]/g, "\\$&")}"` : typed;
}

/** An input of a script that the open one uses is written in that script. */
export function writeInputs(scripts: Scripts, inputs: Input[], settings: Record<string, string>): void {
  // Last first, so that the places of the others still hold.
  for (const input of [...inputs].reverse()) {
    const typed = settings[input.name];
    const path = resolved(input.place.file, scripts.open);
    const text = scripts.text(path);
    const [from, to] = [offsetOf(input.place.from, text), offsetOf(input.place.to, text)];
    if (typed === undefined || text.slice(from, to) !== input.written) continue;
    scripts.write(path, text.slice(0, from) + asWritten(input, typed) + text.slice(to));
  }
}
