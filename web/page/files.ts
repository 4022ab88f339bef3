// The files that the user has added and that scripts have saved. They last until the page is closed.
import { samples } from "./contents";
import { button, byId, download, make, notify } from "./dom";
import { folderOf, isScript, nameOf } from "./paths";
import type { Disk } from "./protocol";
import type { Scripts } from "./scripts";
import { keep, recallAll } from "./storage";

/** The engine has 4 GB at most, and a census needs a few times its size. */
const MOST_BYTES = 1_000_000_000;

function sizeText(bytes: number): string {
  const [size, unit] = bytes < 1e6 ? [Math.ceil(bytes / 1e3), "kB"] : [Math.ceil(bytes / 1e5) / 10, "MB"];
  return `${size.toLocaleString("en-US")} ${unit}`;
}

export class Files {
  /**
   * By name: each stands beside whichever script is open. One with a sample's name is remembered, with no content,
   * so that after a reload the sample is not valued in its place.
   */
  private readonly added = new Map<string, File | undefined>(
    [...recallAll("hides:").keys()].map((n) => [n, undefined]),
  );
  /** By path. */
  private readonly saved = new Map<string, Blob>();
  /** Buttons that put a file to use. */
  usesOf: (name: string) => HTMLElement[] = () => [];

  constructor(
    private readonly scripts: Scripts,
    private readonly changed: () => void,
  ) {}

  get names(): string[] {
    return [...this.added].filter(([, file]) => file).map(([name]) => name);
  }

  add(file: File): void {
    const others = [...this.added].reduce((sum, [name, kept]) => sum + (name === file.name ? 0 : (kept?.size ?? 0)), 0);
    if (others + file.size > MOST_BYTES) {
      notify(
        `${file.name} is too big for the browser, and was not added. It has ${sizeText(file.size)}, and the page ` +
          `takes ${sizeText(MOST_BYTES)} of files in all. Leave out columns that the plan does not read, or use the accrue command.`,
      );
      return;
    }
    this.added.set(file.name, file);
    for (const path of this.saved.keys()) if (nameOf(path) === file.name) this.saved.delete(path);
    if ([...samples.keys()].some((path) => nameOf(path) === file.name)) keep(`hides:${file.name}`, "");
    this.changed();
  }

  keepSaved(path: string, content: Blob): void {
    this.saved.set(path, content);
    this.draw();
  }

  /** By path, where each file that is not a sample came from. */
  origins(): Map<string, "saved" | "added"> {
    const folder = folderOf(this.scripts.open);
    const origins = new Map<string, "saved" | "added">(this.names.map((name) => [folder + name, "added"]));
    for (const path of this.saved.keys()) origins.set(path, "saved");
    return origins;
  }

  /** The checker reads no data, so it is given only the names of data files. */
  disk(withData: boolean): Disk {
    const folder = folderOf(this.scripts.open);
    const files = new Map<string, string | Blob>([...samples, ...this.scripts.changed]);
    for (const [name, file] of this.added) {
      if (file) files.set(folder + name, file);
      else files.delete(folder + name);
    }
    for (const [path, content] of this.saved) files.set(path, content);
    if (!withData) for (const path of files.keys()) if (!isScript(path)) files.set(path, "");
    return { folder, files };
  }

  draw(): void {
    const row = (name: string, note: string, actions: HTMLElement[], remove: () => void): HTMLElement => {
      const removing = button("Remove", () => [remove(), this.changed(), byId("add-files").focus()], "quiet");
      removing.ariaLabel = `Remove ${name}`;
      return make("li", {}, make("b", {}, name), make("span", { className: "soft" }, note), ...actions, removing);
    };
    const added = [...this.added].map(([name, file]) =>
      row(name, file ? sizeText(file.size) : "was not kept: add it again", file ? this.usesOf(name) : [], () => {
        this.added.delete(name);
        keep(`hides:${name}`);
      }),
    );
    const saved = [...this.saved].map(([path, content]) =>
      row(
        nameOf(path),
        `${sizeText(content.size)}, saved by a script`,
        [button("Download", () => download(nameOf(path), content), "quiet")],
        () => this.saved.delete(path),
      ),
    );
    byId("files").replaceChildren(...added, ...saved);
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
