// A field for each `input` of the open script. What is typed in one is not stored: it may be a member's.
import { button, byId, make, notify, withdraw } from "./dom";
import type { Input } from "./protocol";
import { keep, recall } from "./storage";

function unquoted(text: string): string {
  return /^"[^"]*"$/.test(text) ? text.slice(1, -1) : text;
}

function keyOf(input: Input): string {
  return `${input.name} = ${input.written}`;
}

export class Inputs {
  private script = "";
  private inputs: Input[] = [];
  /** The fields that a reload has undone. */
  private lost: string[] = [];
  /** By script, then by name and default, so that a default that is edited in the script takes over from its field. */
  private readonly typed = new Map<string, Map<string, string>>();

  constructor(private readonly changed: () => void) {}

  /** What `--set` would be given. The caller knows the inputs, since the fields may be behind the last edit. */
  settingsFor(script: string, inputs: Input[]): Record<string, string> {
    const set = inputs.flatMap((input) => {
      const text = this.typedFor(script).get(keyOf(input));
      return text === undefined ? [] : [[input.name, text]];
    });
    return Object.fromEntries(set);
  }

  /** With no inputs, the script does not parse just now, and the fields stay as they were. */
  offer(script: string, inputs?: Input[]): void {
    const lost = this.typed.has(script) ? undefined : recall(`fields:${script}`);
    if (lost)
      notify(
        `Fields are not kept when the page closes. These have gone back to the script's values: ${lost}.`,
        "fields",
      );
    this.lost = lost?.split(", ") ?? this.lost;
    const typed = this.typedFor(script);
    for (const key of typed.keys()) if (inputs && !inputs.map(keyOf).includes(key)) typed.delete(key);
    const kept = inputs ?? (script === this.script ? this.inputs : []);
    const distinct = kept.filter((input, at) => kept.findIndex(({ name }) => name === input.name) === at);
    const looks = (fields: Input[]): string => JSON.stringify(fields.map((input) => [keyOf(input), input.meaning]));
    const isSame = script === this.script && looks(distinct) === looks(this.inputs);
    this.script = script;
    this.inputs = distinct;
    if (!isSame) this.draw();
  }

  /** The script has been renamed or, with no new name, discarded. */
  move(script: string, name?: string): void {
    if (name) this.typed.set(name, this.typedFor(script));
    this.typed.delete(script);
    keep(`fields:${script}`);
    this.draw();
  }

  /** A button for each input whose default is a file's name. */
  usesOf(file: string): HTMLElement[] {
    const names = (input: Input): boolean => /^"[^"]*\.[A-Za-z]\w*"$/.test(input.written);
    const others = this.inputs.filter((input) => names(input) && this.shown(input) !== file);
    const use = (name: string): void => {
      // Looked up afresh, since a button may outlive the script for which it was drawn.
      for (const input of this.inputs) if (input.name === name) this.set(input, file);
      this.draw();
      byId("run").focus();
    };
    return others.map((input) => button(`Use as ${input.name}`, () => use(input.name)));
  }

  private typedFor(script: string): Map<string, string> {
    const typed = this.typed.get(script) ?? new Map();
    this.typed.set(script, typed);
    return typed;
  }

  private shown(input: Input): string {
    return this.typedFor(this.script).get(keyOf(input)) ?? unquoted(input.written);
  }

  private set(input: Input, text: string): void {
    const value = input.written.startsWith('"') ? unquoted(text.trim()) : text.trim();
    if (value === unquoted(input.written)) this.typedFor(this.script).delete(keyOf(input));
    else this.typedFor(this.script).set(keyOf(input), value);
    this.noteUnwritten();
    this.changed();
  }

  /** Their names alone are stored, so that the page can say what a reload has undone. */
  private noteUnwritten(): void {
    const names = [...this.typedFor(this.script).keys()].map((key) => key.split(" ")[0]);
    byId("unwritten").hidden = names.length === 0;
    if (names.length === 0) withdraw("unwritten");
    if (this.lost.every((name) => names.includes(name))) withdraw("fields");
    keep(`fields:${this.script}`, names.join(", ") || undefined);
  }

  private field(input: Input): HTMLElement {
    const box = make("input", { value: this.shown(input), spellcheck: false, autocomplete: "off" });
    const take = (): void => {
      this.set(input, box.value);
      mark();
    };
    const reset = button(
      "Reset",
      () => {
        box.value = unquoted(input.written);
        take();
        box.focus();
      },
      "quiet",
    );
    reset.ariaLabel = `Reset ${input.name}`;
    const mark = (): void => {
      reset.hidden = !box.classList.toggle("changed", this.typedFor(this.script).has(keyOf(input)));
    };
    box.oninput = take;
    box.onkeydown = (event) => {
      if (event.key === "Enter" && !event.ctrlKey && !event.metaKey) byId("run").click();
    };
    mark();
    const meaning = make("span", { className: "soft" }, input.meaning);
    return make("li", {}, make("label", {}, make("code", {}, input.name), box), reset, meaning);
  }

  private draw(): void {
    byId("inputs").replaceChildren(...this.inputs.map((input) => this.field(input)));
    this.noteUnwritten();
  }
}
