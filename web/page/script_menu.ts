// The list of scripts, and the buttons that make, rename, discard and download one.
import { contents } from "./contents";
import { button, byId, download, make, notify } from "./dom";
import { isScript, nameOf } from "./paths";
import type { Scripts } from "./scripts";

export class ScriptMenu {
  private readonly list = byId<HTMLSelectElement>("script");
  private readonly rename = button("Rename", () => this.askForName(), "quiet");
  private readonly discard = button("", () => this.askToDiscard(), "quiet");

  constructor(
    private readonly scripts: Scripts,
    private readonly open: (path: string) => void,
    private readonly moved: (path: string, to?: string) => void,
  ) {
    this.list.onchange = () => open(this.list.value);
    byId("script-actions").append(this.rename, this.discard);
    byId("new").onclick = () => this.add(scripts.unusedName("my_plan"), contents.newScript);
    byId("download-script").onclick = () => download(nameOf(scripts.open), scripts.text(scripts.open));
  }

  /** Takes a script from the user's disk, or a new one. */
  add(name: string, text: string): void {
    const differs = this.scripts.has(name) && this.scripts.text(name) !== text;
    const replaces = !differs || confirm(`The page has another ${name}. Replace it? Cancel keeps both.`);
    const path = replaces ? name : this.scripts.unusedName(name.slice(0, name.lastIndexOf(".")));
    this.scripts.write(path, text);
    this.open(path);
  }

  draw(): void {
    const { scripts } = this;
    const offered = new Set(contents.groups.flatMap((group) => group.scripts));
    const others = [...new Set([...scripts.changed.keys(), scripts.open])].filter((path) => !offered.has(path)).sort();
    const groups = [
      { title: "Your scripts", scripts: others.filter((path) => scripts.isOwn(path)) },
      { title: "From the manual", scripts: others.filter((path) => !scripts.isOwn(path)) },
      ...contents.groups,
    ];
    const option = (path: string): HTMLOptionElement =>
      make("option", { value: path }, path.replace(/^(plans|manual)\//, ""), scripts.isEdited(path) ? " (edited)" : "");
    this.list.replaceChildren(
      ...groups
        .filter((group) => group.scripts.length > 0)
        .map((group) => make("optgroup", { label: group.title }, ...group.scripts.map(option))),
    );
    this.list.value = scripts.open;
    const isOwn = scripts.isOwn(scripts.open);
    this.rename.hidden = !isOwn;
    this.discard.hidden = !isOwn && !scripts.isEdited(scripts.open);
    this.discard.textContent = isOwn ? "Delete" : "Restore the original";
  }

  private askForName(): void {
    const old = this.scripts.open;
    const typed = prompt("The script's new name:", old)?.trim();
    if (!typed || typed === old) return;
    const name = isScript(typed) ? typed : `${typed}.plan`;
    if (/[/\\]/.test(name)) notify("A script's name cannot have a slash in it.");
    else if (this.scripts.has(name)) notify(`There is already a script called ${name}.`);
    else {
      const text = this.scripts.text(old);
      this.scripts.write(old);
      this.moved(old, name);
      this.add(name, text);
    }
  }

  private askToDiscard(): void {
    const path = this.scripts.open;
    if (!confirm(this.scripts.isOwn(path) ? `Delete ${path}?` : `Discard your changes to ${nameOf(path)}?`)) return;
    this.scripts.write(path);
    this.moved(path);
    this.open(path);
  }
}
