// The files that the user has added and that scripts have saved. They last until the page is closed.
import { samples } from "./contents";
import { button, byId, download, make, notify } from "./dom";
import { folderOf, isScript, nameOf } from "./paths";
import { type Disk, ROOT } from "./protocol";
import type { Scripts } from "./scripts";
import { keep, recallAll } from "./storage";

/** The engine has 4 GB at most, and a census needs a few times its size. */
const MOST_BYTES = 1_000_000_000;

function sizeText(bytes: number): string {
  const [size, unit] = bytes < 1e6 ? [Math.ceil(bytes / 1e3), "kB"] : [Math.ceil(bytes / 1e5) / 10, "MB"];
  return `${size.toLocaleString("en-US")} ${unit}`;
}

function samplesCalled(name: string): string[] {
  return [...samples.keys()].filter((path) => nameOf(path) === name);
}

export type Origin = "added" | "saved" | "sample";

interface Held {
  origin: "added" | "saved";
  /** It is missing if the file was added before the page was reloaded. */
  content?: Blob;
  /** It was saved before the last run began, so it may not agree with the results on show. */
  isEarlier?: boolean;
}

export class Files {
  /**
   * By name. Each stands beside whichever script is open, and an added one takes the place of every sample of that
   * name. Such a name alone is remembered, so that after a reload the sample is not valued in the user's file's place.
   */
  private readonly held = new Map<string, Held>([...recallAll("hides:").keys()].map((n) => [n, { origin: "added" }]));
  /** Buttons that put a file to use. */
  usesOf: (name: string) => HTMLElement[] = () => [];

  constructor(
    private readonly scripts: Scripts,
    private readonly changed: () => void,
  ) {}

  add(file: File): void {
    const others = [...this.held].reduce(
      (sum, [name, { content }]) => sum + (name === file.name ? 0 : (content?.size ?? 0)),
      0,
    );
    if (others + file.size > MOST_BYTES) {
      notify(
        `${file.name} is too big for the browser, and was not added. It has ${sizeText(file.size)}, and the page ` +
          `takes ${sizeText(MOST_BYTES)} of files in all. Leave out columns that the plan does not read, or use the accrue command.`,
      );
      return;
    }
    this.held.set(file.name, { origin: "added", content: file });
    if (samplesCalled(file.name).length > 0) keep(`hides:${file.name}`, "");
    this.changed();
  }

  /** `path` is whole. Gives the name under which the file is held. */
  keepSaved(path: string, script: string, content: Blob): string {
    const folder = ROOT + folderOf(script);
    const name = path.startsWith(folder) ? path.slice(folder.length) : nameOf(path);
    this.held.set(name, { origin: "saved", content });
    this.draw();
    return name;
  }

  markSavedAsEarlier(): void {
    for (const held of this.held.values()) held.isEarlier = true;
    this.draw();
  }

  /** By path, where each file that is not a sample came from. */
  origins(): Map<string, Origin> {
    return new Map([...this.laid()].filter(([, { content }]) => content).map(([path, { origin }]) => [path, origin]));
  }

  /** The checker reads no data, so it is given only the names of data files. */
  disk(withData: boolean): Disk {
    const files = new Map<string, string | Blob>([...samples, ...this.scripts.changed]);
    for (const [path, { content }] of this.laid()) {
      if (content) files.set(path, content);
      else files.delete(path);
    }
    if (!withData) for (const path of files.keys()) if (!isScript(path)) files.set(path, "");
    return { folder: folderOf(this.scripts.open), files };
  }

  draw(): void {
    const list = byId("files");
    const rows = [...this.held].map(([name, held]) => this.row(name, held));
    // Drawn only if it differs, or a button would lose the focus each time that the script is checked.
    if (rows.map((row) => row.outerHTML).join("") !== list.innerHTML) list.replaceChildren(...rows);
  }

  private laid(): Map<string, Held> {
    const folder = folderOf(this.scripts.open);
    const places = ([name, held]: [string, Held]): [string, Held][] =>
      [folder + name, ...(held.origin === "added" ? samplesCalled(name) : [])].map((path) => [path, held]);
    return new Map([...this.held].flatMap(places));
  }

  private row(name: string, { origin, content, isEarlier }: Held): HTMLElement {
    const remove = (): void => {
      this.held.delete(name);
      keep(`hides:${name}`);
      this.changed();
      byId("add-files").focus();
    };
    const removing = Object.assign(button("Remove", remove, "quiet"), { ariaLabel: `Remove ${name}` });
    const size = content ? sizeText(content.size) : "was not kept: add it again";
    const saver = isEarlier ? ", saved by an earlier run" : ", saved by this run";
    const note = make("span", { className: "soft" }, size, origin === "saved" ? saver : "");
    const latest = (): void => download(nameOf(name), this.held.get(name)?.content ?? "");
    const actions = origin === "saved" ? [button("Download", latest, "quiet")] : content ? this.usesOf(name) : [];
    return make("li", {}, make("b", {}, name), note, ...actions, removing);
  }
}

/** Files come by the two buttons, or by a drop anywhere on the page. */
export function receiveFiles(take: (file: File) => Promise<void>): void {
  const takeAll = async (files: File[]): Promise<void> => {
    for (const file of files) await take(file);
  };
  for (const [id, accept] of Object.entries({ "add-files": "", open: ".plan" })) {
    const chooser = make("input", { type: "file", multiple: true, accept });
    chooser.onchange = () => {
      takeAll([...(chooser.files ?? [])]);
      chooser.value = "";
    };
    byId(id).onclick = () => chooser.click();
  }
  // Captured, or the editor would paste a census into the script, and so into the browser's storage.
  const onDrag = (name: "dragover" | "dragleave" | "drop", act?: (data: DataTransfer) => void): void => {
    const hear = (event: DragEvent): void => {
      if (!event.dataTransfer?.types.includes("Files")) return;
      event.preventDefault();
      event.stopPropagation();
      document.body.classList.toggle("dragging", name === "dragover");
      act?.(event.dataTransfer);
    };
    addEventListener(name, hear, { capture: true });
  };
  onDrag("dragover");
  onDrag("dragleave");
  onDrag("drop", (data) => {
    const folders = new Set(
      [...data.items].map((item) => item.webkitGetAsEntry()).map((e) => e?.isDirectory && e.name),
    );
    const files = [...data.files].filter((file) => !folders.has(file.name));
    if (files.length < data.files.length) notify("A folder cannot be added. Drop the files that are in it.");
    takeAll(files);
  });
}
